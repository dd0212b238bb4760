//! [`base::chains`] for interfaces, since that of a `let` or a type needs those that it mentions.

use base::{
    Db,
    chains::{self, Link},
};

use super::interface;
use crate::project::{Program, Unit, program_of, scope};

/// Call it before anything else that the interface of `unit` asks for.
pub(super) fn enter<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Link {
    let link = Link::enter();
    if is_long(db, unit.program(db)) || link.is_deep() {
        declare_before(db, unit);
    }
    link
}

#[salsa::tracked(returns(copy))]
fn is_long<'db>(db: &'db dyn Db, program: Program<'db>) -> bool {
    chains::is_too_long_to_verify(scope(db, program).order.len())
}

/// A query, so that an item that moves is not declared again.
#[salsa::tracked(returns(copy))]
fn declare_before<'db>(db: &'db dyn Db, unit: Unit<'db>) {
    let program = unit.program(db);
    // A visit knows only a file, so one must stand for the program.
    let Some(&root) = program.roots(db).iter().find(|it| program_of(db, **it) == program) else {
        return;
    };
    let position = scope(db, program).position(unit.item(db)).unwrap_or_default();
    chains::visit_before(db, root, position, |db, root, position| {
        let program = program_of(db, root);
        let item = scope(db, program).order.get(position);
        _ = item.map(|it| interface(db, Unit::new(db, program, *it)));
    });
}
