//! One diagnostic for each mistake in an item: at its likeliest cause, and with the fix that mends it.

use base::{Db, Diagnostic, TextRange};
use hir::{Order, Placed};
use ocaml_ty::{inference::Problem, queries::exports_with_hole};

use super::{
    blame::Ranking,
    consequences::Consequences,
    quick_fixes::{Mend, QuickFixSearch},
    wording::Wording,
};
use crate::blame::blame;

pub struct Causes<'a, 'db> {
    pub db: &'db dyn Db,
    pub item: &'a Placed<'db>,
    pub order: Order,
    pub wording: &'a mut Wording<'db>,
    pub consequences: &'a mut Consequences<'db>,
}

impl Causes<'_, '_> {
    /// A fix that changes no message is looked for only at `to_fix`.
    pub fn diagnostics(
        mut self,
        problems: &[&Problem],
        to_fix: Option<TextRange>,
    ) -> Vec<Diagnostic> {
        let (db, item) = (self.db, self.item);
        let has_conflict = problems.iter().any(|it| it.kind.is_conflict());
        let verdict = has_conflict.then(|| blame(db, item.item).as_ref()).flatten();
        let verdict =
            verdict.filter(|verdict| problems.iter().any(|it| it.site == verdict.noticed));
        let mut search = QuickFixSearch::new(db, item, self.order, problems);
        let mend = search.of_errors(verdict.map_or(&[], |it| &it.suspects));
        let ranking = verdict.map(|it| Ranking::new(item, it, mend.as_ref()));
        if has_conflict {
            self.excuse_users(mend.as_ref(), ranking.as_ref());
        }

        let (mut same, others): (Vec<&Problem>, Vec<&Problem>) =
            problems.iter().partition(|it| match (&mend, &ranking) {
                (Some(mend), _) => mend.mends(it),
                (None, Some(ranking)) => ranking.accounts_for(it),
                (None, None) => false,
            });
        same.sort_by_key(|it| it.ordinal);
        let mut all = Vec::new();
        if let Some(first) = same.first()
            && let Some(mut diagnostic) = self.wording.problem(item, first).pop()
        {
            if let Some(ranking) = ranking.filter(|it| it.verdict.noticed == first.site) {
                diagnostic = ranking.redirect(self.wording, diagnostic);
            }
            all.push(mend.into_iter().fold(diagnostic, advise));
        }
        same.iter().for_each(|it| _ = self.consequences.repeats(self.order, item, it));
        for problem in others {
            if self.consequences.repeats(self.order, item, problem) {
                continue;
            }
            for mut diagnostic in self.wording.problem(item, problem) {
                if to_fix.is_some_and(|it| it.intersect(diagnostic.range).is_some())
                    && let Some(name) = self.wording.correction(&problem.kind)
                {
                    diagnostic.fixes.extend(search.of_misspelling(problem.site, name));
                }
                all.push(diagnostic);
            }
        }
        all
    }

    /// A conflict may have left the item with a type that its author never meant.
    fn excuse_users(&mut self, mend: Option<&Mend>, ranking: Option<&Ranking<'_, '_>>) {
        if !self.consequences.may_follow(self.order) {
            return;
        }
        let sites = ranking.map(Ranking::likely_holes).unwrap_or_default();
        if let Some(mend) = mend {
            self.consequences.suppose(self.order, Some(mend.exports()));
        } else if sites.is_empty() {
            self.consequences.suppose(self.order, None);
        } else {
            for site in sites {
                let repaired = exports_with_hole(self.db, self.item.item, site);
                self.consequences.suppose(self.order, Some(&repaired));
            }
        }
    }
}

pub fn advise(mut diagnostic: Diagnostic, mend: Mend) -> Diagnostic {
    if mend.slip.has_own_place() || mend.focus.intersect(diagnostic.range).is_none() {
        diagnostic.range = mend.focus;
        diagnostic.related.retain(|it| it.location.range != mend.focus);
    }
    if mend.slip.is_misreading() {
        diagnostic.related.clear();
        diagnostic.message.clone_from(&mend.advice);
    } else {
        let conflict = diagnostic.message.lines().next().unwrap_or_default();
        diagnostic.message = format!("{conflict}\n{}", mend.advice);
    }
    Diagnostic { advice: Some(mend.advice), fixes: mend.fixes, ..diagnostic }
}
