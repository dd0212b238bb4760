//! The search for a slip that explains an item's errors, and for its fix.
//!
//! Advice must be true, so it passes two tests. A guess is only made where its words hold of the
//! program as it is written: "takes one tuple" needs a function whose parameter is a tuple. And
//! it is only kept if the whole definition then checks, with a type that fits its uses.

mod calls;
mod guess;
mod names;
mod operators;
mod punctuation;
mod trial;
mod values;

use base::{Db, Fix, TextEdit, TextRange};
use hir::{Name, Order, Placed, body::Site};
use ocaml_ty::{
    inference::{Exports, Problem, ProblemKind},
    queries,
};

pub use self::guess::Slip;
use self::{
    guess::{Guess, Guesser},
    trial::{Outcome, Trials},
};
use crate::blame::{ExprTree, Suspect};

const MAX_FIXES: usize = 3;
/// With more kinds of slip than this at once, a definition checks by chance.
const MAX_KINDS: usize = 2;

/// A slip, and the fixes that mend it.
pub struct Mend {
    pub slip: Slip,
    pub advice: String,
    /// The text that the advice is about.
    pub focus: TextRange,
    /// The likeliest first.
    pub fixes: Vec<Fix>,
    /// What the first of them makes of the item.
    outcome: Outcome,
}

impl Mend {
    /// Whether the problem is gone after the first fix.
    pub fn mends(&self, problem: &Problem) -> bool {
        problem.is_error() && !self.outcome.keeps(problem)
    }

    pub fn exports(&self) -> &Exports {
        self.outcome.exports()
    }
}

pub struct QuickFixSearch<'a, 'db> {
    db: &'db dyn Db,
    item: &'a Placed<'db>,
    text: &'db str,
    /// In the order in which they were met.
    errors: Vec<&'a Problem>,
    trials: Trials<'a, 'db>,
}

impl<'a, 'db> QuickFixSearch<'a, 'db> {
    pub fn new(
        db: &'db dyn Db,
        item: &'a Placed<'db>,
        order: Order,
        problems: &[&'a Problem],
    ) -> Self {
        let text = &item.item.id(db).source().text(db)[item.range];
        let mut errors: Vec<&Problem> =
            problems.iter().copied().filter(|it| it.is_error()).collect();
        errors.sort_by_key(|it| it.ordinal);
        let trials = Trials::new(db, item, order, text, &errors);
        QuickFixSearch { db, item, text, errors, trials }
    }

    /// For an item that parses.
    pub fn of_errors(&mut self, suspects: &[Suspect]) -> Option<Mend> {
        let is_unbound_value = |it: &&Problem| trial::unbound_value(&it.kind).is_some();
        let has_types = self.errors.iter().any(|it| !is_unbound_value(it) && !is_hole(it));
        // A misspelt name is the commonest error of all, and must cost a keystroke nothing.
        if !self.trials.can_run() || !has_types && !names::may_be_recursive(self.item, &self.errors)
        {
            return None;
        }
        let tree = ExprTree::of(&self.item.lowered.body);
        let baseline = queries::baseline(self.db, self.item.item);
        let guesses =
            Guesser::new(self.item, self.text, &tree, baseline, &self.errors, suspects).all();
        self.first_of(&guesses).or_else(|| self.combination_of(&guesses))
    }

    /// For the first syntax error of an item.
    pub fn of_syntax_error(&mut self, error: TextRange) -> Option<Mend> {
        let error = error.checked_sub(self.item.range.start())?;
        let before =
            &self.item.item.id(self.db).source().text(self.db)[..self.item.range.start().into()];
        let margin = before.len() - before.rfind('\n').map_or(0, |it| it + 1);
        self.first_of(&punctuation::at_syntax_error(self.text, margin, error))
    }

    /// For an unknown name, and the known one that is nearest to it.
    pub fn of_misspelling(&mut self, site: Site, name: Name) -> Vec<Fix> {
        let guess = names::misspelling(self.item.lowered.map.range(site), name);
        self.first_of(&[guess]).map(|it| it.fixes).unwrap_or_default()
    }

    /// The guesses that are enough on their own.
    fn first_of(&mut self, guesses: &[Guess]) -> Option<Mend> {
        let mut found: Option<Mend> = None;
        for guess in guesses {
            if found
                .as_ref()
                .is_some_and(|it| it.fixes.len() == MAX_FIXES || guess.slip.fits_much())
            {
                break;
            }
            let Some(outcome) = self.trials.accept(&[guess]) else { continue };
            match &mut found {
                Some(found) => found.fixes.push(self.fix(&[guess])),
                None => found = Some(self.mend(&[guess], outcome)),
            }
        }
        found
    }

    /// One slip may be made many times, as `*` for `*.` in each case of a match. Each guess that
    /// leaves fewer errors is added, until none is left.
    fn combination_of(&mut self, guesses: &[Guess]) -> Option<Mend> {
        let mut fewest = self.errors.len();
        if fewest < 2 {
            return None;
        }
        let mut chosen: Vec<&Guess> = Vec::new();
        for guess in guesses {
            if !chosen.iter().all(|it| it.goes_with(guess)) {
                continue;
            }
            chosen.push(guess);
            let is_plausible = guess::distinct(&chosen, |it| it.slip).len() <= MAX_KINDS;
            match is_plausible.then(|| self.trials.errors_after(&chosen)).flatten() {
                Some(left) if left < fewest => fewest = left,
                _ => {
                    chosen.pop();
                    continue;
                }
            }
            if chosen.len() > 1
                && let Some(outcome) = self.trials.accept(&chosen)
            {
                return Some(self.mend(&chosen, outcome));
            }
        }
        None
    }

    fn mend(&self, guesses: &[&Guess], outcome: Outcome) -> Mend {
        let advice =
            guess::distinct(guesses, |it| it.slip).into_iter().map(|it| it.advice.as_str());
        Mend {
            slip: guesses[0].slip,
            advice: advice.collect::<Vec<_>>().join("; "),
            focus: guesses[0].focus + self.item.range.start(),
            fixes: vec![self.fix(guesses)],
            outcome,
        }
    }

    fn fix(&self, guesses: &[&Guess]) -> Fix {
        let kinds = guess::distinct(guesses, |it| it.slip);
        let title = match (guesses, &kinds[..]) {
            ([only], _) => only.title.clone(),
            (_, [first, second]) => {
                let (initial, rest) = second.title.split_at(1);
                format!("{}, and {}{rest}", first.title, initial.to_lowercase())
            }
            _ if guess::distinct(guesses, |it| it.title.clone()).len() == 1 => {
                format!("{}, in {} places", guesses[0].title, guesses.len())
            }
            _ => format!("{}, and mend {} more of the kind", guesses[0].title, guesses.len() - 1),
        };
        let placed =
            |it: &TextEdit| TextEdit::replace(it.range + self.item.range.start(), &it.text);
        Fix { title, edits: guess::edits_of(guesses).iter().map(placed).collect() }
    }
}

fn is_hole(problem: &Problem) -> bool {
    matches!(problem.kind, ProblemKind::Hole)
}
