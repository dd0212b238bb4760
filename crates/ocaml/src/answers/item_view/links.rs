//! From a type to the definitions of the named types in it.

use base::{Db, File, Location, TextRange, TextSize, TypeLink};
use hir::body::Namespace;
use infer::Ty;
use ocaml_ty::{
    inference::Target,
    queries,
    types::{Head, PREDEFINED, Path, PathKind},
};
use smallvec::SmallVec;

use super::ItemView;
use crate::answers::{hover::site_at, names::definition};

/// How many nodes of one type are searched.
const MAX_NODES: usize = 200;

pub fn type_definitions(db: &dyn Db, file: File, offset: TextSize) -> Option<Vec<Location>> {
    let (order, placed, site) = site_at(db, file, TextRange::empty(offset))?;
    let mut view = ItemView::new(db, placed, order)?;
    Some(match view.details.facts.target(site) {
        Target::Declared(member, _) | Target::Constructor(member, _)
            if member.as_type().is_some() =>
        {
            Vec::from_iter(definition(db, member.origin))
        }
        _ => view.links(db, view.known_type(site)?).into_iter().map(|it| it.definition).collect(),
    })
}

impl<'db> ItemView<'db> {
    /// The outermost first.
    pub fn links(&mut self, db: &'db dyn Db, ty: Ty) -> Vec<TypeLink> {
        let (mut nodes, mut named) = (SmallVec::<[Ty; 16]>::from_slice(&[ty]), Vec::new());
        for index in 0..MAX_NODES {
            let Some(&node) = nodes.get(index) else { break };
            nodes.extend(self.table.children(node));
            let name = match self.table.head(node) {
                Some(Head::Named(path)) if !is_predefined(path) => (Namespace::Type, path),
                Some(Head::Package(package)) => (Namespace::ModuleType, package.path),
                _ => continue,
            };
            named.extend((!named.contains(&name)).then_some(name));
        }
        named.into_iter().filter_map(|(namespace, path)| self.link(db, namespace, path)).collect()
    }

    fn link(&mut self, db: &'db dyn Db, namespace: Namespace, path: Path) -> Option<TypeLink> {
        let definition = (*self.linked.entry((namespace, path)).or_insert_with(|| {
            let mut env = queries::env(db, self.details.reading);
            if path.is_local() {
                env.own = self.details.own.clone();
            }
            definition(db, env.declaration(namespace, path).ok()?.origin)
        }))?;
        Some(TypeLink { name: self.paths.text(namespace, path), definition })
    }
}

fn is_predefined(path: Path) -> bool {
    matches!(path.kind(), PathKind::Dot(parent, _) if parent == PREDEFINED.root)
}
