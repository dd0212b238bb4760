//! The bidirectional checker.
//!
//! There are two queries to an item. [`interface`] is what others may know of it, and looks at no
//! body but that of a top-level `let`. [`infer`] checks all of it. So an edit inside a clause
//! checks that clause again and no other.
//!
//! An existential is opened as soon as a value has one: its variables become fresh ones, and its
//! constraint a fact. Flow typing adds facts too, and each proof is a goal under the facts so far.

mod annotations;
mod assignment;
mod blocks;
mod branches;
mod calls;
mod casts;
mod checker;
mod collections;
mod concatenation;
pub(crate) mod config;
mod coverage;
mod data;
pub(crate) mod declared;
mod definitions;
mod expressions;
mod flow;
mod functions;
mod instance;
mod kinds;
mod mappings;
pub(crate) mod names;
mod outcomes;
mod overloads;
mod patterns;
mod primitives;
pub(crate) mod problem;
pub(crate) mod record;
mod structs;
mod subtyping;
pub(crate) mod ty;

use crate::project::{program_of, scope};
use base::{Db, Settings, items::SourceMap};
use base::{
    File,
    chains::{self, Chain},
};

use self::{
    checker::Checker,
    coverage::{Case, Coverage},
    declared::Interface,
    record::{Findings, Inference},
};
use crate::{
    items::{
        hir::{Definition, Hir},
        lower,
    },
    logic::Solvers,
    project::{Lookup, Unit, fixities, function_clauses},
};

/// The option that picks solvers: `built-in` for that one alone, or `audit` to put every proof to
/// z3 as well. Otherwise z3, if it is on `PATH`, gets what the built-in solver cannot decide.
const SOLVER_OPTION: &str = "sail.solver";
const SOLVER_VARIABLE: &str = "HINDSIGHT_SAIL_SOLVER";

#[salsa::tracked]
pub(crate) fn solvers(db: &dyn Db) -> Solvers {
    let settings = Settings::get(db);
    let choice =
        settings.options(db).get(SOLVER_OPTION).or(settings.environment(db).get(SOLVER_VARIABLE));
    let choice = choice.map(String::as_str);
    let installed = || base::programs::on_path(db, "z3").find(|it| it.may_run).map(|it| it.path);
    let z3 = if choice == Some("built-in") { None } else { installed() };
    Solvers { z3, audits: choice == Some("audit") }
}

#[salsa::tracked(no_eq)]
fn lowered<'db>(db: &'db dyn Db, unit: Unit<'db>) -> (std::sync::Arc<Hir>, SourceMap) {
    let (hir, map) = lower(unit.item(db).syntax(db), fixities(db, unit.program(db)));
    (hir.into(), map)
}

/// Unchanged by an edit to layout or comments.
#[salsa::tracked(returns(deref))]
pub(crate) fn hir<'db>(db: &'db dyn Db, unit: Unit<'db>) -> std::sync::Arc<Hir> {
    lowered(db, unit).0.clone()
}

pub(crate) fn source_map<'db>(db: &'db dyn Db, unit: Unit<'db>) -> &'db SourceMap {
    &lowered(db, unit).1
}

#[salsa::tracked]
pub(crate) fn interface<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Interface {
    let _depth = chains::enter::<ProgramOrder>(db, unit);
    if matches!(hir(db, unit).definition, Definition::Let(..)) {
        return infer(db, unit).bound.clone();
    }
    Checker::without_proofs(db, unit).declare()
}

#[salsa::tracked(no_eq)]
pub(crate) fn infer<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Inference {
    Checker::new(db, unit).item()
}

/// What diagnostics need. Of a closed file only this is kept, since the types of all its
/// expressions take far more memory than its text.
#[salsa::tracked]
pub(crate) fn findings<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Findings {
    if unit.item(db).file(db).is_open(db) || matches!(hir(db, unit).definition, Definition::Let(..))
    {
        return infer(db, unit).findings();
    }
    Checker::new(db, unit).item().findings()
}

#[salsa::tracked]
fn clause_case<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Option<Case> {
    Checker::without_proofs(db, unit).clause_case()
}

/// Of the scattered function that `last` is the last clause of. Nothing if a pattern is wrong.
#[salsa::tracked]
pub(crate) fn scattered_coverage<'db>(db: &'db dyn Db, last: Unit<'db>) -> Option<Coverage> {
    let Definition::Function { clauses, .. } = &hir(db, last).definition else { return None };
    let all = function_clauses(db, Lookup::new(db, last, clauses.first()?.name.it));
    Checker::new(db, last).cover_clauses(all)
}

/// The interface of a `let` or a type needs those that it mentions. A root stands for its program.
struct ProgramOrder;

impl Chain for ProgramOrder {
    type Item<'db> = Unit<'db>;

    fn file(db: &dyn Db, item: Unit<'_>) -> Option<File> {
        let program = item.program(db);
        program.roots(db).iter().copied().find(|it| program_of(db, *it) == program)
    }

    fn len(db: &dyn Db, file: File) -> usize {
        scope(db, program_of(db, file)).order.len()
    }

    fn position<'db>(db: &'db dyn Db, file: File, item: Unit<'db>) -> usize {
        scope(db, program_of(db, file)).position(item.item(db)).unwrap_or_default()
    }

    fn visit(db: &dyn Db, file: File, position: usize) {
        if let Some(unit) = scope(db, program_of(db, file)).order.get(position) {
            interface(db, *unit);
        }
    }
}
