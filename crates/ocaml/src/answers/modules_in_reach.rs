//! The modules whose members a file could name.

use base::{Db, File};
use hir::body::Namespace;
use ocaml_ty::{
    env::Env,
    print::NameScope,
    queries::{Resolver, cycles},
    types::{Path, PathKind},
};
use rustc_hash::FxHashSet;

/// Libraries that alias each other's modules could make no end of them.
const MAX_MODULES: usize = 5_000;

/// Each once, with its shortest spelling of at most `depth` names. The shortest come first.
pub fn modules_in_reach(
    db: &dyn Db,
    resolver: &Resolver,
    env: &mut Env,
    depth: usize,
) -> Vec<(String, Path)> {
    let outermost = resolver.visible(Namespace::Module).into_iter();
    let mut level: Vec<(String, Path)> = outermost
        .filter(|it| is_public(it))
        .filter_map(|it| Some((it.to_string(), resolver.lookup(Namespace::Module, it)?)))
        .collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for deeper in (0..depth).rev() {
        level.sort_by(|one, other| (one.0.len(), &one.0).cmp(&(other.0.len(), &other.0)));
        for (name, module) in std::mem::take(&mut level).into_iter().take(MAX_MODULES) {
            db.unwind_if_revision_cancelled();
            let module = env.canonical(module);
            if module == Path::scope(hir::ScopeId::file(resolver.file())) || !seen.insert(module) {
                continue;
            }
            if deeper > 0 {
                let ty = env.module_type(module);
                let names = env.names_in(&ty);
                let inner =
                    names.names.iter().filter(|it| it.0 == Namespace::Module && is_public(&it.1));
                level.extend(inner.map(|(_, it)| (format!("{name}.{it}"), module.dot(*it))));
            }
            found.push((name, module));
        }
    }
    found
}

/// Not the names that a build or the checker makes up.
fn is_public(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
        && !name.contains("__")
        && !name.contains('/')
        && !name.starts_with("Camlinternal")
}

/// Whether to name `module` in `file` could make a cycle of dependencies.
pub fn leads_back(db: &dyn Db, file: File, module: Path) -> bool {
    module.any(&|part| match part.kind() {
        PathKind::Scope(scope) if scope.source() != file => {
            cycles::may_lead_back(db, file, scope.source())
        }
        _ => false,
    })
}
