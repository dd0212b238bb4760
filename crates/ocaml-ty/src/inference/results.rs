//! What is kept of an item's inference.

use std::sync::Arc;

use hir::{ItemId, body::Site};

use super::{
    Checker, DeferredGeneralityCheck, Details, KnownFunction, Mode, Problem, ProblemKind,
    Speculation, Usage, problem::Limit,
};
use crate::{
    solver::Solver,
    types::{Entry, Member, Path, Scheme, Unknown, UnknownCause, WeakId},
};

/// All that other items know of one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exports {
    pub entries: Vec<Entry>,
    /// Whether it leaves weak variables of its own.
    pub has_weak: bool,
}

impl Exports {
    pub fn members(&self) -> impl DoubleEndedIterator<Item = &Member> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Member(member) => Some(member),
            _ => None,
        })
    }

    /// Why the item `id` lacks a member that its syntax declares.
    pub fn gap(&self, id: ItemId) -> Unknown {
        let extension = self.entries.iter().find_map(|entry| match entry {
            Entry::Extension(unknown) => Some(*unknown),
            _ => None,
        });
        extension.unwrap_or_else(|| UnknownCause::Error { item: id, ordinal: 0 }.into())
    }

    /// The module that the item opens or includes.
    pub fn opened(&self) -> Option<Path> {
        self.entries.iter().find_map(|entry| match entry {
            Entry::Open(module) | Entry::Include(module) => Some(*module),
            _ => None,
        })
    }
}

/// The weak variables of other items that one solves.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct WeakSolutions {
    pub solved: Vec<(WeakId, Scheme)>,
    /// Whether they may rest on a guess.
    pub are_guessed: bool,
}

/// All that follows from an item's body for other items, and for the checks of its whole file.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct ItemSummary {
    pub exports: Exports,
    pub(crate) weak_solutions: WeakSolutions,
    /// For a part of a recursive group, whose exports are not known until all parts are checked.
    pub(crate) declared: Option<KnownFunction>,
    /// The files that it names.
    pub(crate) units: Vec<Path>,
}

#[derive(Default)]
pub struct Inference {
    pub summary: Arc<ItemSummary>,
    pub problems: Vec<Problem>,
    pub usage: Arc<Usage>,
    pub(crate) deferred_check: Option<Box<DeferredGeneralityCheck>>,
    /// By [`crate::types::Origin::ordinal`].
    pub declared: Vec<Site>,
    /// Whether it met anything that we cannot see. If not, both readings are the same.
    pub(crate) has_unseen: bool,
    /// Kept for open files only, as they are most of the memory.
    pub(crate) details: Option<Box<Details>>,
}

impl Inference {
    pub fn may_have_problems(&self) -> bool {
        !self.problems.is_empty() || self.deferred_check.is_some()
    }
}

impl Checker<'_> {
    /// Makes the checks that need the whole item, and takes the results out of the table. `declared`
    /// is for [`ItemSummary::declared`].
    pub(crate) fn finish(mut self, declared: Option<KnownFunction>) -> Inference {
        let usage = self.usage().shared();
        self.check_whole_item();
        let mut entries = self.entries;
        let (solved, mut weak) = self.solver.finish(self.item, &mut entries);
        entries.shrink_to_fit();
        self.declared.shrink_to_fit();
        let deferred_check = (self.generality_check)
            .map(|it| DeferredGeneralityCheck::new(&mut self.solver, self.item, it, &mut weak));
        let has_weak = weak.values().any(|it| it.owner() == self.item);
        let has_unseen = self.solver.env.encountered.unseen;
        let has_live = self.solver.has_live();
        let Solver { table, env, .. } = self.solver;
        let details = matches!(self.mode, Mode::Details).then(|| {
            let (reading, facts, own) = (self.reading, self.facts, env.own);
            Box::new(Details { reading, facts, table, weak, own, has_live }.compacted())
        });
        let are_guessed = self.speculation == Speculation::Used && !solved.is_empty();
        let summary = Arc::new(ItemSummary {
            exports: Exports { entries, has_weak },
            weak_solutions: WeakSolutions { solved, are_guessed },
            declared,
            units: self.outer.units(),
        });
        Inference {
            summary,
            problems: self.problems,
            usage,
            deferred_check,
            declared: self.declared,
            has_unseen,
            details,
        }
    }

    /// For an item whose holes are meant: the sites of its other errors, and if there are none,
    /// those of the patterns that nothing reaches.
    pub(crate) fn into_errors_and_unreachable(mut self) -> (Vec<Site>, Vec<Site>) {
        self.problems.retain(|it| !matches!(it.kind, ProblemKind::Hole));
        self.check_matches();
        let is_unreachable = |it: &&Problem| {
            matches!(it.kind, ProblemKind::UnreachableCase | ProblemKind::UnreachableAlternative)
        };
        (self.errors(), self.problems.iter().filter(is_unreachable).map(|it| it.site).collect())
    }

    pub(super) fn is_broken(&self) -> bool {
        self.body.broken || self.has_gap || self.problems.iter().any(Problem::is_error)
    }

    fn check_whole_item(&mut self) {
        if !self.is_broken() {
            self.reject_late_types();
        }
        self.check_matches();
        if let Some(limit) = Limit::reached_by(&self.solver) {
            // Past a limit, other errors are as likely ours as the program's.
            self.problems.clear();
            self.report(self.body.item.site, ProblemKind::Limit(limit));
        }
        // In broken code, a name that looks unused or a case that looks missing is rarely so.
        if self.is_broken() {
            self.problems.retain(|it| it.kind.warning().is_none());
        } else {
            self.warn_at_end();
        }
        if self.body.broken {
            self.problems.retain(|it| !it.is_error());
        }
        // An annotation may be read twice.
        self.problems.sort_by_key(|it| it.site);
        self.problems.dedup_by(|one, other| {
            let is_same_warning =
                one.kind.warning().is_some_and(|it| other.kind.warning() == Some(it));
            one.site == other.site && (is_same_warning || one.is_error() && other.is_error())
        });
    }
}
