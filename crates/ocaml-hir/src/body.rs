//! One item, lowered: sugar is gone, and there are no offsets, comments or parentheses.
//!
//! Two texts that differ only in layout lower to equal [`Body`]s, so that salsa skips inference.
//! Whatever did not parse is a `Missing` node; the parser has reported it.

mod classes;
mod declarations;
mod expressions;
mod modules;
mod novelties;
mod types;
mod walk;

use std::{
    fmt,
    marker::PhantomData,
    ops::{Index, IndexMut, Range},
};

use crate::Name;

pub use self::{classes::*, declarations::*, expressions::*, modules::*, novelties::*, types::*};

#[derive(Debug, PartialEq, Eq)]
pub struct Body {
    pub item: Item,
    pub nodes: Nodes,
    /// How many [`Site`]s there are.
    pub sites: u32,
    /// Every unqualified name that is used, and the first module of every qualified one, each
    /// once, in order of first use. Names bound within the item may be among them.
    pub mentions: Box<[(Namespace, Name)]>,
    /// The first use of each form that not every OCaml has.
    pub novelties: Box<[(Novelty, Site)]>,
    pub alerts: Box<[Alert]>,
    pub expansions: Box<[Expansion]>,
    /// Whether it has a syntax error outside its nested scopes.
    pub broken: bool,
    /// Whether it is one binding of a longer `let rec`.
    pub is_part: bool,
    pub half_keyword: Option<HalfKeyword>,
}

/// A name that was read as an argument, or as a type that is applied, but that may be a keyword which
/// is being typed. Only types can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HalfKeyword {
    pub word: Ident,
    /// Whether it surely stands where a keyword would, and not where an argument would.
    pub is_in_place: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    ModuleType,
    Class,
    ClassType,
}

/// Anything in an item that has a range in the source map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(pub u32);

impl Site {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One occurrence of a name. An operator's name has no parentheses, and a tag's, a label's or a
/// type variable's has no sigil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub site: Site,
}

impl Ident {
    /// The name that was not typed yet, as in `List.`, is empty.
    pub fn is_missing(self) -> bool {
        self.name.is_empty()
    }
}

/// `x`, `M.N.x`, `F(M).t`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LongName {
    pub module: Option<Box<ModulePath>>,
    pub last: Ident,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModulePath {
    Name(LongName),
    Apply { functor: Box<ModulePath>, argument: Box<ModulePath>, site: Site },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    None,
    Named(Name),
    Optional(Name),
}

/// The attributes that bear on typing, with or without the prefix `ocaml.`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// The derivers of `[@@deriving ...]`, as `show` or `sexp_of`.
    pub deriving: Box<[Name]>,
    /// `[@@unboxed]` or `[@@boxed]`.
    pub unboxed: Option<bool>,
    /// `[@@immediate]` or `[@@immediate64]`.
    pub immediacy: Immediacy,
    /// The name of any attribute that the compiler does not know, which a preprocessor may.
    pub foreign: Box<[Name]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Immediacy {
    #[default]
    Unknown,
    On64Bits,
    Always,
}

/// `[@@deprecated "..."]` or `[@@alert kind "..."]`, which warns whoever uses a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alert {
    /// The declared name. For a floating attribute, which is about the whole file, its item.
    pub site: Site,
    pub kind: Name,
    pub message: Box<str>,
    /// The compiler passes over an alert on a `let`, but other files are surely meant to heed it.
    pub is_on_let: bool,
}

impl Alert {
    pub const DEPRECATED: &str = "deprecated";
    /// Not an alert to the compiler: it says that a constructor's argument is only for people.
    pub const FRAGILE: &str = "warn_on_literal_pattern";
}

/// Code that stands for what a preprocessor would write. It has no text of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    pub sites: Range<Site>,
    /// The type in `[%sexp_of: t]`, which the real code only takes the names of converters from.
    pub converted: Range<Site>,
    /// The name of the extension. `None` for a deriver.
    pub extension: Option<Name>,
    /// Whether the real code also uses values that this does not name, as `sexp_of_int`.
    pub uses_more: bool,
}

impl Body {
    pub fn expansion_at(&self, site: Site) -> Option<&Expansion> {
        self.expansions.iter().find(|it| it.sites.contains(&site))
    }
}

/// `[%name ...]`, `{%name|...|}`, or the `%name` of `let%name`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extension {
    /// With its dots, as `lwt.finally`.
    pub name: Ident,
    /// The lower-case identifiers of a payload that is not lowered; the preprocessor may use them.
    pub words: Box<[Name]>,
    /// The sites of a payload that is lowered.
    pub payload: Range<Site>,
}

/// A node in one of the arenas of [`Nodes`].
pub struct Id<T> {
    index: u32,
    pub site: Site,
    node: PhantomData<fn() -> T>,
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.index, self.site) == (other.index, other.site)
    }
}

impl<T> Eq for Id<T> {}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.index)
    }
}

/// A kind of node that has an arena.
pub trait Arena: Sized {
    fn arena(nodes: &mut Nodes) -> &mut Vec<Self>;
}

impl Nodes {
    pub fn add<T: Arena>(&mut self, node: T, site: Site) -> Id<T> {
        let arena = T::arena(self);
        arena.push(node);
        Id { index: arena.len() as u32 - 1, site, node: PhantomData }
    }
}

macro_rules! arenas {
    ($($field:ident: $node:ident as $id:ident,)*) => {
        #[derive(Debug, Default, PartialEq, Eq)]
        pub struct Nodes {
            $(pub $field: Vec<$node>,)*
        }

        $(
            pub type $id = Id<$node>;

            impl Arena for $node {
                fn arena(nodes: &mut Nodes) -> &mut Vec<Self> {
                    &mut nodes.$field
                }
            }

            impl IndexMut<$id> for Nodes {
                fn index_mut(&mut self, id: $id) -> &mut $node {
                    &mut self.$field[id.index as usize]
                }
            }

            impl Index<$id> for Nodes {
                type Output = $node;

                fn index(&self, id: $id) -> &$node {
                    &self.$field[id.index as usize]
                }
            }
        )*
    };
}

arenas! {
    exprs: Expr as ExprId,
    pats: Pat as PatId,
    types: TypeExpr as TypeId,
    modules: ModuleExpr as ModuleId,
    module_types: ModuleTypeExpr as ModuleTypeId,
    classes: ClassExpr as ClassId,
    class_types: ClassTypeExpr as ClassTypeId,
}
