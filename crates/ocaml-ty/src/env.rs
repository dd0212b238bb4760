//! From a path to its declaration.
//!
//! What an item declares itself is in its [`Env`]. Everything else comes from [`OtherItems`], one
//! member at a time, so an item depends on exactly the names that it looks up.

mod names;
mod other_items;
mod strengthen;

use std::sync::Arc;

use hir::{Name, body::Namespace};
use project::Unit;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::types::{
    Completeness, Contents, Declaration, Functor, Head, Member, Members, ModuleType,
    PREDEFINED_MEMBERS, Path, PathKind, Reading, Signature, Substitution, Unknown, UnknownCause,
    Unseen,
};

pub use self::{
    names::Names,
    other_items::{OtherItems, WeakState},
    strengthen::strengthen,
};

/// How many aliases and module type names we follow in a row.
pub const MAX_INDIRECTIONS: u32 = 10_000;

/// The answer to looking for a name in a module.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// The latest first. Only constructors and fields can have several.
    pub members: SmallVec<[Member; 2]>,
    /// Of the module, where it matters: when `members` may lack one.
    pub completeness: Completeness,
}

impl Found {
    pub fn unknown(unknown: Unknown) -> Found {
        Found { members: SmallVec::new(), completeness: Completeness::Unknown(unknown) }
    }

    pub fn one(member: Member) -> Found {
        Found { members: smallvec::smallvec![member], completeness: Completeness::Complete }
    }

    /// For a member that a path says is there.
    fn into_member(self) -> Result<Member, Unknown> {
        let gap = self.completeness.gap();
        self.first().ok_or_else(|| gap.unwrap_or(Unknown::UNDECLARED))
    }

    pub fn first(self) -> Option<Member> {
        self.members.into_iter().next()
    }

    pub(crate) fn map(mut self, map: impl Fn(&Member) -> Member) -> Found {
        self.members.iter_mut().for_each(|member| *member = map(member));
        self
    }
}

/// A module type with its names and aliases followed.
pub enum Shape {
    Unknown(Unknown),
    Abstract(Path),
    Signature,
    Functor(Arc<Functor>),
}

pub struct Env<'db> {
    pub(crate) others: Box<dyn OtherItems + 'db>,
    pub own: Own,
    members: FxHashMap<(Path, Namespace, Name), Found>,
    types: FxHashMap<Path, Option<Member>>,
    indirections: u32,
    pub encountered: Encountered,
}

/// What has stood in the way of answers so far.
#[derive(Clone, Copy, Default)]
pub struct Encountered {
    /// Something that we cannot see, so that the [other reading](crate::types::Reading) may differ.
    pub unseen: bool,
    /// An [`UnknownCause::Limit`].
    pub limit: bool,
}

impl Encountered {
    pub fn note(&mut self, unknown: Unknown) -> Unknown {
        self.unseen |= unknown.is_unseen();
        self.limit |= unknown.cause() == UnknownCause::Limit;
        unknown
    }
}

/// What one run of the checker has declared.
#[derive(Clone, Default)]
pub struct Own {
    members: FxHashMap<(Path, Namespace, Name), Member>,
    /// Local roots, and modules among `members`: no other item knows what is below them.
    modules: FxHashMap<Path, ModuleType>,
    /// The structures and signatures that the checker is, or was, inside.
    pub insides: FxHashSet<Path>,
    /// Each member that was compared with a signature's, and that one.
    pub matched: Vec<(Member, Member)>,
}

impl<'db> Env<'db> {
    pub fn new(others: impl OtherItems + 'db) -> Self {
        let (members, types) = Default::default();
        Env {
            others: Box::new(others),
            own: Own::default(),
            members,
            types,
            indirections: 0,
            encountered: Encountered::default(),
        }
    }

    /// Declares a member of `parent`, or replaces its provisional declaration.
    pub fn declare(&mut self, parent: Path, member: &Member) {
        let key = (parent, member.namespace(), member.key);
        match &member.declaration {
            Declaration::Module(ty) => self.bind(parent.dot(member.key), ty.clone()),
            Declaration::Type(_) => _ = self.types.remove(&parent.dot(member.key)),
            _ => {}
        }
        self.own.members.insert(key, member.clone());
    }

    pub fn bind(&mut self, module: Path, ty: ModuleType) {
        if self.own.modules.insert(module, ty).is_some() {
            self.members.clear();
            self.types.clear();
        }
    }

    pub fn is_certain(&self) -> bool {
        self.others.reading() == Reading::Certain
    }

    fn is_own(&self, path: Path) -> bool {
        path.is_local()
            || matches!(path.kind(), PathKind::Bound(..))
            || !self.own.modules.is_empty() && path.any(&|it| self.own.modules.contains_key(&it))
    }

    pub fn member(&mut self, module: Path, namespace: Namespace, name: Name) -> Found {
        let key = (module, namespace, name);
        if let Some(member) = self.own.members.get(&key) {
            return Found::one(member.clone());
        }
        if let Some(found) = self.members.get(&key) {
            return found.clone();
        }
        let found = if self.is_own(module) {
            let ty = self.module_type(module);
            self.member_in(&ty, module, namespace, name)
        } else {
            self.others.member(module, namespace, name)
        };
        self.note(found.completeness);
        self.members.insert(key, found.clone());
        found
    }

    fn note(&mut self, completeness: Completeness) {
        if let Some(unknown) = completeness.gap() {
            self.encountered.note(unknown);
        }
    }

    /// The declaration that a path names, or why we do not know it.
    pub fn declaration(&mut self, namespace: Namespace, path: Path) -> Result<Member, Unknown> {
        match path.kind() {
            PathKind::Dot(module, key) => self.member(module, namespace, key).into_member(),
            _ => Err(Unknown::UNDECLARED),
        }
    }

    /// For a path that has no declaration that fits its use.
    pub fn why_undeclared(&mut self, namespace: Namespace, path: Path) -> Unknown {
        self.declaration(namespace, path).err().unwrap_or(Unknown::UNDECLARED)
    }

    /// As [`Env::declaration`], but also for a local abstract type.
    pub fn type_declaration(&mut self, path: Path) -> Option<Member> {
        if let Some(member) = self.types.get(&path) {
            return member.clone();
        }
        let member = match path.kind() {
            PathKind::Local(local) => {
                let declaration = Declaration::Type(crate::types::TypeDecl::opaque(&[]));
                Some(Member::built_in(local.name, declaration))
            }
            _ => self.declaration(Namespace::Type, path).ok(),
        };
        self.types.insert(path, member.clone());
        member
    }

    /// Whether a type has been looked up before, and is no abbreviation. Most are not, and this says
    /// so without counting a reference to a declaration that other threads use too.
    #[inline]
    pub fn is_known_nominal(&self, path: Path, arity: usize) -> bool {
        let declaration = self.types.get(&path).and_then(|it| it.as_ref()?.as_type());
        declaration.is_some_and(|it| it.manifest.is_none() && it.arity() == arity)
    }

    pub fn module_type(&mut self, module: Path) -> ModuleType {
        if let Some(ty) = self.own.modules.get(&module) {
            return ty.clone();
        }
        match module.kind() {
            PathKind::Scope(scope) => ModuleType::of_scope(scope),
            PathKind::Predefined => ModuleType::Signature(Signature {
                root: module,
                contents: Contents::Members(PREDEFINED_MEMBERS.clone()),
                pending: Substitution::default(),
            }),
            PathKind::Unit(Unit::Wrapper(wrapper)) => self.others.wrapper_type(wrapper),
            PathKind::Unit(Unit::Opaque(opaque)) => {
                ModuleType::Unknown(Unseen::Module(opaque).into())
            }
            PathKind::Unknown(unknown) => ModuleType::Unknown(unknown),
            PathKind::Unit(_) | PathKind::Local(_) | PathKind::Bound(..) => undeclared(),
            PathKind::Dot(..) => match self.declaration(Namespace::Module, module) {
                Ok(member) => member.as_module().cloned().unwrap_or_else(undeclared),
                Err(unknown) => ModuleType::Unknown(unknown),
            },
            PathKind::Apply(functor, argument) => {
                let canonical = self.canonical(functor).apply(self.canonical(argument));
                if canonical != module {
                    return ModuleType::Alias(canonical);
                }
                let functor = self.module_type(functor);
                match self.shape(&functor) {
                    Shape::Functor(functor) => applied(&functor, argument),
                    Shape::Unknown(unknown) => ModuleType::Unknown(unknown),
                    _ => undeclared(),
                }
            }
        }
    }

    /// The path of the same module that goes through no alias.
    pub fn canonical(&mut self, module: Path) -> Path {
        let module = match module.kind() {
            PathKind::Dot(parent, key) => match self.canonical(parent) {
                same if same == parent => module,
                other => other.dot(key),
            },
            PathKind::Apply(functor, argument) => {
                return self.canonical(functor).apply(self.canonical(argument));
            }
            PathKind::Local(_) => module,
            _ => return module,
        };
        match self.module_type(module) {
            ModuleType::Alias(target) => self.follow(|env| env.canonical(target)).unwrap_or(module),
            _ => module,
        }
    }

    /// Whether two paths differ only in functor arguments that are unknown, as `Set.Make(Absent).t`
    /// and `Set.Make(Int).t` do: `Absent` may be an alias of `Int`.
    pub fn may_be_same_application(&mut self, one: Path, other: Path) -> bool {
        match (one.kind(), other.kind()) {
            _ if one == other => true,
            (PathKind::Dot(one, name), PathKind::Dot(other, same)) => {
                name == same && self.may_be_same_application(one, other)
            }
            (PathKind::Apply(one, first), PathKind::Apply(other, second)) => {
                let mut is_unknown =
                    |path| matches!(self.module_type(path), ModuleType::Unknown(_));
                let is_open = is_unknown(first) || is_unknown(second);
                (is_open || self.may_be_same_application(first, second))
                    && self.may_be_same_application(one, other)
            }
            _ => false,
        }
    }

    /// What a module type's name stands for; `None` if it is abstract.
    pub fn definition(&mut self, path: Path) -> Option<ModuleType> {
        match self.declaration(Namespace::ModuleType, path).as_ref().map(|it| &it.declaration) {
            Ok(Declaration::ModuleType(definition)) => definition.clone(),
            Ok(_) => Some(undeclared()),
            Err(unknown) => Some(ModuleType::Unknown(*unknown)),
        }
    }

    /// The last name in a chain of `module type S = T`.
    pub fn canonical_module_type(&mut self, path: Path) -> Path {
        match self.definition(path) {
            Some(ModuleType::Named(next)) => {
                self.follow(|env| env.canonical_module_type(next)).unwrap_or(path)
            }
            _ => path,
        }
    }

    /// The type of the module at `path` as an expression: it says that its types are that module's.
    pub fn strengthened_type(&mut self, path: Path, aliases: bool) -> ModuleType {
        let path = self.canonical(path);
        self.module_type(path).strengthened(path, aliases && path.is_aliasable())
    }

    pub fn shape(&mut self, ty: &ModuleType) -> Shape {
        let next = match ty {
            ModuleType::Unknown(unknown) => return Shape::Unknown(self.encountered.note(*unknown)),
            ModuleType::Signature(_) => return Shape::Signature,
            ModuleType::Functor(functor) => return Shape::Functor(functor.clone()),
            ModuleType::Named(path) => match self.definition(*path) {
                Some(definition) => definition,
                None => return Shape::Abstract(*path),
            },
            ModuleType::Alias(path) => self.strengthened_type(*path, true),
            ModuleType::Strengthened { inner, path, .. } => {
                return match self.shape(inner) {
                    Shape::Functor(functor) => Shape::Functor(strengthen::functor(functor, *path)),
                    other => other,
                };
            }
        };
        self.follow(|env| env.shape(&next)).unwrap_or_else(Shape::Unknown)
    }

    /// A member of a module of type `ty` that is at the path `at`.
    pub fn member_in(
        &mut self,
        ty: &ModuleType,
        at: Path,
        namespace: Namespace,
        name: Name,
    ) -> Found {
        match ty {
            ModuleType::Unknown(unknown) => Found::unknown(self.encountered.note(*unknown)),
            ModuleType::Functor(_) => Found::default(),
            ModuleType::Named(path) => match self.definition(*path) {
                Some(ty) => self
                    .follow(|env| env.member_in(&ty, at, namespace, name))
                    .unwrap_or_else(Found::unknown),
                None => Found::default(),
            },
            ModuleType::Alias(path) => self
                .follow(|env| env.member(*path, namespace, name))
                .unwrap_or_else(Found::unknown)
                .map(|member| strengthen(member, *path, true)),
            ModuleType::Strengthened { inner, path, aliases } => self
                .member_in(inner, at, namespace, name)
                .map(|member| strengthen(member, *path, *aliases)),
            ModuleType::Signature(signature) => {
                let found = match &signature.contents {
                    Contents::Scope(scope) => {
                        self.others.member(Path::scope(*scope), namespace, name)
                    }
                    Contents::Members(members) => Found {
                        members: members.named(namespace, name).cloned().collect(),
                        completeness: members.completeness,
                    },
                };
                let opening = opening(signature, at);
                found.map(|member| self.open_member(&opening, member))
            }
        }
    }

    /// All the members of a module of type `ty` that is at the path `at`, in order.
    pub fn members_in(&mut self, ty: &ModuleType, at: Path) -> (Vec<Member>, Completeness) {
        let next = match ty {
            ModuleType::Unknown(unknown) => {
                return (Vec::new(), Completeness::Unknown(self.encountered.note(*unknown)));
            }
            ModuleType::Functor(_) => None,
            ModuleType::Named(path) => self.definition(*path),
            ModuleType::Alias(path) => Some(self.strengthened_type(*path, true)),
            ModuleType::Strengthened { inner, path, aliases } => {
                let (members, completeness) = self.members_in(inner, at);
                let members = members.iter().map(|member| strengthen(member, *path, *aliases));
                return (members.collect(), completeness);
            }
            ModuleType::Signature(signature) => {
                let (members, opening) = (self.listed(&signature.contents), opening(signature, at));
                self.note(members.completeness);
                let opened = members.list.iter().map(|member| self.open_member(&opening, member));
                return (opened.collect(), members.completeness);
            }
        };
        match next {
            Some(next) => self
                .follow(|env| env.members_in(&next, at))
                .unwrap_or_else(|it| (Vec::new(), Completeness::Unknown(it))),
            None => Default::default(),
        }
    }

    /// A later item of a functor's body may solve a weak variable in terms of the parameter. That
    /// must be filled in before the parameter is replaced.
    fn open_member(&self, opening: &Substitution, member: &Member) -> Member {
        match &member.declaration {
            Declaration::Value { scheme, .. }
                if scheme.heads().any(|it| matches!(it, Head::Weak(_)))
                    && let Some(functor) = opening.applied_functor() =>
            {
                opening.member(&self.others.as_solved_within(functor, member))
            }
            _ => opening.member(member),
        }
    }

    fn listed(&self, contents: &Contents) -> Arc<Members> {
        match contents {
            Contents::Scope(scope) => self.others.members(*scope),
            Contents::Members(members) => members.clone(),
        }
    }

    fn follow<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Result<T, Unknown> {
        if self.indirections == MAX_INDIRECTIONS {
            return Err(self.encountered.note(UnknownCause::Limit.into()));
        }
        self.indirections += 1;
        let result = step(self);
        self.indirections -= 1;
        Ok(result)
    }
}

/// The result of a functor for the argument at a path.
pub fn applied(functor: &Functor, argument: Path) -> ModuleType {
    match &functor.parameter {
        Some(parameter) => {
            Substitution::single(parameter.path, argument).module_type(&functor.result)
        }
        None => functor.result.clone(),
    }
}

fn opening(signature: &Signature, at: Path) -> Substitution {
    signature.pending.then(&Substitution::single(signature.root, at))
}

fn undeclared() -> ModuleType {
    ModuleType::Unknown(Unknown::UNDECLARED)
}
