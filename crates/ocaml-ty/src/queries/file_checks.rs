//! What can only be checked of a file as a whole. It depends on the items' exports alone, so typing
//! in a body does not rerun it.

use base::{Db, File};
use hir::{ScopeId, item_tree};
use project::Interface;

use super::{Cutoff, exports, members::scope_members, solver};
use crate::{
    env::Shape,
    inference::{problem::Limit, warnings::Use},
    solver::{ExportProblem, Solver, inclusion::InclusionError},
    types::{Declaration, Head, Member, ModuleType, Owner, Path, Reading},
};

#[derive(Default)]
pub struct FileProblems {
    pub exports: Vec<ExportProblem>,
    /// What the file lacks to match its interface.
    pub errors: Vec<InclusionError>,
    /// The values whose types stay weak, where no interface can solve them.
    pub weak: Vec<Member>,
    pub limit: Option<Limit>,
    /// What the interface uses of the file. `None` if we cannot tell, or there is no interface.
    pub exported: Option<Vec<Use>>,
}

impl FileProblems {
    pub fn is_empty(&self) -> bool {
        self.exports.is_empty()
            && self.errors.is_empty()
            && self.weak.is_empty()
            && self.limit.is_none()
    }
}

#[salsa::tracked(no_eq)]
pub fn file_problems(db: &dyn Db, file: File) -> FileProblems {
    let (tree, context) = (item_tree(db, file), project::context(db, file));
    let untidy = tree.scopes().filter(|(_, scope)| scope.needs_tidying);
    let mut problems = FileProblems::default();
    for (id, scope) in untidy {
        // A toplevel may define a name again, and a preprocessor may choose between two.
        let may_repeat =
            context.is_script && id.owner().is_none() || scope.first_extension.is_some();
        let found = scope_members(db, id, Reading::Certain).problems.iter();
        problems.exports.extend(
            found
                .filter(|it| !(may_repeat && matches!(it, ExportProblem::Duplicate { .. })))
                .cloned(),
        );
    }
    let (root, mut solver) = (
        Path::scope(ScopeId::file(file)),
        solver(db, Owner::Scope(ScopeId::file(file)), Cutoff::End, Reading::Certain),
    );
    match context.interface {
        Interface::File(interface) if interface.contents(db).is_ok() => {
            problems.errors = inclusion_errors(db, &mut solver, file, interface);
            let items = &item_tree(db, interface).items;
            let is_whole =
                items.iter().all(|it| it.header.extends.is_none() && !it.item.body(db).broken);
            if is_whole && problems.errors.is_empty() && !solver.env.encountered.unseen {
                let matched = solver.env.own.matched.iter();
                problems.exported =
                    Some(matched.flat_map(|it| Use::of_match(&it.0, &it.1)).collect());
            }
        }
        Interface::Empty => problems.exported = Some(Vec::new()),
        Interface::None
            if !context.is_script
                // What a preprocessor adds may solve them.
                && tree.scopes().all(|(_, scope)| scope.first_extension.is_none())
                && tree.items.iter().any(|it| exports(db, it.item, Reading::Certain).has_weak) =>
        {
            find_weak(
                &mut solver,
                &ModuleType::of_scope(ScopeId::file(file)),
                root,
                &mut problems.weak,
            );
        }
        _ => {}
    }
    problems.limit = Limit::reached_by(&solver);
    problems
}

/// What `file` lacks to match its interface.
pub(super) fn inclusion_errors(
    db: &dyn Db,
    solver: &mut Solver<'_>,
    file: File,
    interface: File,
) -> Vec<InclusionError> {
    let flags = &project::context(db, file).flags;
    solver.rectypes = flags.rectypes;
    solver.nolabels = flags.nolabels;
    let required = ModuleType::of_scope(ScopeId::file(interface));
    solver.inclusion_errors_at(Path::scope(ScopeId::file(file)), &required)
}

fn find_weak(solver: &mut Solver<'_>, ty: &ModuleType, at: Path, found: &mut Vec<Member>) {
    for member in solver.env.members_in(ty, at).0 {
        let scheme = match &member.declaration {
            Declaration::Value { scheme, .. } => scheme,
            Declaration::Class(class) => &class.scheme,
            Declaration::Module(
                inner @ (ModuleType::Signature(_)
                | ModuleType::Strengthened { .. }
                | ModuleType::Functor(_)),
            ) => {
                match solver.env.shape(inner) {
                    Shape::Functor(functor) => {
                        let result = solver.module(
                            crate::types::LocalKind::Inside,
                            member.name,
                            functor.result.clone(),
                        );
                        find_weak(solver, &functor.result, result, found);
                    }
                    _ => find_weak(solver, inner, at.dot(member.key), found),
                }
                continue;
            }
            _ => continue,
        };
        if scheme.heads().any(|it| matches!(it, Head::Weak(_))) {
            let roots = solver.instance(scheme);
            let unsolved = solver.weak_names();
            if solver.table.reachable(&roots).iter().any(|it| unsolved.contains_key(it)) {
                found.push(member);
            }
        }
    }
}
