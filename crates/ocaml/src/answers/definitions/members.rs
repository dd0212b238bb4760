//! From a member of a module to its definition in the structure behind that module: past
//! signatures and interfaces, through `include`, and into the body of a functor.

use base::{Db, File, Location, TextRange, TextSize};
use hir::{
    Name, Placed, ScopeId,
    body::{ItemKind, ModuleExpr, ModuleId, Namespace, Site},
    item_tree, nested_scope, source_kind,
};
use ocaml_syntax::{SourceKind, SyntaxKind as K};
use ocaml_ty::{
    env::Env,
    inference::{Details, Source, Target},
    queries::{self, Resolver, details, exports},
    types::{Member, ModuleType, Origin, Path, PathKind, Reading},
};

use crate::answers::{ancestors, hover::site_at, names};

/// Modules that depend on each other could lead on for ever.
const MAX_STEPS: u32 = 200;

pub fn definition(db: &dyn Db, file: File, offset: TextSize) -> Option<Location> {
    let (_, placed, site) = site_at(db, file, TextRange::empty(offset))?;
    let details = details(db, placed.item)?;
    let target = details.facts.target(site);
    let namespace = match target {
        // An alias of a file leads to that file.
        Target::Declared(member, _) if matches!(member.as_module(), Some(ModuleType::Alias(_))) => {
            return None;
        }
        Target::Value(member) | Target::Declared(member, _) => member.namespace(),
        Target::Constructor(..) => Namespace::Constructor,
        Target::Field(..) => Namespace::Field,
        _ => return None,
    };
    let (name, declared) = target.declaration()?;
    let mut search = Search { db, env: queries::env(db, Reading::Likely), steps: 0 };
    search.env.own = details.own.clone();
    let module =
        modules_at(db, placed, details, site, (namespace, name)).into_iter().find(|it| {
            let found = search.env.member(*it, namespace, name).members;
            found.iter().any(|it| origin_of(it, namespace, name) == declared)
        })?;
    let scope = search.structure(module)?;
    names::definition(db, search.member(scope, namespace, name))
}

/// The modules that the name at `site` may be taken from, the likeliest first.
fn modules_at(
    db: &dyn Db,
    placed: &Placed<'_>,
    details: &Details,
    site: Site,
    (namespace, name): (Namespace, Name),
) -> Vec<Path> {
    let (file, start) = (placed.item.id(db).source(), placed.range_of(site).start());
    let module_ending_at = |end: TextSize| {
        let sites = (0..placed.lowered.body.sites).map(Site);
        let mut sites = sites.filter(|it| placed.range_of(*it).end() == end);
        sites.find_map(|it| module_of(details.facts.target(it)))
    };
    let before = file.text(db)[..start.into()].trim_end_matches(['(', ' ']);
    if let Some(qualifier) =
        before.strip_suffix('.').and_then(|it| module_ending_at(TextSize::of(it)))
    {
        return vec![qualifier];
    }
    let opened = ancestors(db, file, start).into_iter().filter_map(|it| match it.kind() {
        K::OpenExpr | K::OpenPat => it.child(K::Path),
        K::LetItemExpr => it.child(K::OpenItem)?.child(K::Path),
        _ => None,
    });
    let mut modules: Vec<Path> =
        opened.filter_map(|it| module_ending_at(it.range().end())).collect();
    let mut meanings = Vec::new();
    Resolver::of(db, placed.item, Reading::Likely).resolve(namespace, name, &mut meanings);
    modules.extend(meanings.iter().filter_map(|it| match it.source {
        Source::Module(module) => Some(module),
        _ => None,
    }));
    modules
}

fn module_of(target: &Target) -> Option<Path> {
    match target {
        Target::Declared(member, path) if member.as_module().is_some() => Some(*path),
        Target::Module(path) => Some(*path),
        _ => None,
    }
}

fn origin_of(member: &Member, namespace: Namespace, name: Name) -> Option<Origin> {
    match namespace {
        Namespace::Constructor | Namespace::Field => member.parts().find(|it| it.0 == name)?.1,
        _ => member.origin,
    }
}

struct Search<'db> {
    db: &'db dyn Db,
    env: Env<'db>,
    steps: u32,
}

impl Search<'_> {
    /// The items of the module at a path; of a functor, those of its body. `None` for a functor's
    /// parameter, and for what has no source.
    fn structure(&mut self, module: Path) -> Option<ScopeId> {
        self.steps = Some(self.steps + 1).filter(|it| *it < MAX_STEPS)?;
        match self.env.canonical(module).kind() {
            PathKind::Scope(scope)
                if source_kind(self.db, scope.source()) == SourceKind::Interface =>
            {
                let implementation = project::context(self.db, scope.source()).implementation;
                implementation.filter(|_| scope.owner().is_none()).map(ScopeId::file)
            }
            PathKind::Scope(scope) => Some(scope),
            PathKind::Apply(functor, _) => self.structure(functor),
            PathKind::Dot(parent, key) => {
                let scope = self.structure(parent)?;
                let tree = item_tree(self.db, scope.source());
                // What an `include` brings is in a hidden module, which has a key but no name.
                let own = tree.scope(scope)?.definitions(Namespace::Module, key).last();
                let id = match own.filter(|_| key.contains(['/', '%'])) {
                    Some(hidden) => tree.at(hidden.order).id,
                    None => self.member(scope, Namespace::Module, key)?.item,
                };
                let tree = item_tree(self.db, id.source());
                self.structure_of_item(tree.at(tree.order(id)?).item)
            }
            _ => None,
        }
    }

    fn structure_of_item(&mut self, item: hir::Item) -> Option<ScopeId> {
        match item.body(self.db).item.kind {
            ItemKind::Module(_, module) | ItemKind::Include(module) | ItemKind::Open(module) => {
                self.structure_of(item, module)
            }
            _ => None,
        }
    }

    fn structure_of(&mut self, item: hir::Item, module: ModuleId) -> Option<ScopeId> {
        let body = item.body(self.db);
        match &body.nodes[module] {
            ModuleExpr::Nested(number) => Some(nested_scope(item.id(self.db), body, *number)),
            ModuleExpr::Constraint(inner, _)
            | ModuleExpr::Functor(_, inner)
            | ModuleExpr::Apply(inner, _) => self.structure_of(item, *inner),
            ModuleExpr::Path(path) => {
                self.structure(module_of(details(self.db, item)?.facts.target(path.site()))?)
            }
            _ => None,
        }
    }

    /// The last definition of a name in a structure.
    fn member(&mut self, scope: ScopeId, namespace: Namespace, name: Name) -> Option<Origin> {
        self.steps = Some(self.steps + 1).filter(|it| *it < MAX_STEPS)?;
        let tree = item_tree(self.db, scope.source());
        for entry in tree.scope(scope)?.items.iter().rev().map(|it| tree.at(*it)) {
            if entry.header.declares.contains(&(namespace, name)) {
                let mut members = exports(self.db, entry.item, Reading::Likely).members();
                return origin_of(
                    members.rfind(|it| it.declares(namespace, name))?,
                    namespace,
                    name,
                );
            }
            if entry.header.includes
                && let Some(included) = exports(self.db, entry.item, Reading::Likely).opened()
                && let Some(declared) = self.env.member(included, namespace, name).first()
            {
                let own = self
                    .structure_of_item(entry.item)
                    .and_then(|it| self.member(it, namespace, name));
                return own.or(origin_of(&declared, namespace, name));
            }
        }
        None
    }
}
