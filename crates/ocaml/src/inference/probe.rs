//! What could be written at one place of an item, from a run of the checker that watches it.
//!
//! The names in scope are gathered as the run passes the place. Their types are compared with the
//! expected one when it ends, since later code may still tell what that is.

mod ranking;
mod spot;

use base::{Completions, Db, Fit, NameKind};
use indexmap::IndexSet;
use infer::Level;
use rustc_hash::FxBuildHasher;

use self::ranking::Ranking;
pub use self::spot::{MARK, Spot};
use super::{
    Checker,
    checker::Trust,
    declarations::Holder,
    facts::Facts,
    names::Outer,
    scope::{Meaning, Open},
};
use crate::{
    Name,
    env::resolve::Resolver,
    items::{
        Item, ItemId, Order,
        hir::{Body, Ident, LongName, ModulePath, Namespace, Site},
    },
    print::Paths,
    solver::Equation,
    types::{Origin, Path},
};

/// Where a body stands in its file. It need not be the body of any item there.
#[derive(Clone, Copy)]
pub struct Place<'db> {
    /// The nearest real item.
    pub item: Item<'db>,
    pub id: ItemId,
    pub order: Order,
}

pub struct Candidate {
    pub name: Name,
    pub kind: NameKind,
    pub fit: Fit,
    /// Its type, on one line.
    pub detail: String,
    pub origin: Option<Origin>,
}

/// The checker's instructions, and what it saw.
pub(super) struct Watch {
    spot: Spot,
    typed: String,
    /// The names from outside the item that match what is typed.
    outer: Vec<(Namespace, Name)>,
    sight: Option<Sight>,
}

struct Sight {
    names: Vec<Visible>,
    level: Level,
    equations: Vec<Equation>,
}

struct Visible {
    namespace: Namespace,
    name: Name,
    meaning: Meaning,
    /// For a variable: whether it was generalised by then.
    is_polymorphic: bool,
}

const NAMESPACES: [Namespace; 8] = [
    Namespace::Value,
    Namespace::Constructor,
    Namespace::Field,
    Namespace::Type,
    Namespace::Module,
    Namespace::ModuleType,
    Namespace::Class,
    Namespace::ClassType,
];

/// The names that match `typed` and fit at least as well as `worst`, the nearest first. `None`
/// if the checker never came by.
pub fn candidates(
    db: &dyn Db,
    place: Place<'_>,
    body: &Body,
    spot: Spot,
    typed: &str,
    worst: Fit,
) -> Option<Vec<Candidate>> {
    let resolver = Resolver::at(db, place.id.scope(), place.order);
    let resolver = if body.is_part { resolver.in_group() } else { resolver };
    let mut outer = Vec::new();
    for namespace in NAMESPACES.into_iter().filter(|it| spot.may_take(*it)) {
        let visible = resolver.visible(namespace).into_iter();
        outer
            .extend(visible.filter(|it| Completions::matches(typed, it)).map(|it| (namespace, it)));
    }
    let all: IndexSet<_, FxBuildHasher> = body.mentions.iter().chain(&outer).copied().collect();
    let scope = resolver.resolve_all(&Vec::from_iter(all));

    let mut checker = Checker::new(db, place.item, true, Trust::Guessing);
    (checker.item, checker.body, checker.nodes) = (place.id, body, &body.nodes);
    (checker.facts, checker.outer) = (Facts::new(body.sites), Outer::of(&scope));
    checker.watch = Some(Box::new(Watch { spot, typed: typed.to_owned(), outer, sight: None }));
    checker.item(&body.item, &mut Holder::of_scope(Path::scope(place.id.scope())));

    let Watch { spot, sight, .. } = *checker.watch.take()?;
    let paths = Paths::new(db, place.id.scope(), place.order + 1);
    Some(Ranking { checker, paths, spot: &spot, typed, worst, found: Vec::new() }.rank(sight?))
}

impl Checker<'_> {
    /// Called for every expression and pattern.
    #[inline]
    pub(super) fn pass_site(&mut self, site: Site) {
        if let Some(mut watch) =
            self.watch.take_if(|it| it.spot.site == Some(site) && it.sight.is_none())
        {
            watch.sight =
                Some(self.look(&watch, watch.spot.namespaces, watch.spot.qualifier.as_deref()));
            self.watch = Some(watch);
        }
    }

    /// Called for every name that is looked up.
    #[inline]
    pub(super) fn pass_name(&mut self, namespace: Namespace, name: &LongName) {
        if let Some(mut watch) =
            self.watch.take_if(|it| it.sight.is_none() && name.last.name.contains(MARK))
        {
            let namespaces = [namespace, Namespace::Module];
            let count = if namespace == Namespace::Module { 1 } else { 2 };
            watch.sight = Some(self.look(&watch, &namespaces[..count], name.module.as_deref()));
            self.watch = Some(watch);
        }
    }

    /// Gives `(type a)`, which no member declares, something to refer to.
    pub(super) fn note_abstract_type(&mut self, name: Ident, path: Path) {
        if self.keeps_details
            && matches!(path.kind(), crate::types::PathKind::Local(_))
            && let Some(member) = self.solver.env.type_declaration(path)
        {
            self.note_target(name.site, super::Target::Declared(member, path));
        }
    }

    #[cold]
    fn look(
        &mut self,
        watch: &Watch,
        namespaces: &[Namespace],
        qualifier: Option<&ModulePath>,
    ) -> Sight {
        let module = qualifier.map(|it| self.module_path(it));
        let mut names: IndexSet<(Namespace, Name), FxBuildHasher> = IndexSet::default();
        let mut modules = Vec::from_iter(module.flatten());
        if module.is_none() {
            names.extend(&watch.outer);
            for &namespace in namespaces {
                names.extend(self.scope.names(namespace).map(|it| (namespace, it)));
            }
            modules.extend(self.scope.opens().iter().filter_map(|(_, open)| match open {
                Open::Module(module) => Some(*module),
                Open::Extension => None,
            }));
        }
        for module in modules {
            let ty = self.solver.env.module_type(module);
            names.extend(&self.solver.env.names_in(&ty).names);
        }
        names.retain(|(namespace, name)| {
            namespaces.contains(namespace) && is_offered(&watch.typed, name)
        });

        let mut visible = Vec::with_capacity(names.len());
        for (namespace, name) in names {
            let meaning = match module.flatten() {
                Some(module) => {
                    let member = self.solver.env.member(module, namespace, name).first();
                    member.map(|it| self.meaning(module, namespace, it))
                }
                None => self.search(namespace, name).into_iter().next(),
            };
            let is_polymorphic = matches!(meaning, Some(Meaning::Variable(id)) if self.solver.table.is_generic(self.scope[id].ty));
            visible.extend(meaning.map(|meaning| Visible {
                namespace,
                name,
                meaning,
                is_polymorphic,
            }));
        }
        let (level, equations) = (self.solver.table.level(), self.solver.equations.clone());
        Sight { names: visible, level, equations }
    }
}

/// Not operators, which are quicker typed than chosen; nor the names that a build makes up.
fn is_offered(typed: &str, name: &str) -> bool {
    let is_word = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && !name.contains(['/', '*', '+']);
    let is_internal = name.contains("__") || name.starts_with("Camlinternal");
    (is_word || matches!(name, "[]" | "()"))
        && name != "_"
        && !name.contains(MARK)
        && Completions::matches(typed, name)
        && (!is_internal || !typed.is_empty() && name.starts_with(typed))
}
