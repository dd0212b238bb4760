//! A name or a tag that is misspelt, or that its own definition cannot see.

use base::{TextEdit, TextRange, TextSize};
use hir::{
    Name, Placed,
    body::{Binding, Expr, ItemKind, Pat},
    each_binder,
};
use ocaml_ty::{
    inference::{Problem, ProblemKind},
    types::Head,
};

use super::{
    guess::{Guess, Guesser, Slip},
    trial::unbound_value,
};
use crate::blame::Role;

/// The message has the advice already.
pub fn misspelling(range: TextRange, name: Name) -> Guess {
    let edits = vec![TextEdit::replace(range, name.as_str())];
    Guess::new(Slip::Spelling, &format!("Change to `{name}`"), "", range, edits)
}

/// Whether the item itself binds a name that it finds unbound.
pub fn may_be_recursive(item: &Placed<'_>, errors: &[&Problem]) -> bool {
    let pats = &item.lowered.body.nodes.pats;
    let binds = |name| pats.iter().any(|it| matches!(it, Pat::Var(it) if it.name == name));
    errors.iter().filter_map(|it| unbound_value(&it.kind)).any(binds)
}

impl Guesser<'_, '_> {
    /// For a name within the `let` that defines it.
    pub(super) fn missing_rec(&mut self, node: usize) {
        let expr = self.tree[node].expr;
        let Expr::Value(name) = &self.nodes[expr] else { return };
        // Only a function: `let x = x + 1` means an earlier `x`.
        let defines = |bindings: &[Binding]| {
            let mut found = false;
            for binding in bindings {
                if matches!(
                    self.nodes[binding.value],
                    Expr::Fun(..) | Expr::Function(_) | Expr::NewType(..)
                ) {
                    each_binder(self.nodes, binding.pat, &mut |it| {
                        found |= it.name == name.last.name
                    });
                }
            }
            found && name.module.is_none()
        };
        let start =
            self.tree.ancestors(node).filter(|it| it.role == Role::Bound).find_map(|value| {
                let Some(parent) = value.parent.map(|it| self.tree[it].expr) else {
                    let ItemKind::Let { recursive: false, bindings } =
                        &self.item.lowered.body.item.kind
                    else {
                        return None;
                    };
                    return defines(bindings).then_some(TextSize::new(0));
                };
                let Expr::Let { recursive: false, bindings, .. } = &self.nodes[parent] else {
                    return None;
                };
                defines(bindings).then(|| self.range(parent.site).start())
            });
        if let Some(start) = start.filter(|it| self.text[usize::from(*it)..].starts_with("let")) {
            let advice =
                format!("a definition can only use itself with `let rec {}`", name.last.name);
            let edits = vec![TextEdit::insert(start + TextSize::of("let"), " rec")];
            self.add(Guess::new(
                Slip::MissingRec,
                "Add `rec`",
                &advice,
                self.range(expr.site),
                edits,
            ));
        }
    }

    /// A tag where the conflict is, that is close to another of the types at odds.
    pub(super) fn misspelt_tag(&mut self, problem: &Problem) {
        let ProblemKind::Mismatch(mismatch) = &problem.kind else { return };
        let tag = |head| if let Head::Tag(name, _) = head { Some(name) } else { None };
        let known: Vec<Name> = mismatch.types.heads().filter_map(tag).collect();
        if known.is_empty() {
            return;
        }
        let in_exprs = self.nodes.exprs.iter().filter_map(|it| match it {
            Expr::Variant(tag, _) => Some(*tag),
            _ => None,
        });
        let in_patterns = self.nodes.pats.iter().filter_map(|it| match it {
            Pat::Variant(tag, _) => Some(*tag),
            _ => None,
        });
        let mut written: Vec<_> =
            in_exprs.chain(in_patterns).filter(|it| known.contains(&it.name)).collect();
        let error = self.range(problem.site);
        written.sort_by_key(|it| !error.contains_range(self.range(it.site)));
        for tag in written {
            let range = self.range(tag.site);
            if let Some(meant) = base::nearest(&tag.name, known.iter().map(Name::as_str))
                && let Some(name) = self.find_name(range, tag.name)
            {
                let (title, advice) = (
                    format!("Change the tag to `{meant}`"),
                    format!("did you mean the tag `{meant}?"),
                );
                return self.add(Guess::new(
                    Slip::Spelling,
                    &title,
                    &advice,
                    range,
                    vec![TextEdit::replace(name, meant)],
                ));
            }
        }
    }

    /// Where a name is within its label or its tag.
    pub(super) fn find_name(&self, within: TextRange, name: Name) -> Option<TextRange> {
        let start = TextSize::try_from(self.text[within].find(name.as_str())?).ok()?;
        Some(TextRange::at(within.start() + start, TextSize::of(name.as_str())))
    }
}
