//! Checks an item again with guesses applied, and then its uses.

use std::sync::Arc;

use base::{Db, TextEdit};
use hir::{
    Name, Order, Placed,
    body::Namespace,
    lower::{self, Splitting},
};
use ocaml_syntax::parse;
use ocaml_ty::{
    inference::{Exports, Inference, ItemSummary, Problem, ProblemKind},
    queries::{
        infer_instead,
        suppose::{ErrorKey, suppose},
    },
};
use rustc_hash::FxHashSet;

use super::guess::{Guess, edits_of};

/// How many sites may be parsed and checked again for the fixes of one item.
const BUDGET: u32 = 16_000;
/// What a run costs before it visits any.
const OVERHEAD: u32 = 30;
/// How many guesses of one item may be put to its users, which costs far more.
const MAX_SUPPOSITIONS: u32 = 4;

/// An error that is no fault of a fix, and says nothing of types: an unknown name, or a hole.
type Gap = Option<(Namespace, Name)>;

pub struct Outcome {
    gaps: Vec<Gap>,
    summary: Arc<ItemSummary>,
}

impl Outcome {
    pub fn keeps(&self, problem: &Problem) -> bool {
        gap(&problem.kind).is_some_and(|it| self.gaps.contains(&it))
    }

    pub fn exports(&self) -> &Exports {
        &self.summary.exports
    }
}

pub struct Trials<'a, 'db> {
    db: &'db dyn Db,
    item: &'a Placed<'db>,
    order: Order,
    text: &'db str,
    /// Of the item as it is written.
    errors: usize,
    gaps: Vec<Gap>,
    runs_left: u32,
    suppositions_left: u32,
    /// The errors that the users have whatever the item's types are.
    unrelated: Option<FxHashSet<ErrorKey>>,
    /// The last text that was checked, as a combination is counted and then accepted.
    last: Option<(String, Arc<Inference>)>,
}

impl<'a, 'db> Trials<'a, 'db> {
    pub fn new(
        db: &'db dyn Db,
        item: &'a Placed<'db>,
        order: Order,
        text: &'db str,
        errors: &[&Problem],
    ) -> Self {
        // An item with scopes of its own cannot be checked apart from its file.
        let budget = if item.lowered.nested.is_empty() { BUDGET } else { 0 };
        Trials {
            db,
            item,
            order,
            text,
            errors: errors.len() + usize::from(item.lowered.body.broken),
            gaps: errors.iter().filter_map(|it| gap(&it.kind)).collect(),
            runs_left: budget / (item.lowered.body.sites + OVERHEAD),
            suppositions_left: MAX_SUPPOSITIONS,
            unrelated: None,
            last: None,
        }
    }

    pub fn can_run(&self) -> bool {
        self.runs_left > 0
    }

    /// `None` if the result does not parse.
    pub fn errors_after(&mut self, guesses: &[&Guess]) -> Option<usize> {
        let inference = self.infer(self.text_after(guesses)?)?;
        Some(inference.problems.iter().filter(|it| it.is_error()).count())
    }

    /// The outcome, if it is a definition without a conflict whose type fits its uses.
    pub fn accept(&mut self, guesses: &[&Guess]) -> Option<Outcome> {
        let mut inference = self.infer(self.text_after(guesses)?)?;
        let errors = inference.problems.iter().filter(|it| it.is_error());
        let gaps: Vec<Gap> = errors
            .map(|it| gap(&it.kind).filter(|it| self.gaps.contains(it)))
            .collect::<Option<_>>()?;
        // `f x; y` has a type whatever `f` gives, so only the warning tells that the `;` is wrong.
        let discards = |it: &Problem| matches!(it.kind, ProblemKind::NonUnitStatement(_));
        let is_suspicious = guesses.iter().any(|it| it.slip.makes_a_statement())
            && inference.problems.iter().any(discards);
        if gaps.len() >= self.errors || is_suspicious {
            return None;
        }
        if let Some(split) = &guesses[0].split {
            inference = self.infer(self.text[..split.end.into()].to_owned())?;
        }
        let outcome = Outcome { gaps, summary: inference.summary.clone() };
        self.fits_uses(outcome.exports()).then_some(outcome)
    }

    fn text_after(&self, guesses: &[&Guess]) -> Option<String> {
        let edits = match &guesses[0].split {
            Some(split) => split.as_one_item.clone(),
            None => edits_of(guesses),
        };
        // What stands for a preprocessor's code has no text, so a guess about it may make no sense.
        let is_apart = edits.windows(2).all(|it| it[0].range.end() <= it[1].range.start());
        is_apart.then(|| TextEdit::apply(&edits, self.text))
    }

    fn infer(&mut self, text: String) -> Option<Arc<Inference>> {
        if let Some((_, inference)) = self.last.as_ref().filter(|it| it.0 == text) {
            return Some(inference.clone());
        }
        self.runs_left = self.runs_left.checked_sub(1)?;
        let file = self.item.item.id(self.db).source();
        let keywords = if self.item.lowered.body.is_part { "let rec " } else { "" };
        let parse = parse(&format!("{keywords}{text}"), hir::source_kind(self.db, file));
        let mut dialect = hir::dialect_of(self.db, file);
        dialect.splitting = Splitting::Never;
        let ([only], []) = (&lower::top_level(&parse, dialect)[..], &parse.errors[..]) else {
            return None;
        };
        let lowered = lower::lower(&only.green, dialect);
        if !lowered.nested.is_empty() {
            return None;
        }
        let inference = Arc::new(infer_instead(self.db, self.item.item, &lowered.body));
        self.last = Some((text, inference.clone()));
        Some(inference)
    }

    fn fits_uses(&mut self, exports: &Exports) -> bool {
        if exports.entries.is_empty() {
            return true;
        }
        let Some(left) = self.suppositions_left.checked_sub(1) else { return false };
        self.suppositions_left = left;
        let (db, file, order) = (self.db, self.item.item.id(self.db).source(), self.order);
        let errors = suppose(db, file, order, Some(exports), None).errors;
        errors.is_empty()
            || errors.is_subset(
                self.unrelated.get_or_insert_with(|| suppose(db, file, order, None, None).errors),
            )
    }
}

fn gap(problem: &ProblemKind) -> Option<Gap> {
    match problem {
        ProblemKind::Unbound(unbound) => Some(Some((unbound.namespace, unbound.name))),
        ProblemKind::Hole => Some(None),
        _ => None,
    }
}

pub fn unbound_value(problem: &ProblemKind) -> Option<Name> {
    gap(problem)?.filter(|it| it.0 == Namespace::Value).map(|it| it.1)
}
