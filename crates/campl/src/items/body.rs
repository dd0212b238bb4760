//! The lowered form of an item. A [`Site`] stands for each range.
//!
//! What is missing from half-typed code is `Missing`, or a name with no text. An entry that had a
//! syntax error is not `is_whole`: it is checked for the sake of its types, but its problems are
//! not reported.

use std::fmt;

use base::items::Site;
use la_arena::{Arena, Idx};

use crate::Word;

pub type GroupId = Idx<Group>;
pub type TypeExprId = Idx<TypeExpr>;
pub type PatternId = Idx<Pattern>;
pub type ExprId = Idx<Expr>;
pub type BlockId = Idx<Block>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    pub root: Root,
    pub groups: Arena<Group>,
    pub types: Arena<TypeExpr>,
    pub patterns: Arena<Pattern>,
    pub exprs: Arena<Expr>,
    pub blocks: Arena<Block>,
    /// Every name that might refer to another item, once.
    pub mentions: Vec<Name>,
    /// What looks like a constructor, a destructor or a handle in a broken declaration.
    pub salvaged: Vec<Name>,
    pub site_count: usize,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub enum Root {
    #[default]
    Missing,
    Include(Include),
    Group(GroupId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Variables, functions and operators.
    Value,
    Process,
    Type,
    /// Constructors and destructors.
    Member,
    Handle,
    Channel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub namespace: Namespace,
    /// The `M` of `M.f`.
    pub module: Option<Word>,
    pub text: Word,
}

impl Name {
    pub fn is_operator(self) -> bool {
        self.text.starts_with(|first: char| !first.is_alphabetic() && first != '_')
    }
}

/// A name at some place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub site: Site,
}

/// Without the site, which says nothing to a reader.
impl fmt::Debug for Ident {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Name { namespace, module, text } = self.name;
        let qualifier = module.map(|it| format!("{it}.")).unwrap_or_default();
        write!(f, "{namespace:?}({:?})", qualifier + &text)
    }
}

impl Ident {
    pub fn text(self) -> Word {
        self.name.text
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Include {
    /// The path, or else the module's name.
    pub site: Site,
    pub path: Box<str>,
    pub alias: Word,
    pub alias_site: Site,
    /// The functions and processes that need no qualifier.
    pub listed: Box<[Ident]>,
    pub is_whole: bool,
}

/// Definitions that may refer to each other. One that stands alone is a group of one.
#[derive(Debug, PartialEq, Eq)]
pub struct Group {
    pub types: Vec<TypeDefinition>,
    pub routines: Vec<Routine>,
    /// The statements of its `where`.
    pub helpers: Box<[GroupId]>,
}

impl Group {
    /// The names that it defines.
    pub fn names(&self) -> impl Iterator<Item = Ident> {
        let clauses = self.types.iter().flat_map(|definition| &definition.clauses);
        let of_types = clauses.flat_map(|clause| {
            std::iter::once(clause.name).chain(clause.members.iter().map(|member| member.name))
        });
        let of_routines = self.routines.iter().map(|routine| routine.name);
        of_types.chain(of_routines).filter(|ident| !ident.text().is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Data,
    Codata,
    Protocol,
    Coprotocol,
}

impl Sort {
    /// Whether the state variable comes before the arrow.
    pub fn is_coinductive(self) -> bool {
        matches!(self, Sort::Codata | Sort::Coprotocol)
    }

    pub fn is_concurrent(self) -> bool {
        matches!(self, Sort::Protocol | Sort::Coprotocol)
    }
}

/// Types joined by `and`.
#[derive(Debug, PartialEq, Eq)]
pub struct TypeDefinition {
    pub sort: Sort,
    pub clauses: Box<[TypeClause]>,
    pub is_whole: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct TypeClause {
    pub site: Site,
    pub name: Ident,
    /// `List(A)`, and the state variable `S`. The grammar allows any type in either place.
    pub head: TypeExprId,
    pub state: TypeExprId,
    pub members: Box<[Member]>,
}

/// A constructor, a destructor or a handle: `name :: from -> to`.
#[derive(Debug, PartialEq, Eq)]
pub struct Member {
    pub name: Ident,
    pub from: Box<[TypeExprId]>,
    pub to: TypeExprId,
    pub is_whole: bool,
}

/// A function or a process.
#[derive(Debug, PartialEq, Eq)]
pub struct Routine {
    pub site: Site,
    pub name: Ident,
    pub annotation: Option<Annotation>,
    pub clauses: Clauses,
    pub is_whole: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Clauses {
    Function(Box<[Clause<ExprId>]>),
    Process(Box<[Clause<BlockId>]>),
}

/// `values | inputs => outputs`. A function has no inputs, and its result is its one output.
#[derive(Debug, PartialEq, Eq)]
pub struct Annotation {
    pub site: Site,
    pub values: Box<[TypeExprId]>,
    pub inputs: Box<[TypeExprId]>,
    pub outputs: Box<[TypeExprId]>,
}

#[derive(PartialEq, Eq)]
pub struct TypeExpr {
    pub site: Site,
    pub kind: TypeExprKind,
}

impl fmt::Debug for TypeExpr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.kind.fmt(f)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum TypeExprKind {
    Missing,
    /// `Name`, `Name(values)` or `Name(values | channels)`.
    Named {
        name: Ident,
        values: Option<Box<[TypeExprId]>>,
        channels: Option<Box<[TypeExprId]>>,
    },
    Tuple(Box<[TypeExprId]>),
    List(TypeExprId),
    Store(Annotation),
    Tensor(TypeExprId, TypeExprId),
    Par(TypeExprId, TypeExprId),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i128),
    /// One that `Int` cannot hold, by its sign and its digits without leading zeros.
    HugeInt(Word),
    Double,
    Char(char),
    String(Box<str>),
}

#[derive(PartialEq, Eq)]
pub struct Pattern {
    pub site: Site,
    pub kind: PatternKind,
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.kind.fmt(f)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum PatternKind {
    Missing,
    Wildcard,
    Variable(Ident),
    Literal(Literal),
    Constructor(Ident, Box<[PatternId]>),
    Tuple(Box<[PatternId]>),
    List(Box<[PatternId]>),
    Cons(PatternId, PatternId),
    Record(Box<[(Ident, PatternId)]>),
}

/// Anything of the form `head -> body`. The parts that its head cannot have are empty.
#[derive(Debug, PartialEq, Eq)]
pub struct Clause<B> {
    /// The head, with the arrow.
    pub site: Site,
    pub patterns: Box<[PatternId]>,
    pub channels: Channels,
    pub body: B,
    pub has_arrow: bool,
    pub is_whole: bool,
}

/// A clause for one constructor, destructor, handle or channel.
pub type NamedClause<B> = (Ident, Clause<B>);

/// A condition, and the clause that it guards.
pub type Guard<B> = (ExprId, Clause<B>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Channels {
    pub inputs: Box<[Ident]>,
    pub outputs: Box<[Ident]>,
}

impl Channels {
    pub fn iter(&self) -> impl Iterator<Item = Ident> {
        self.inputs.iter().chain(&self.outputs).copied()
    }
}

#[derive(PartialEq, Eq)]
pub struct Expr {
    pub site: Site,
    pub kind: ExprKind,
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.kind.fmt(f)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum ExprKind {
    Missing,
    Literal(Literal),
    /// A function or an operator with its arguments, or a variable with none.
    Call(Ident, Box<[ExprId]>),
    /// A constructor or a destructor.
    MemberCall(Ident, Box<[ExprId]>),
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Record(Box<[NamedClause<ExprId>]>),
    If(ExprId, [ExprId; 2]),
    Let(Box<[GroupId]>, ExprId),
    Case {
        keyword: Site,
        subject: ExprId,
        arms: Box<[Clause<ExprId>]>,
    },
    Fold {
        keyword: Site,
        subject: ExprId,
        arms: Box<[NamedClause<ExprId>]>,
    },
    Unfold {
        keyword: Site,
        subject: ExprId,
        seeds: Box<[Seed]>,
    },
    Switch(Box<[Guard<ExprId>]>),
    StoreNamed(Ident),
    StoreClause(Box<Clause<BlockId>>),
}

/// In an `unfold`: `pattern of destructors`.
#[derive(Debug, PartialEq, Eq)]
pub struct Seed {
    pub pattern: PatternId,
    pub destructors: Box<[NamedClause<ExprId>]>,
    pub is_whole: bool,
}

/// Commands in sequence, at least one. Those under `on ... do` are spliced in.
#[derive(Debug, PartialEq, Eq)]
pub struct Block(pub Box<[Command]>);

#[derive(Debug, PartialEq, Eq)]
pub struct Command {
    pub site: Site,
    /// Its first token.
    pub keyword: Site,
    pub kind: CommandKind,
    pub is_whole: bool,
}

/// Under `on ... do`, the site of a command's channel is the command's keyword.
#[derive(Debug, PartialEq, Eq)]
pub enum CommandKind {
    Missing,
    /// The head of an `on ... do`.
    On(Ident),
    Get(Ident, PatternId),
    Put(Ident, ExprId),
    Hput {
        channel: Ident,
        handle: Ident,
    },
    Hcase(Ident, Box<[NamedClause<BlockId>]>),
    Close(Ident),
    Halt(Ident),
    Split(Ident, [Ident; 2]),
    Fork(Ident, Box<[Branch]>),
    Link {
        left: Ident,
        right: Ident,
        is_negated: bool,
    },
    Race(Box<[NamedClause<BlockId>]>),
    /// A phrase that is a call is a clause with the call's channels, and the call as its body.
    Plug(Box<[Clause<BlockId>]>),
    Run {
        callee: Callee,
        values: Box<[ExprId]>,
        channels: Channels,
    },
    Case(ExprId, Box<[Clause<BlockId>]>),
    If(ExprId, [BlockId; 2]),
    Switch(Box<[Guard<BlockId>]>),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Callee {
    Named(Ident),
    /// `use(expression)`
    Stored(ExprId),
}

/// One side of a `fork`.
#[derive(Debug, PartialEq, Eq)]
pub struct Branch {
    pub channel: Ident,
    /// The outer channels that it asks for: those after `with`, or else those that it names.
    pub context: Box<[Ident]>,
    pub has_with: bool,
    /// Whether a syntax error may hide more of them.
    pub is_context_partial: bool,
    pub clause: Clause<BlockId>,
}
