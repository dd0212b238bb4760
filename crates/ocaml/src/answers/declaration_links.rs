//! The definitions that must share a name: a signature's members and what it was matched with, and
//! the constructors and fields of `type t = u = ...` and those of `u`.

use base::{Db, DeclarationLink, File, Location, TextRange};
use hir::{
    Name, Placed, ScopeId,
    body::{Expr, ItemKind, ModuleExpr, ModuleTypeExpr, Namespace, Representation},
    file_items,
};
use ocaml_ty::{
    env::Env,
    inference::Target,
    queries::{self, Cutoff, details},
    types::{Head, Member, ModuleType, Origin, Owner, Path, Reading},
};
use project::{Interface, Unit};

use super::names::definition;

/// The implementation, then the declaration.
type Pair = (Origin, Origin);

pub fn declaration_links(db: &dyn Db, file: File, name: Name) -> Vec<DeclarationLink> {
    let (mut pairs, mut links) = (Vec::new(), Vec::new());
    for placed in &file_items(db, file).placed {
        let reexports = may_reexport(placed) && file.text(db)[placed.range].contains(&*name);
        if (reexports || may_match(placed))
            && let Some(details) = details(db, placed.item)
        {
            details.own.matched.iter().for_each(|(own, it)| add(&mut pairs, name, own, it));
            let mut env = queries::env(db, details.reading);
            for (_, target) in details.facts.targets().filter(|_| reexports) {
                if let Target::Declared(copy, _) = target
                    && copy.parts().any(|it| it.0 == name)
                {
                    env.own = details.own.clone();
                    original(&mut env, copy)
                        .iter()
                        .for_each(|it| add_parts(&mut pairs, name, it, copy));
                }
            }
        }
    }
    let context = project::context(db, file);
    let halves = match context.interface {
        Interface::File(interface) => Some((file, interface)),
        _ => context.implementation.map(|it| (it, file)),
    };
    if let Some((implementation, interface)) = halves {
        pairs.extend(interface_pairs(db, implementation, interface, name));
        if project::public_path(db, Unit::Source(interface)).last() == Some(&name) {
            let start = |file| Location { file, range: TextRange::default() };
            links.push(DeclarationLink {
                declaration: start(interface),
                implementation: start(implementation),
            });
        }
    }
    for (own, declared) in pairs {
        let ends = definition(db, Some(declared)).zip(definition(db, Some(own)));
        let link = ends
            .map(|(declaration, implementation)| DeclarationLink { declaration, implementation });
        links.extend(link.filter(|it| it.declaration != it.implementation && !links.contains(it)));
    }
    links
}

/// Whether checking an item may match a module with a signature.
fn may_match(placed: &Placed<'_>) -> bool {
    let nodes = &placed.lowered.body.nodes;
    let matches =
        |it: &ModuleExpr| matches!(it, ModuleExpr::Apply(..) | ModuleExpr::Constraint(..));
    nodes.modules.iter().any(matches)
        || nodes.module_types.iter().any(|it| matches!(it, ModuleTypeExpr::With(..)))
        || !nodes.modules.is_empty() && nodes.exprs.iter().any(|it| matches!(it, Expr::Pack(_)))
}

fn may_reexport(placed: &Placed<'_>) -> bool {
    let body = &placed.lowered.body;
    match &body.item.kind {
        ItemKind::Types { declarations, .. } => declarations
            .iter()
            .any(|it| it.manifest.is_some() && it.representation != Representation::Abstract),
        _ => !body.nodes.module_types.is_empty() || !body.nodes.modules.is_empty(),
    }
}

/// Matches only what could hold `name`, so that most of the implementation is never inferred.
#[salsa::tracked]
fn interface_pairs(db: &dyn Db, implementation: File, interface: File, name: Name) -> Vec<Pair> {
    let scope = ScopeId::file(implementation);
    let (root, mut solver) = (
        Path::scope(scope),
        queries::solver(db, Owner::Scope(scope), Cutoff::End, Reading::Likely),
    );
    let (members, _) = solver.env.members_in(&ModuleType::of_scope(ScopeId::file(interface)), root);
    for member in &members {
        let has_members = matches!(member.namespace(), Namespace::Module | Namespace::ModuleType);
        if has_members || member.name == name || member.parts().any(|it| it.0 == name) {
            solver.member_inclusion_errors(root, member);
        }
    }
    let mut pairs = Vec::new();
    solver.env.own.matched.iter().for_each(|(own, it)| add(&mut pairs, name, own, it));
    pairs
}

fn add(pairs: &mut Vec<Pair>, name: Name, own: &Member, declared: &Member) {
    if own.name == name {
        pairs.extend(own.origin.zip(declared.origin));
    }
    add_parts(pairs, name, own, declared);
}

fn add_parts(pairs: &mut Vec<Pair>, name: Name, own: &Member, declared: &Member) {
    let named =
        |member: &Member| Vec::from_iter(member.parts().filter(|it| it.0 == name).map(|it| it.1));
    pairs.extend(named(own).into_iter().zip(named(declared)).filter_map(|(own, it)| own.zip(it)));
}

/// `u`, for `type t = u = ...`.
fn original(env: &mut Env<'_>, copy: &Member) -> Option<Member> {
    let manifest = copy.as_type()?.manifest.as_ref()?;
    match manifest.shape(*manifest.roots().last()?) {
        infer::Shape::App(Head::Named(path), _) => env.type_declaration(path),
        _ => None,
    }
}
