//! Runs of the checker on an item that is not quite as written, to see which errors are left.

use hir::body::{ExprId, Site};
use infer::{Level, Reason, Ty};

use super::{Checker, Mode, Rule, problem::Mismatch};
use crate::solver::UnificationMode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HoleKind {
    /// The expression is not looked at.
    Skipped,
    /// It is checked, but its type is not compared with what its place wants.
    Detached,
}

/// An expression that has whatever one type its place wants.
#[derive(Clone, Copy)]
pub struct Hole {
    site: Site,
    kind: HoleKind,
    /// Whether the expression itself is being checked.
    is_entered: bool,
    /// Its own type, then the wanted one.
    types: Option<(Ty, Ty)>,
}

pub struct Trial {
    /// In the order in which they were met.
    pub errors: Vec<Site>,
    /// Between the type of a detached expression and the wanted one.
    pub mismatch: Option<Mismatch>,
}

impl Mode {
    pub(crate) fn hole(site: Site, kind: HoleKind) -> Mode {
        Mode::Hole(Hole { site, kind, is_entered: false, types: None })
    }
}

impl Checker<'_> {
    pub(crate) fn errors(&self) -> Vec<Site> {
        self.problems.iter().filter(|it| it.is_error()).map(|it| it.site).collect()
    }

    pub(crate) fn into_trial(mut self) -> Trial {
        Trial { errors: self.errors(), mismatch: self.hole_mismatch() }
    }

    fn hole_mismatch(&mut self) -> Option<Mismatch> {
        let Mode::Hole(Hole { site, types: Some((found, wanted)), .. }) = self.mode else {
            return None;
        };
        let (rule, mode) = (Rule::Free, UnificationMode::Expression);
        let conflict = self.equate(found, wanted, Reason { at: site, rule }, mode).err()?;
        let types = self.solver.table.freeze(&[found, wanted, conflict.found, conflict.expected]);
        Some(Mismatch { types, cause: conflict.cause, rule, mode })
    }

    #[inline]
    pub(super) fn hole_at(&self, expr: ExprId) -> Option<Hole> {
        match self.mode {
            Mode::Hole(hole) if hole.site == expr.site && !hole.is_entered => Some(hole),
            _ => None,
        }
    }

    /// The type of `expr` if it is the hole.
    #[inline]
    pub(super) fn as_hole(&mut self, expr: ExprId) -> Option<Ty> {
        let hole = self.hole_at(expr)?;
        // No inner `let` may generalise it, or its uses would not tell what it should be.
        let wanted = self.solver.table.var_at(Level::OUTERMOST.deeper());
        if hole.kind == HoleKind::Detached {
            let own = self.anything();
            self.mode = Mode::Hole(Hole { is_entered: true, ..hole });
            self.check(expr, own);
            self.mode = Mode::Hole(Hole { types: Some((own.ty, wanted)), ..hole });
        }
        Some(wanted)
    }
}
