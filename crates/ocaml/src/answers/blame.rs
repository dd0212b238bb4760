//! Moves the squiggle of a conflict to its likeliest cause, and names the suspects that are nearly
//! as likely.

use base::{Db, Diagnostic, File, TextRange};
use hir::{Placed, body::Site, file_items};
use ocaml_ty::{
    inference::{Problem, baseline::Sort},
    queries::infer,
};

use super::{
    quick_fixes::{Mend, QuickFixSearch},
    wording::Wording,
};
use crate::blame::{Suspect, Verdict, blame, ranking, sorts};

/// With the place where the conflict was noticed.
const MAX_OTHERS: usize = 2;
/// The least probability of another suspect, as a share of that of the one with the squiggle.
const NEARLY_AS_LIKELY: f64 = 0.8;
/// The same for a suspect whose repair is tried on the users of the item.
const PLAUSIBLE: f64 = 0.2;
const MAX_REPAIRS: usize = 3;

pub struct Ranking<'a, 'db> {
    item: &'a Placed<'db>,
    pub verdict: &'a Verdict,
    /// The one to underline, then the others, the likeliest first. Each with its probability.
    suspects: Vec<(&'a Suspect, f64)>,
    /// Whether a fix has shown where the mistake is.
    is_settled: bool,
}

impl<'a, 'db> Ranking<'a, 'db> {
    pub fn new(item: &'a Placed<'db>, verdict: &'a Verdict, mend: Option<&Mend>) -> Self {
        let scored =
            |(suspect, features): (_, Vec<String>)| (suspect, ranking::probability(&features));
        let mut suspects: Vec<_> =
            candidates(item, verdict, mend).into_iter().map(scored).collect();
        suspects
            .sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.site.cmp(&other.0.site)));
        let choices: Vec<_> =
            suspects.iter().map(|it| (it.1, item.range_of(it.0.site).len().into())).collect();
        if !suspects.is_empty() {
            suspects[..=ranking::best(&choices, ranking::cost_of_a_byte())].rotate_right(1);
        }
        Ranking { item, verdict, suspects, is_settled: mend.is_some() }
    }

    /// Whether one change could mend both this problem and the first conflict. A hole hides the
    /// errors within it, which counts only for the suspect that is underlined.
    pub fn accounts_for(&self, problem: &Problem) -> bool {
        let mends = |(index, (suspect, _)): (usize, &(&Suspect, f64))| {
            (index == 0 || suspect.is_sound_within) && !suspect.remaining.contains(&problem.site)
        };
        // One squiggle around another says nothing new until the inner one is mended.
        let encloses = self
            .item
            .range_of(problem.site)
            .contains_range(self.item.range_of(self.verdict.noticed));
        problem.kind.is_conflict() && (encloses || self.suspects.iter().enumerate().any(mends))
    }

    /// The expressions that are most likely to be changed.
    pub fn likely_holes(&self) -> Vec<Site> {
        let holes = self.rivals(PLAUSIBLE).filter(|it| it.is_expression);
        holes.take(MAX_REPAIRS).map(|it| it.site).collect()
    }

    /// The first suspect, and those that have at least `share` of its probability.
    fn rivals(&self, share: f64) -> impl Iterator<Item = &'a Suspect> {
        let least = self.suspects.first().map_or(0.0, |it| it.1 * share);
        self.suspects.iter().filter(move |it| it.1 >= least).map(|it| it.0)
    }

    /// `noticed` is the diagnostic at [`Verdict::noticed`].
    pub fn redirect(&self, wording: &mut Wording<'_>, noticed: Diagnostic) -> Diagnostic {
        let Some(&(first, _)) = self.suspects.first() else { return noticed };
        let mut diagnostic = noticed.clone();
        let mut others = Vec::new();
        if first.site != self.verdict.noticed {
            let range = self.item.range_of(first.site);
            let conflict = first_line(&noticed.message);
            // With advice about `+`, the types of `+` and `+.` would only distract.
            let is_own_fault =
                first.mismatch.as_ref().is_some_and(|it| sorts(it)[0] != Sort::Function);
            let message = match &first.mismatch {
                _ if self.is_settled && !is_own_fault => conflict.to_owned(),
                Some(mismatch) => wording.mismatch(self.item, range, mismatch).message,
                None if range.contains_range(noticed.range) => {
                    format!("a part of this does not fit: {conflict}")
                }
                None => format!("this leads to a conflict: {conflict}"),
            };
            diagnostic = Diagnostic::error(noticed.code, range, message);
            let is_plain =
                self.is_settled && (range.contains_range(noticed.range) || !is_own_fault);
            if !is_plain && !noticed.range.contains_range(range) {
                others.push((noticed.range, "the compiler stops here", conflict.to_owned()));
            }
        }
        for suspect in self.rivals(NEARLY_AS_LIKELY).skip(1).filter(|_| !self.is_settled) {
            let range = self.item.range_of(suspect.site);
            let Some(mismatch) = suspect.mismatch.as_ref().filter(|_| others.len() < MAX_OTHERS)
            else {
                continue;
            };
            let message =
                first_line(&wording.mismatch(self.item, range, mismatch).message).to_owned();
            let is_apart =
                |other: TextRange| !range.contains_range(other) && !other.contains_range(range);
            let is_new = message != first_line(&diagnostic.message)
                && is_apart(diagnostic.range)
                && diagnostic.related.iter().all(|it| it.location.range != range)
                && others.iter().all(|it| is_apart(it.0) && it.2 != message);
            if is_new {
                others.push((range, "or the mistake is here", message));
            }
        }
        for (range, lead, message) in others {
            // The squiggle's own message has the conflict already.
            let is_said = first_line(&diagnostic.message).ends_with(&message);
            let message = if is_said { lead.to_owned() } else { format!("{lead}: {message}") };
            diagnostic = diagnostic.with_related(wording.location(range), message);
        }
        diagnostic
    }
}

/// The suspects with their features. A fix that checks is strong evidence, so it rules out those
/// that its advice is not about.
fn candidates<'a>(
    item: &Placed<'_>,
    verdict: &'a Verdict,
    mend: Option<&Mend>,
) -> Vec<(&'a Suspect, Vec<String>)> {
    let describe = |suspect: &'a Suspect| {
        let mut features = suspect.features.clone();
        if let Some(mend) = mend {
            let range = item.range_of(suspect.site);
            if !mend.focus.contains_range(range) {
                return None;
            }
            let is_edited = mend.fixes[0].edits.iter().any(|it| it.range.contains_range(range));
            let place = match (range == mend.focus, is_edited) {
                (true, _) => "focus",
                (false, true) => "edited",
                (false, false) if suspect.site == verdict.noticed => "within",
                (false, false) => return None,
            };
            features.extend([format!("fix={place}"), format!("slip={:?}", mend.slip)]);
        }
        Some((suspect, features))
    };
    verdict.suspects.iter().filter_map(describe).collect()
}

fn first_line(message: &str) -> &str {
    message.lines().next().unwrap_or_default()
}

/// The suspects for the first conflict of a file, each with the features that rank it. For fitting
/// the trees that do.
pub fn ranked_suspects(db: &dyn Db, file: File) -> Vec<(TextRange, Vec<String>)> {
    let has_error = |it: &Placed<'_>| infer(db, it.item).problems.iter().any(|it| it.is_error());
    let mut items = (0..).zip(&file_items(db, file).placed);
    let Some((order, item)) = items.find(|it| has_error(it.1)) else { return Vec::new() };
    let Some(verdict) = blame(db, item.item) else { return Vec::new() };
    let problems = Vec::from_iter(&infer(db, item.item).problems);
    let mend = QuickFixSearch::new(db, item, order, &problems).of_errors(&verdict.suspects);
    let all = candidates(item, verdict, mend.as_ref()).into_iter();
    all.map(|(suspect, features)| (item.range_of(suspect.site), features)).collect()
}
