//! Errors that only follow from another, and so are not shown.
//!
//! ```ocaml
//! let half x = x / 2.0      (* the mistake, after which `half` takes an `int` *)
//! let y = half 3.0          (* a consequence *)
//! let z = half 3.0 ^ 1      (* `1` is still shown: no type of `half` excuses it *)
//! ```

use base::{Db, File};
use hir::{Order, Placed, item_tree};
use ocaml_ty::{
    inference::{Exports, Problem, ProblemKind, Rule},
    queries::{
        file_problems, infer,
        suppose::{ErrorKey, exports_the_same, suppose},
    },
    solver::inclusion::InclusionError,
    types::Scheme,
};
use rustc_hash::FxHashSet;

use super::diagnostics_index::DiagnosticsIndex;

pub struct Consequences<'db> {
    db: &'db dyn Db,
    file: File,
    /// Past the last item that has an error. `None` if the file as a whole has one.
    end: Option<Order>,
    excused: FxHashSet<ErrorKey>,
    /// The conflicts so far: the first item of their group, the text that they are about, and the types.
    misused: Vec<(Order, &'db str, Scheme)>,
}

impl<'db> Consequences<'db> {
    pub fn new(db: &'db dyn Db, file: File, index: &DiagnosticsIndex) -> Self {
        let has_error = |order: &&Order| {
            infer(db, item_tree(db, file).at(**order).item).problems.iter().any(Problem::is_error)
        };
        let end = index.troubled.iter().rfind(has_error).map_or(0, |it| it + 1);
        let end = if index.has_file_problems { None } else { Some(end) };
        Consequences { db, file, end, excused: FxHashSet::default(), misused: Vec::new() }
    }

    /// Whether any error comes after an item.
    pub fn may_follow(&self, order: Order) -> bool {
        self.end.is_none_or(|end| item_tree(self.db, self.file).after(order) < end)
    }

    /// Excuses the errors that would go if the item at `order` were mended to export `repaired`. With
    /// `None`, nothing is known of what it would export.
    pub fn suppose(&mut self, order: Order, repaired: Option<&Exports>) {
        let (db, tree) = (self.db, item_tree(self.db, self.file));
        if repaired.is_some_and(|it| exports_the_same(db, tree.at(order).item, it)) {
            return;
        }
        let after = suppose(db, self.file, order, repaired, self.end);
        let mut before = Vec::new();
        for user in after.users {
            let problems = &infer(db, tree.at(user).item).problems;
            before.extend(problems.iter().flat_map(|it| ErrorKey::of_problem(user, it)));
        }
        if after.has_interface {
            before.extend(
                file_problems(db, self.file).errors.iter().filter_map(ErrorKey::of_inclusion),
            );
        }
        self.excused.extend(before.into_iter().filter(|it| !after.errors.contains(it)));
    }

    pub fn excuses(&self, order: Order, problem: &Problem) -> bool {
        let keys = ErrorKey::of_problem(order, problem);
        let count = match &problem.kind {
            ProblemKind::InclusionErrors(errors) => errors.len(),
            _ => 1,
        };
        keys.len() == count && keys.iter().all(|it| self.excused.contains(it))
    }

    pub fn excuses_inclusion(&self, error: &InclusionError) -> bool {
        ErrorKey::of_inclusion(error).is_some_and(|it| self.excused.contains(&it))
    }

    /// Whether the same variable, or the same matched value, has had the same conflict before within
    /// this definition. Then one place gave it the wrong type, and its uses agree with each other.
    pub fn repeats(&mut self, order: Order, item: &Placed<'_>, problem: &Problem) -> bool {
        let ProblemKind::Mismatch(mismatch) = &problem.kind else { return false };
        let text = |site| &self.file.text(self.db)[item.range_of(site)];
        let subject = match mismatch.rule {
            Rule::Scrutinee(matched) => text(matched),
            _ if is_variable(text(problem.site)) => text(problem.site),
            _ => return false,
        };
        let group = item_tree(self.db, self.file).group(order).map_or(order, |it| it.start);
        self.misused.retain(|it| it.0 == group);
        let key = (group, subject, mismatch.types.clone());
        if self.misused.contains(&key) {
            return true;
        }
        self.misused.push(key);
        false
    }
}

fn is_variable(text: &str) -> bool {
    text.starts_with(char::is_lowercase)
        && text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '\''))
        && !matches!(text, "true" | "false")
}
