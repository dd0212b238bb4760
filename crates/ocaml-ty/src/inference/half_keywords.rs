//! Half a keyword is not the mistake of the code before it.
//!
//! In `let total = sum xs` with `le` on the next line, `le` is a second argument. If the item has an
//! error, it is checked again without that word. Where that leaves fewer errors, the word is the
//! mistake, and the definition keeps its type.

use hir::body::{Argument, Expr, ExprId, HalfKeyword, Label, Site};

use super::{Checker, ProblemKind};

impl Checker<'_> {
    /// The half keyword without which the item may have fewer errors.
    pub(super) fn suspect_half_keyword(&self) -> Option<HalfKeyword> {
        let half = self.body.half_keyword?;
        let mut errors = self.problems.iter().filter(|it| it.is_error());
        let is_suspect = errors.any(|it| match it.kind {
            ProblemKind::TooManyArguments { .. } | ProblemKind::NotFunction(_) => true,
            _ => half.is_in_place,
        });
        is_suspect.then_some(half)
    }

    /// Whether the name at `site` is to be left out. If so, it is reported.
    pub(super) fn skips_name(&mut self, site: Site) -> bool {
        let Some(half) = self.skipped.filter(|it| it.word.site == site) else { return false };
        self.report(site, ProblemKind::HalfKeyword(half.word.name));
        true
    }

    pub(super) fn skips(&mut self, expr: ExprId) -> bool {
        let nodes = self.nodes;
        self.skipped.is_some()
            && matches!(&nodes[expr], Expr::Value(name) if self.skips_name(name.last.site))
    }

    pub(super) fn skips_argument(&mut self, argument: &Argument) -> bool {
        argument.label == Label::None && self.skips(argument.value)
    }

    /// Whether this run, without the word, did better than `whole`.
    pub(super) fn is_better_than(&self, whole: &Self) -> bool {
        let is_word = |it: &&super::Problem| matches!(it.kind, ProblemKind::HalfKeyword(_));
        let words = self.problems.iter().filter(is_word).count();
        words > 0 && self.errors().len() - words < whole.errors().len()
    }
}
