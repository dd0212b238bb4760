//! Which item has solved a weak variable, and whether that item is in sight.

use base::{Db, File};
use hir::{Item, Order, ScopeId, item_tree};
use infer::Level;
use project::{Interface, context};

use super::{
    groups::{is_generalized, solvers_through},
    solver, weak_solutions,
};
use crate::{
    env::WeakState,
    types::{Declaration, Head, Member, ModuleType, Owner, Path, Reading, Scheme, WeakId},
};

/// Whose solutions of weak variables are in sight. Those of other files are all seen.
#[derive(Clone, Copy)]
pub enum Cutoff<'db> {
    Before(Item<'db>),
    Until(File, Order),
    End,
    /// Also what a file's interface says of the variables that no item solves. Those that a
    /// recursive group generalised are weak no longer.
    Sealed,
}

pub(super) fn state<'db>(
    db: &'db dyn Db,
    id: WeakId,
    cutoff: Cutoff<'db>,
    reading: Reading,
) -> WeakState {
    let own = id.owner().source();
    let at_end = || solution_until(db, id, own, item_tree(db, own).end(), reading);
    let solution = match cutoff {
        Cutoff::Before(item) => solution_before(db, item, id, reading).clone(),
        Cutoff::Until(file, end) => solution_until(db, id, file, end, reading),
        Cutoff::End => at_end(),
        Cutoff::Sealed if is_generalized(db, id, reading) => return WeakState::Generalized,
        Cutoff::Sealed => at_end().or_else(|| {
            let mut solved = solved_by_interface(db, own, reading).iter();
            solved.find(|it| it.0 == id).map(|it| it.1.clone())
        }),
    };
    solution.map_or(WeakState::Unsolved, WeakState::Solved)
}

#[salsa::tracked(cycle_result = unsolved)]
fn solution_before<'db>(
    db: &'db dyn Db,
    item: Item<'db>,
    weak: WeakId,
    reading: Reading,
) -> Option<Scheme> {
    let id = item.id(db);
    solution_until(db, weak, id.source(), item_tree(db, id.source()).order(id)?, reading)
}

fn unsolved<'db>(
    _: &'db dyn Db,
    _: salsa::Id,
    _: Item<'db>,
    _: WeakId,
    _: Reading,
) -> Option<Scheme> {
    None
}

#[salsa::tracked]
fn solved_by_interface(db: &dyn Db, file: File, reading: Reading) -> Vec<(WeakId, Scheme)> {
    let (Interface::File(interface), Some(last)) =
        (context(db, file).interface, item_tree(db, file).items.last())
    else {
        return Vec::new();
    };
    let mut solver = solver(db, Owner::Scope(ScopeId::file(file)), Cutoff::End, reading);
    solver.inclusion_errors_at(
        Path::scope(ScopeId::file(file)),
        &ModuleType::of_scope(ScopeId::file(interface)),
    );
    solver.finish(last.id, &mut []).0
}

fn solution_until(
    db: &dyn Db,
    weak: WeakId,
    file: File,
    end: Order,
    reading: Reading,
) -> Option<Scheme> {
    let tree = item_tree(db, weak.owner().source());
    let end = if weak.owner().source() == file { end } else { tree.end() };
    let owner = tree.order(weak.owner())?;
    let solution_by = |order| {
        let solved = &weak_solutions(db, tree.at(order).item, reading).solved;
        solved.iter().find(|(id, _)| *id == weak).map(|(_, scheme)| scheme.clone())
    };
    let mut order = tree.group(owner).map_or(owner + 1, |it| it.start);
    while order < end {
        let next = tree.after(order).min(end);
        let solution = if next == order + 1 {
            solution_by(order)
        } else {
            let solvers = solvers_through(db, tree.at(next - 1).item, reading);
            solvers.get(&weak).and_then(|index| solution_by(order + index))
        };
        if solution.is_some() {
            return solution;
        }
        order = next;
    }
    None
}

/// `member` with the solutions of the items of `file` before `end` filled in.
pub(super) fn with_weak_solutions(
    db: &dyn Db,
    member: &Member,
    file: File,
    end: Order,
    reading: Reading,
) -> Member {
    let scheme = match &member.declaration {
        Declaration::Value { scheme, .. } => scheme,
        Declaration::Class(class) => &class.scheme,
        _ => return member.clone(),
    };
    if !scheme.heads().any(|head| matches!(head, Head::Weak(_))) {
        return member.clone();
    }
    let mut solver = solver(db, Owner::Scratch, Cutoff::Until(file, end), reading);
    member.with(member.declaration.map_schemes(&mut |scheme| {
        let roots = solver.instance_at(scheme, Level::GENERIC);
        let mut names = solver.weak_names();
        solver.freeze_weak(&roots, &mut names, None)
    }))
}
