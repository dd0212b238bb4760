//! The identity of a type, a module or a module type: the path of its definition.

use std::{cell::Cell, fmt, hash::BuildHasher};

use hir::{ItemId, Name, ScopeId};
use infer::Level;
use internment::Intern;
use project::Unit;
use rustc_hash::FxBuildHasher;

use super::Unknown;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Path(Intern<PathData>);

#[derive(PartialEq, Eq, Hash)]
struct PathData {
    kind: PathKind,
    /// The deepest level of a [`Local`] in it, or `None` if there is no such.
    level: Option<Level>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathKind {
    /// The module that holds `int`, `list` and the rest of what no library defines.
    Predefined,
    /// A file, or a structure or a functor parameter in one, as its own items see it.
    Scope(ScopeId),
    /// A module of the project that is no file.
    Unit(Unit),
    Local(Local),
    /// The parameter of the nearest [`super::Head::DependentArrow`] that has this path. The number
    /// tells it from the parameters of those within that one.
    Bound(Name, u32),
    /// A module that has every member.
    Unknown(Unknown),
    /// By the member's key: see [`super::MemberData::key`].
    Dot(Path, Name),
    Apply(Path, Path),
}

/// The name of a type that an equation has brought. Such types are numbered as they are printed.
pub const NAMELESS: &str = "$";

/// Something that one run of the checker made up. It counts, so that a rerun makes up the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    pub owner: Owner,
    pub index: u32,
    pub kind: LocalKind,
    pub name: Name,
    pub level: Level,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Item(ItemId),
    Scope(ScopeId),
    /// A run whose paths are in nothing that it returns.
    Scratch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LocalKind {
    /// A signature or a structure as its own items see it. It has no name.
    Inside,
    Module,
    Parameter,
    /// `(type a)`, or an existential type.
    Type,
}

impl Path {
    pub fn new(kind: PathKind) -> Path {
        thread_local! {
            /// All paths are interned under one lock, for which threads would queue.
            static RECENT: [Cell<Option<Path>>; 1024] = const { [const { Cell::new(None) }; 1024] };
        }
        RECENT.with(|recent| {
            let slot = &recent[FxBuildHasher.hash_one(kind) as usize % recent.len()];
            let path =
                slot.get().filter(|it| it.kind() == kind).unwrap_or_else(|| Path::intern(kind));
            slot.set(Some(path));
            path
        })
    }

    fn intern(kind: PathKind) -> Path {
        let level = match kind {
            PathKind::Predefined
            | PathKind::Scope(_)
            | PathKind::Unit(_)
            | PathKind::Bound(..)
            | PathKind::Unknown(_) => None,
            PathKind::Local(local) => Some(local.level),
            PathKind::Dot(parent, _) => parent.0.level,
            PathKind::Apply(functor, argument) => functor.0.level.max(argument.0.level),
        };
        Path(Intern::new(PathData { kind, level }))
    }

    pub fn scope(scope: ScopeId) -> Path {
        Path::new(PathKind::Scope(scope))
    }

    pub fn unit(unit: Unit) -> Path {
        match unit {
            Unit::Source(file) => Path::scope(ScopeId::file(file)),
            _ => Path::new(PathKind::Unit(unit)),
        }
    }

    pub fn unknown(unknown: Unknown) -> Path {
        Path::new(PathKind::Unknown(unknown))
    }

    pub fn dot(self, key: Name) -> Path {
        Path::new(PathKind::Dot(self, key))
    }

    pub fn apply(self, argument: Path) -> Path {
        Path::new(PathKind::Apply(self, argument))
    }

    pub fn kind(self) -> PathKind {
        self.0.kind
    }

    /// The outermost level from which it can be seen.
    pub fn level(self) -> Level {
        self.0.level.unwrap_or(Level::OUTERMOST)
    }

    pub fn is_local(self) -> bool {
        self.0.level.is_some()
    }

    /// Whether this path, or one that it is built from, passes `test`.
    pub fn any(self, test: &impl Fn(Path) -> bool) -> bool {
        test(self)
            || match self.kind() {
                PathKind::Dot(parent, _) => parent.any(test),
                PathKind::Apply(functor, argument) => functor.any(test) || argument.any(test),
                _ => false,
            }
    }

    /// Whether `module M = this` makes an alias. What depends on a functor's argument does not.
    pub fn is_aliasable(self) -> bool {
        !self.any(&|path| match path.kind() {
            PathKind::Apply(..) => true,
            PathKind::Scope(scope) => scope.is_parameter(),
            PathKind::Local(local) => local.kind == LocalKind::Parameter,
            _ => false,
        })
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(f)
    }
}
