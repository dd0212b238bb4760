//! Runs of the checker on a body that no file has, for the actions that would write it.

use base::Db;
use hir::body::{Body, Site};

use super::{Place, Resolver, input_with};
use crate::{
    inference::{Checker, Input, ItemScope, Mode, ProblemKind, Resolution, Source, Speculation},
    types::{Declaration, Path, Reading, Scheme},
};

pub struct Rehearsal {
    /// Holes are none.
    pub errors: Vec<Site>,
    /// The patterns of the cases that nothing reaches. They are only known if there is no error.
    pub unreachable: Vec<Site>,
}

/// With `opened`, the names that would be unbound are looked for in that module.
pub fn rehearse(db: &dyn Db, place: Place<'_>, body: &Body, opened: Option<Path>) -> Rehearsal {
    let mut scope = scope_at(db, place, body);
    if let Some(module) = opened {
        let names = super::members::module_names(db, module, Reading::Likely);
        for &(namespace, name) in body.mentions.iter().filter(|it| names.names.contains(it)) {
            if scope.resolutions.iter().all(|it| (it.namespace, it.name) != (namespace, name)) {
                let source = Source::Module(module);
                scope.resolutions.push(Resolution { namespace, name, source, doubt: None });
            }
        }
    }
    let (errors, unreachable) = run(db, place, body, &scope).into_errors_and_unreachable();
    Rehearsal { errors, unreachable }
}

/// The type of the value that `body` defines, or its first problem.
pub fn value_in_place(
    db: &dyn Db,
    place: Place<'_>,
    body: &Body,
) -> Result<Scheme, Option<ProblemKind>> {
    let scope = scope_at(db, place, body);
    let inference = run(db, place, body, &scope).finish(None);
    let mut problems = inference.problems.into_iter().map(|it| it.kind);
    let is_in_the_way = |it: &ProblemKind| match it {
        ProblemKind::Hole => false,
        _ => it.is_error() || matches!(it, ProblemKind::Unseen(_)),
    };
    match (problems.find(is_in_the_way), inference.summary.exports.members().next()) {
        (None, Some(member)) if let Declaration::Value { scheme, .. } = &member.declaration => {
            Ok(scheme.clone())
        }
        (problem, _) => Err(problem),
    }
}

fn scope_at<'db>(db: &'db dyn Db, place: Place<'_>, body: &Body) -> ItemScope<'db> {
    let resolver = Resolver::at(db, place.id.scope(), place.order, Reading::Likely);
    let resolver = if body.is_part { resolver.in_group() } else { resolver };
    resolver.resolve_all(&body.mentions)
}

fn run<'db>(
    db: &'db dyn Db,
    place: Place<'db>,
    body: &'db Body,
    scope: &'db ItemScope<'db>,
) -> Checker<'db> {
    let input = Input { id: place.id, ..input_with(db, place.item, body, scope, Reading::Likely) };
    Checker::run(input, Mode::Summary, Speculation::Allowed)
}
