//! The values in reach that have some type, or nearly.
//!
//! Labels and optional parameters do not count, and the parameters may come in any order. First
//! come the values that have just that type, then those that are more general, as `List.length` is
//! for `int list -> int`, and last those that are less so.

use base::{Db, File, TextSize, TypeMatch};
use hir::{
    ItemId, Name, Order, ScopeId,
    body::{Label, Namespace},
    file_items, lower,
};
use infer::Ty;
use ocaml_syntax::SourceKind;
use ocaml_ty::{
    inference::{ProblemKind, Source},
    print::value_name,
    queries::{self, Place, Resolver, exports},
    solver::{Solver, UnificationMode},
    types::{Declaration, Head, LocalKind, Member, Reading, Scheme, Table},
};
use project::Unit;
use rustc_hash::FxHashSet;

use super::{modules_in_reach::modules_in_reach, names::definition};

/// With more parameters, only their own order is tried.
const MAX_PERMUTED: usize = 5;
/// Of modules within modules, as `Base.List.Assoc`.
const DEPTH: usize = 3;

pub fn search(
    db: &dyn Db,
    file: File,
    offset: TextSize,
    query: &str,
    limit: usize,
) -> Result<Vec<TypeMatch>, String> {
    let placed = &file_items(db, file).placed;
    let order = placed.partition_point(|it| it.range.end() <= offset) as Order;
    let around = placed.get(order as usize).filter(|it| it.range.contains(offset));
    let scope = around.map_or(ScopeId::file(file), |it| it.item.id(db).scope());
    let query = type_of(db, scope, order, query)?;

    let mut printer = queries::printer(db, scope, order, Reading::Likely);
    let wanted = printer.solver.instance(&query)[0];
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for (name, member) in values(db, scope, order) {
        db.unwind_if_revision_cancelled();
        let Declaration::Value { scheme, .. } = &member.declaration else { continue };
        if scheme.heads().any(|it| matches!(it, Head::Unknown(_))) {
            continue;
        }
        let own = printer.solver.instance(scheme)[0];
        // One declaration of a functor's result is another value in each application.
        if let Some(distance) = distance(&mut printer.solver, wanted, own)
            && seen.insert((member.origin, printer.types().whole(own).one_line()))
        {
            let is_deprecated = member.origin.is_some_and(|it| it.has_alert);
            found.push((
                (distance, is_deprecated, name.matches('.').count(), name.len()),
                name,
                own,
                member.origin,
            ));
        }
    }
    found.sort_by(|one, other| (&one.0, &one.1).cmp(&(&other.0, &other.1)));
    let present = |(_, name, ty, origin)| TypeMatch {
        name,
        ty: printer.types().whole(ty).one_line(),
        definition: definition(db, origin),
    };
    Ok(found.into_iter().take(limit).map(present).collect())
}

/// What `query` means as a type at a place.
fn type_of(db: &dyn Db, scope: ScopeId, order: Order, query: &str) -> Result<Scheme, String> {
    let (file, no_type) = (scope.source(), || "That is not a type.".to_owned());
    let parse =
        ocaml_syntax::parse(&format!("let query : ({query}\n) = _"), SourceKind::Implementation);
    let dialect = hir::dialect_of(db, file);
    let ([only], []) = (&lower::top_level(&parse, dialect)[..], &parse.errors[..]) else {
        return Err(no_type());
    };
    // The checker needs some real item beside it, which an empty file lacks.
    let standard = || match project::standard_unit(db, file, "Stdlib".into())? {
        Unit::Source(it) => file_items(db, it).placed.first(),
        _ => None,
    };
    let item = file_items(db, file).placed.last().or_else(standard).ok_or_else(no_type)?.item;
    let place = Place { item, id: ItemId::detached(scope), order };
    queries::value_in_place(db, place, &lower::lower(&only.green, dialect).body).map_err(
        |problem| match problem {
            Some(ProblemKind::Unbound(unbound)) => {
                format!("`{}` is not in scope here.", unbound.name)
            }
            Some(ProblemKind::TypeArity { name, expected, .. }) => {
                format!(
                    "`{name}` takes {expected} type argument{}.",
                    if expected == 1 { "" } else { "s" }
                )
            }
            Some(ProblemKind::Unseen(_)) => {
                "That type is from a module that cannot be seen.".to_owned()
            }
            _ => no_type(),
        },
    )
}

/// Each with its spelling at the place. Those without a qualifier come first.
fn values(db: &dyn Db, scope: ScopeId, order: Order) -> Vec<(String, Member)> {
    let (resolver, mut env) =
        (Resolver::at(db, scope, order, Reading::Likely), queries::env(db, Reading::Likely));
    let mut names: Vec<Name> = resolver.visible(Namespace::Value);
    names.sort();
    names.dedup();
    let mut all = Vec::new();
    for name in names {
        let mut meanings = Vec::new();
        resolver.resolve(Namespace::Value, name, &mut meanings);
        let member = match meanings.first().map(|it| it.source) {
            Some(Source::Item(item)) => exports(db, item, Reading::Likely)
                .members()
                .rfind(|it| it.declares(Namespace::Value, name))
                .cloned(),
            Some(Source::Module(module)) => env.member(module, Namespace::Value, name).first(),
            _ => None,
        };
        all.extend(member.map(|it| (value_name(name), it)));
    }
    for (spelling, module) in modules_in_reach(db, &resolver, &mut env, DEPTH) {
        db.unwind_if_revision_cancelled();
        let ty = env.module_type(module);
        let members = env.members_in(&ty, module).0.into_iter();
        let values = members.filter(|it| it.namespace() == Namespace::Value && !it.is_hidden());
        all.extend(values.map(|it| (format!("{spelling}.{}", value_name(it.name)), it)));
    }
    all
}

/// The smaller, the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    is_less_general: bool,
    differences: usize,
}

fn distance(solver: &mut Solver, wanted: Ty, own: Ty) -> Option<Distance> {
    let (asked, result, _) = parameters(&solver.table, wanted);
    let (given, own_result, labels) = parameters(&solver.table, own);
    if asked.len() != given.len() {
        return None;
    }
    let [asked_variables, own_variables] = [wanted, own].map(|it| variables(solver, &[it]));
    // What returns any type at all, as `failwith` does, would be found by every search.
    let own_result = solver.table.root(own_result);
    let returns_anything =
        solver.table.is_var(own_result) && !variables(solver, &given).contains(&own_result);
    [false, true].into_iter().find_map(|is_less_general| {
        solver.probe(|solver| {
            let mut fixed = Vec::new();
            for &variable in asked_variables.iter().filter(|_| !is_less_general) {
                let path = solver.local(LocalKind::Type, "a".into());
                fixed.push(solver.named(path, &[]));
                solver.table.link(variable, fixed[fixed.len() - 1]);
            }
            solver.unify(own_result, result, UnificationMode::Type).ok()?;
            let moved = assign(solver, &asked, &given)?;
            let [own, asked] =
                [&own_variables, &asked_variables].map(|it| specialised(&solver.table, it, &fixed));
            let is_by_chance =
                returns_anything && own + asked > 0 || is_less_general && own > 0 && asked > 0;
            (!is_by_chance).then_some(Distance {
                is_less_general,
                differences: 2 * (own + asked) + moved + labels,
            })
        })
    })
}

/// Those that are not optional, the result, and how many of them all have labels.
fn parameters(table: &Table, mut ty: Ty) -> (Vec<Ty>, Ty, usize) {
    let (mut all, mut labels, mut seen) = (Vec::new(), 0, FxHashSet::default());
    while let Some(Head::Arrow(label)) = table.head(ty)
        && seen.insert(table.root(ty))
    {
        let parts = table.children(ty);
        all.extend((!label.is_optional()).then_some(parts[0]));
        labels += usize::from(label != Label::None);
        ty = parts[1];
    }
    (all, ty, labels)
}

fn variables(solver: &mut Solver, types: &[Ty]) -> Vec<Ty> {
    let mut all = solver.table.reachable(types);
    all.retain(|it| solver.table.is_var(*it));
    all
}

/// Unifies each of `asked` with one of `given`, and says how many were not next in line.
fn assign(solver: &mut Solver, asked: &[Ty], given: &[Ty]) -> Option<usize> {
    let Some((first, rest)) = asked.split_first() else { return Some(0) };
    let choices = if given.len() > MAX_PERMUTED { 1 } else { given.len() };
    (0..choices).find_map(|index| {
        let attempt = solver.attempt(|solver| {
            solver.unify(given[index], *first, UnificationMode::Type).map_err(drop)?;
            assign(solver, rest, &[&given[..index], &given[index + 1..]].concat()).ok_or(())
        });
        Some(attempt.ok()? + usize::from(index > 0))
    })
}

/// How many of `variables` now stand for more than a variable of their own. The `fixed` types count
/// as variables.
fn specialised(table: &Table, variables: &[Ty], fixed: &[Ty]) -> usize {
    let is_variable =
        |ty: &Ty| table.is_var(*ty) || fixed.iter().any(|it| table.head(*it) == table.head(*ty));
    let kept: FxHashSet<Ty> =
        variables.iter().map(|it| table.root(*it)).filter(is_variable).collect();
    variables.len() - kept.len()
}
