//! The shortest way to write a path at some place.

use base::{Db, File};
use rustc_hash::FxHashMap;

use crate::{
    Name,
    env::{
        Env,
        resolve::{Resolver, Source},
    },
    inference::exports,
    items::{ANONYMOUS, Order, ScopeId, TEMPORARY, hir::Namespace},
    project::{self, Unit},
    types::{Head, LocalKind, Member, Path, PathKind, WeakId},
};

pub struct Paths<'db> {
    env: Env<'db>,
    file: File,
    resolver: Resolver<'db>,
    /// Each with whether it can be written there at all.
    known: FxHashMap<(Namespace, Path), (String, bool)>,
    /// The names that a signature being printed has declared so far.
    pub(super) shadowed: Vec<(Namespace, Name)>,
    /// Every path that was asked for.
    pub(super) printed: Vec<Path>,
    /// The weak variables in order of appearance, which numbers them.
    weak: Vec<WeakId>,
}

impl<'db> Paths<'db> {
    pub fn new(db: &'db dyn Db, scope: ScopeId, order: Order) -> Self {
        let (known, shadowed, printed, weak) = Default::default();
        Paths {
            env: Env::new(db),
            file: scope.source(),
            resolver: Resolver::at(db, scope, order),
            known,
            shadowed,
            printed,
            weak,
        }
    }

    pub fn resolver(&self) -> &Resolver<'db> {
        &self.resolver
    }

    pub(super) fn weak_number(&mut self, id: WeakId) -> usize {
        if !self.weak.contains(&id) {
            self.weak.push(id);
        }
        self.weak.iter().take_while(|it| **it != id).count() + 1
    }

    pub fn shadow(&mut self, namespace: Namespace, name: Name) {
        self.shadowed.push((namespace, name));
        self.known.clear();
    }

    pub fn text(&mut self, namespace: Namespace, path: Path) -> String {
        self.spelling(namespace, path).0
    }

    /// The text, and whether the compiler would read it as this path.
    pub fn spelling(&mut self, namespace: Namespace, path: Path) -> (String, bool) {
        self.printed.push(path);
        if let Some(known) = self.known.get(&(namespace, path)) {
            return known.clone();
        }
        let (names, is_local) = self.segments(path);
        let shortest = (0..names.len())
            .rev()
            .find(|start| !is_local && self.means(namespace, &names[*start..], path));
        let text =
            names[shortest.unwrap_or(0)..].iter().map(Name::as_str).collect::<Vec<_>>().join(".");
        let is_valid = shortest.is_some()
            || (is_local || text.contains('(')) && !text.contains(['$', '/']) && !text.is_empty();
        self.known.insert((namespace, path), (text.clone(), is_valid));
        (text, is_valid)
    }

    /// The names in a path, and whether it starts within an item.
    fn segments(&mut self, path: Path) -> (Vec<Name>, bool) {
        let db = self.env.db;
        match path.kind() {
            PathKind::Scope(scope) if scope.owner().is_none() && scope.source() != self.file => {
                (project::public_path(db, Unit::Source(scope.source())), false)
            }
            PathKind::Predefined | PathKind::Scope(_) => (Vec::new(), false),
            PathKind::Unit(unit) => (project::public_path(db, unit), false),
            PathKind::Local(local) if local.kind == LocalKind::Inside => (Vec::new(), true),
            PathKind::Local(local) => (vec![local.name], true),
            PathKind::Dot(parent, key) => {
                let (mut names, is_local) = self.segments(parent);
                let name = if key.ends_with(TEMPORARY) {
                    key.split('/').next().unwrap_or_default()
                } else {
                    &key
                };
                names.extend((name != ANONYMOUS).then(|| Name::from(name)));
                (names, is_local)
            }
            PathKind::Apply(functor, argument) => {
                let [functor, argument] =
                    [functor, argument].map(|it| self.text(Namespace::Module, it));
                (vec![format!("{functor}({argument})").into()], false)
            }
        }
    }

    /// Whether `names` lead to `path` here, or to an abbreviation that only renames it.
    fn means(&mut self, namespace: Namespace, names: &[Name], path: Path) -> bool {
        let Some((first, rest)) = names.split_first() else { return false };
        let first_namespace = if rest.is_empty() { namespace } else { Namespace::Module };
        let Some(start) = self.lookup(first_namespace, *first) else { return false };
        let mut found = rest.iter().fold(start, |it, name| self.env.canonical(it).dot(*name));
        if namespace == Namespace::Module {
            return self.env.canonical(found) == self.env.canonical(path);
        }
        // Includes and aliases rename in a few steps.
        for _ in 0..8 {
            match found == path {
                true => return true,
                false
                    if namespace == Namespace::Type
                        && let Some(original) = self.renamed_type(found) =>
                {
                    found = original
                }
                false => break,
            }
        }
        false
    }

    fn lookup(&mut self, namespace: Namespace, name: Name) -> Option<Path> {
        if self.shadowed.contains(&(namespace, name)) {
            return None;
        }
        let mut found = Vec::new();
        self.resolver.resolve(namespace, name, &mut found);
        match found.first()?.source {
            Source::Item(item) => {
                let member = exports(self.env.db, item)
                    .members()
                    .rfind(|it| it.declares(namespace, name))?;
                Some(Path::scope(item.id(self.env.db).scope()).dot(member.key))
            }
            Source::Module(module) => Some(module.dot(name)),
            Source::Unit(path) => Some(path),
            Source::Sibling(_) | Source::Unseen => None,
        }
    }

    /// `u`, for `type 'a t = 'a u`.
    fn renamed_type(&mut self, path: Path) -> Option<Path> {
        let member = self.env.type_declaration(path);
        let manifest = member.as_ref().and_then(Member::as_type)?.public_manifest()?;
        let (body, parameters) = manifest.roots().split_last()?;
        match manifest.shape(*body) {
            infer::Shape::App(Head::Named(original), arguments) if arguments == parameters => {
                Some(original)
            }
            _ => None,
        }
    }
}
