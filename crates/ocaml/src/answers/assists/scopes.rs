//! Which names an expression takes from around it, and which names the code around it binds. Code
//! can move only where these have nothing in common. Namespaces are not told apart, which errs on
//! the safe side.

use base::TextRange;
use hir::Name;
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{inference::Target, queries, types::Completeness};
use rustc_hash::FxHashSet;

use super::Cursor;
use crate::answers::{
    names::bare,
    trees::{descendants, tokens},
};

pub type Names = FxHashSet<Name>;

impl Cursor<'_> {
    /// Each use of a variable of the item, with the place of its binder. Binders are among them.
    pub(super) fn variables(&self) -> impl Iterator<Item = (TextRange, TextRange)> {
        self.sites().filter_map(|(site, range)| match self.details.facts.target(site) {
            Target::Variable(binder) => Some((range, self.placed.range_of(*binder))),
            _ => None,
        })
    }

    /// At least the names that `node` does not bind itself, without those after a dot.
    pub(super) fn free_names(&self, node: Node) -> Names {
        let inner = self.variables().filter(|(_, binder)| node.range().contains_range(*binder));
        let bound: FxHashSet<TextRange> = inner.map(|it| bare(self.text, it.0)).collect();
        let is_free = |range: TextRange| {
            !bound.contains(&range) && !self.text[..range.start().into()].ends_with('.')
        };
        tokens(node).filter(|it| is_free(it.range())).map(|it| it.text().into()).collect()
    }

    /// What is bound for the first of `around`, but not for the last. `None` if we cannot tell.
    pub(super) fn bound_within(&self, around: &[Node]) -> Option<Names> {
        let mut names = Names::default();
        for (child, parent) in around.iter().zip(around.iter().skip(1)) {
            match opened_for(*parent, *child) {
                Some(module) => names.extend(self.members_of(module)?),
                None => names.extend(bound_for(*parent, *child)),
            }
        }
        Some(names)
    }

    /// The names in the module that a path means.
    pub(super) fn members_of(&self, path: Node) -> Option<Names> {
        let last = path.leaves().last().filter(|_| path.kind() == K::Path)?.range();
        let mut sites = self.sites().filter(|it| it.1 == last);
        let module = sites.find_map(|(site, _)| match self.details.facts.target(site) {
            Target::Declared(_, module) | Target::Module(module) => Some(*module),
            _ => None,
        })?;
        let mut env = queries::env(self.db, self.details.reading);
        env.own = self.details.own.clone();
        let ty = env.module_type(module);
        let found = env.names_in(&ty);
        (found.completeness == Completeness::Complete)
            .then(|| found.names.iter().map(|it| it.1).collect())
    }
}

/// The module that `parent` opens for `child`.
pub fn opened_for<'a>(parent: Node<'a>, child: Node) -> Option<Node<'a>> {
    let first = parent.children().find(|it| it.kind() != K::Attribute)?;
    match (parent.kind(), first.kind()) {
        _ if first.range() == child.range() => None,
        (K::OpenExpr | K::OpenClass, _) => Some(first),
        (K::LetItemExpr, K::OpenItem) => first.children().find(|it| it.kind() != K::Attribute),
        _ => None,
    }
}

/// What `parent` binds for `child`, unless it opens a module.
pub fn bound_for(parent: Node, child: Node) -> Names {
    let is_binding = |it: &Node| matches!(it.kind(), K::LetBinding | K::ItemBinding);
    let earlier = parent.children().take_while(|it| it.range().end() <= child.range().start());
    let heads = || parent.children().filter(is_binding).filter_map(head).flat_map(variables_of);
    match parent.kind() {
        K::LetExpr | K::LetOperatorExpr | K::LetClass | K::LetItem => {
            let is_in_sight = !is_binding(&child) || parent.leaf(K::RecKw).is_some();
            heads().filter(|_| is_in_sight).collect()
        }
        K::LetBinding | K::ItemBinding => {
            earlier.filter(|it| it.kind() != K::Attribute).skip(1).flat_map(variables_of).collect()
        }
        K::FunExpr | K::MatchCase | K::ForExpr | K::MethodField | K::ClassBinding | K::FunClass => {
            earlier.flat_map(variables_of).collect()
        }
        K::LetItemExpr | K::Structure | K::Functor => earlier.flat_map(words).collect(),
        K::Object => {
            parent.children().filter(|it| it.kind() != K::MethodField).flat_map(words).collect()
        }
        _ => Names::default(),
    }
}

/// The pattern of a binding.
pub fn head(binding: Node<'_>) -> Option<Node<'_>> {
    binding.children().find(|it| it.kind() != K::Attribute)
}

/// Every variable that a pattern at any depth in `node` binds.
pub fn variables_of(node: Node<'_>) -> impl Iterator<Item = Name> {
    descendants(node).flat_map(|it| match it.kind() {
        K::VariablePat | K::TypeBinder | K::UnpackPat => words(it).collect(),
        K::AliasPat => it.leaves().map(|it| it.text().into()).collect(),
        K::RecordPat => {
            let puns = it.children().filter(|it| it.leaf(K::Equal).is_none());
            puns.filter_map(|it| it.child(K::Path)).flat_map(words).collect()
        }
        _ => Vec::new(),
    })
}

/// The tokens of `node` that could be names, operators among them.
pub fn words(node: Node<'_>) -> impl Iterator<Item = Name> {
    let names = descendants(node).flat_map(|it| {
        let is_operator = it.kind() == K::SymbolicName;
        it.leaves().filter(move |it| match it.kind() {
            K::LParen | K::RParen => false,
            kind => is_operator || matches!(kind, K::Lower | K::Upper),
        })
    });
    names.map(|it| it.text().into())
}

/// `wanted`, or that with a number, so that no word in `node` is the same.
pub fn fresh_name(wanted: &str, node: Node) -> String {
    let taken: FxHashSet<&str> = tokens(node).map(|it| it.text()).collect();
    let numbered = (2..).map(|number| format!("{wanted}{number}"));
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names.find(|it| !taken.contains(it.as_str())).unwrap_or_default()
}

pub fn is_parameter(node: Node) -> bool {
    node.kind().is_pattern() || matches!(node.kind(), K::LabelledParameter | K::TypeBinder)
}
