//! Finds the values that no row matches: the branches of the search that run out of lines.

use std::{hash::Hash, ops::ControlFlow};

use smallvec::SmallVec;

use super::{
    Constructors, Match, Missing, OutOfSteps, Witness,
    matrix::{List, Matrix, Split},
    witness::Choice,
};

impl<C: Clone + Eq + Hash> Match<'_, C> {
    /// Offers each missing case to `found`, until it breaks. The cases are disjoint, and in a
    /// column the constructors that no row names come first.
    ///
    /// To reject a case, such as one that no well-typed value has, continue. The match is
    /// exhaustive if this returns `Ok` and no case was kept.
    pub fn missing<L: Constructors<Constructor = C>>(
        &self,
        language: &mut L,
        mut found: impl FnMut(&mut L, Witness<C>) -> ControlFlow<()>,
    ) -> Result<(), OutOfSteps> {
        let mut search = Search {
            matrix: Matrix::new(self, false),
            columns: Vec::new(),
            path: Vec::new(),
            cases: 0,
        };
        loop {
            let lines = search.matrix.lines();
            if lines.is_empty() {
                search.cases += 1;
                search.matrix.spend(1 + search.path.len())?;
                if found(language, Witness::new(&search.path)).is_break() {
                    return Ok(());
                }
            } else if lines.iter().all(|line| line.columns != List::EMPTY) {
                search.split(language)?;
            }
            if !search.enter_next()? {
                return Ok(());
            }
        }
    }

    /// The first `limit` missing cases.
    pub fn first_missing(
        &self,
        language: &mut impl Constructors<Constructor = C>,
        limit: usize,
    ) -> Result<Vec<Witness<C>>, OutOfSteps> {
        let mut cases = Vec::new();
        self.missing(language, |_, case| {
            cases.push(case);
            match cases.len() < limit {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        })?;
        cases.truncate(limit);
        Ok(cases)
    }
}

struct Search<'a, C> {
    matrix: Matrix<'a, C>,
    /// The columns that were split on the way to the current branch.
    columns: Vec<Column<C>>,
    /// The values of the current branch, as a pattern in preorder.
    path: Vec<Choice<C>>,
    /// How many cases were offered so far.
    cases: usize,
}

struct Column<C> {
    split: Split,
    path_length: usize,
    /// The choices that no line names and that are still to try, last first.
    unnamed: Vec<Choice<C>>,
    latest: Option<Branch>,
}

/// The branch of a column that was entered last.
struct Branch {
    cases_before: usize,
    kind: BranchKind,
}

enum BranchKind {
    Unnamed,
    /// A constructor without arguments, and its lines.
    Constant(SmallVec<[List; 4]>),
    Compound,
}

impl<C: Clone> Search<'_, C> {
    fn split(
        &mut self,
        language: &mut impl Constructors<Constructor = C>,
    ) -> Result<(), OutOfSteps> {
        let split = self.matrix.split()?;
        let unnamed = match self.matrix.seen() {
            [] => vec![None],
            seen => match language.missing(seen) {
                Missing::None => Vec::new(),
                Missing::These(constructors) => constructors.into_iter().rev().map(Some).collect(),
                Missing::Endless { example } => vec![Some((example, 0))],
            },
        };
        self.columns.push(Column { split, path_length: self.path.len(), unnamed, latest: None });
        Ok(())
    }

    /// Goes to the next branch that may lack a case, if there is one.
    fn enter_next(&mut self) -> Result<bool, OutOfSteps> {
        while let Some(column) = self.columns.last_mut() {
            self.path.truncate(column.path_length);
            let cases_before = self.cases;
            let covered = (column.latest.take())
                .filter(|branch| branch.cases_before == cases_before)
                .map(|branch| branch.kind);
            // What the wildcards cover on their own, they cover under every constructor.
            if let Some(BranchKind::Unnamed) = covered {
                self.columns.pop();
                continue;
            }
            if let Some(choice) = column.unnamed.pop() {
                self.matrix.enter_default(&column.split)?;
                let arity = choice.as_ref().map_or(0, |(_, arity)| *arity);
                self.path.push(choice);
                self.path.resize(self.path.len() + arity, None);
                let kind = BranchKind::Unnamed;
                column.latest = Some(Branch { cases_before, kind });
                return Ok(true);
            }
            let Some(constructor) = self.matrix.enter_next(&mut column.split, false)? else {
                self.columns.pop();
                continue;
            };
            let (constructor, arity) = &self.matrix.patterns.constructors()[constructor];
            let lines = self.matrix.lines().iter().map(|line| line.columns);
            let kind = match arity {
                0 => BranchKind::Constant(lines.collect()),
                _ => BranchKind::Compound,
            };
            // The alternatives of `(A | B), (A | B), ...` leave the same lines: one look will do.
            let is_repeat = matches!(
                (&covered, &kind),
                (Some(BranchKind::Constant(old)), BranchKind::Constant(new)) if old == new
            );
            column.latest = Some(Branch { cases_before, kind });
            if !is_repeat {
                self.path.push(Some((constructor.clone(), *arity)));
                return Ok(true);
            }
        }
        Ok(false)
    }
}
