//! Missing and unreachable cases of a `match`.
//!
//! Patterns in parameters and in `let` are left alone: `let head (x :: _) = x` is how V says that
//! a function is partial.

use std::sync::Arc;

use base::items::Site;
use infer::coverage::{Constructors, Match, Missing, OutOfSteps, PatternId, Patterns, Row};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Limit, Problem, checker::Checker, traits};
use crate::{Name, items::hir::*, types::Head};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constructor {
    Int(i32),
    Bool(bool),
    Char(char),
    Nil,
    Cons,
    /// Unit too.
    Tuple,
    /// With all the labels that its type is known to have, sorted.
    Record {
        labels: Arc<[Name]>,
        is_partial: bool,
    },
}

struct Signatures;

impl Constructors for Signatures {
    type Constructor = Constructor;

    fn missing(&mut self, seen: &[Constructor]) -> Missing<Constructor> {
        use Constructor::*;
        match seen {
            [Bool(value)] => Missing::These(vec![(Bool(!value), 0)]),
            [Nil] => Missing::These(vec![(Cons, 2)]),
            [Cons] => Missing::These(vec![(Nil, 0)]),
            [Int(_), ..] => unseen(seen, (0..).map(Int)),
            [Char(_), ..] => unseen(seen, ('a'..=char::MAX).map(Char)),
            _ => Missing::None,
        }
    }
}

fn unseen(
    seen: &[Constructor],
    mut all: impl Iterator<Item = Constructor>,
) -> Missing<Constructor> {
    let seen: FxHashSet<_> = seen.iter().collect();
    all.find(|it| !seen.contains(it)).map_or(Missing::None, |example| Missing::Endless { example })
}

impl Checker<'_> {
    pub fn check_coverage(&mut self) {
        for (keyword, arms) in std::mem::take(&mut self.matches) {
            if self.cover(keyword, arms).is_err() {
                self.report(keyword, Problem::Limit(Limit::Coverage));
            }
        }
    }

    fn cover(&mut self, keyword: Site, arms: &[Arm]) -> Result<(), OutOfSteps> {
        let mut patterns = Patterns::default();
        let row = |arm: &Arm| {
            Some(Row {
                pattern: self.lower(arm.pattern, &mut patterns)?,
                guarded: arm.guard.is_some(),
            })
        };
        let Some(rows) = arms.iter().map(row).collect::<Option<Vec<_>>>() else { return Ok(()) };
        let cases = Match::new(&patterns, &rows);
        if let Some(case) = cases.first_missing(&mut Signatures, 1)?.pop() {
            let has_guards = rows.iter().any(|row| row.guarded);
            self.report(keyword, Problem::MissingCase { case, has_guards });
        }
        for row in cases.unreachable(&mut Signatures)?.rows {
            self.report(self.nodes.pats[arms[row].pattern].site, Problem::UnreachableCase);
        }
        Ok(())
    }

    /// `None` if the pattern is broken, or the type of what it matches is.
    fn lower(&self, id: PatId, patterns: &mut Patterns<Constructor>) -> Option<PatternId> {
        let Sited { site, it } = &self.nodes.pats[id];
        let mut each = |parts: &[PatId]| {
            parts.iter().map(|it| self.lower(*it, patterns)).collect::<Option<Vec<_>>>()
        };
        let (constructor, parts) = match it {
            Pat::Missing | Pat::Unfinished(_) => return None,
            Pat::Wildcard | Pat::Variable(_) => return Some(PatternId::WILDCARD),
            Pat::Annotated(pattern, _) => return self.lower(*pattern, patterns),
            Pat::Literal(Literal::Int(value)) => (Constructor::Int(*value), Vec::new()),
            Pat::Literal(Literal::Bool(value)) => (Constructor::Bool(*value), Vec::new()),
            Pat::Literal(Literal::Char(value)) => (Constructor::Char(*value), Vec::new()),
            Pat::Literal(Literal::Unit) => (Constructor::Tuple, Vec::new()),
            Pat::Literal(Literal::Nil) => (Constructor::Nil, Vec::new()),
            Pat::Literal(Literal::String(text)) => {
                let chars = text
                    .chars()
                    .map(|it| patterns.constructor(Constructor::Char(it), &[]))
                    .collect();
                return Some(list(patterns, chars, None));
            }
            Pat::List { elements, rest } => {
                let (elements, rest) = (each(elements)?, each(rest.as_slice())?.pop());
                return Some(list(patterns, elements, rest));
            }
            Pat::Tuple(parts) => (Constructor::Tuple, each(parts)?),
            Pat::Record { fields, .. } => {
                let ty = self.types[site.index()]?;
                let mut labels: Vec<_> =
                    traits::fields(&self.table, ty).map(|(label, _)| label).collect();
                labels.sort();
                let written: FxHashMap<_, _> =
                    fields.iter().map(|(label, part)| (label.it, *part)).collect();
                let part = |label| {
                    written
                        .get(label)
                        .map_or(Some(PatternId::WILDCARD), |it| self.lower(*it, patterns))
                };
                let parts = labels.iter().map(part).collect::<Option<_>>()?;
                let is_partial = self.table.head(ty) != Some(Head::Record);
                (Constructor::Record { labels: labels.into(), is_partial }, parts)
            }
        };
        Some(patterns.constructor(constructor, &parts))
    }
}

fn list(
    patterns: &mut Patterns<Constructor>,
    elements: Vec<PatternId>,
    rest: Option<PatternId>,
) -> PatternId {
    let rest = rest.unwrap_or_else(|| patterns.constructor(Constructor::Nil, &[]));
    elements
        .into_iter()
        .rfold(rest, |rest, it| patterns.constructor(Constructor::Cons, &[it, rest]))
}
