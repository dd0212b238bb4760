//! One item, lowered: no offsets, comments or parentheses.
//!
//! Two texts that differ only in layout lower to equal [`Body`]s, so that salsa skips inference.
//! Whatever did not parse is `Missing`; the parser has reported it.

use std::fmt;

use base::items::Site;
use infer::layout::Assoc;
use la_arena::{Arena, Idx};

use crate::Name;

#[derive(Debug, PartialEq, Eq)]
pub struct Body {
    pub root: Statement,
    pub nodes: Nodes,
    /// What a top-level declaration defines, with the site of each name.
    pub declared: Vec<(Key, Site)>,
    /// Every name that is used, once. Names bound within the item may be among them.
    pub mentions: Vec<Key>,
    /// The paths of its imports, nested ones too.
    pub imports: Vec<Name>,
    /// The aliases that it declares, nested ones too.
    pub aliases: Vec<Key>,
    pub sites: usize,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Nodes {
    pub exprs: Arena<Sited<Expr>>,
    pub pats: Arena<Sited<Pat>>,
    pub types: Arena<Sited<Type>>,
}

pub type ExprId = Idx<Sited<Expr>>;
pub type PatId = Idx<Sited<Pat>>;
pub type TypeId = Idx<Sited<Type>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Sited<T> {
    pub site: Site,
    pub it: T,
}

/// Without the site, which says nothing to a reader.
impl<T: fmt::Debug> fmt::Debug for Sited<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.it.fmt(f)
    }
}

/// One occurrence of a name. An operator's has no parentheses or backticks.
pub type Ident = Sited<Name>;

/// A name in its namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Value(Name),
    Type(Name),
    /// What an import that failed defines: for all we know, any name.
    Anything,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub assoc: Assoc,
    pub priority: u8,
}

impl Default for Fixity {
    fn default() -> Self {
        Fixity { assoc: Assoc::Left, priority: 9 }
    }
}

impl Fixity {
    /// From the two words of `infixl 5`.
    pub fn new(keyword: &str, priority: &str) -> Self {
        let assoc = match keyword {
            "infixl" => Assoc::Left,
            "infixr" => Assoc::Right,
            _ => Assoc::None,
        };
        Fixity { assoc, priority: priority.parse().unwrap_or(Fixity::default().priority) }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Declaration {
    Let {
        pattern: PatId,
        value: ExprId,
    },
    /// An operator may be declared without parameters.
    Function {
        name: Option<Ident>,
        fixity: Fixity,
        is_recursive: bool,
        function: Function,
    },
    Alias {
        name: Option<Ident>,
        ty: TypeId,
    },
    /// `None` for a path that did not parse.
    Import(Option<Ident>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Function {
    pub parameters: Box<[PatId]>,
    pub result: Option<TypeId>,
    pub body: ExprId,
}

/// A step of a file, a `do` or an `update`. The grammar says which may stand where.
#[derive(Debug, PartialEq, Eq)]
pub enum Statement {
    Declaration(Declaration),
    Expr(ExprId),
    /// `x <- action`
    Bind(PatId, ExprId),
    /// `accessor <- value`
    Set(ExprId, ExprId),
    /// `accessor <~ function`
    Modify(ExprId, ExprId),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i32),
    Bool(bool),
    Char(char),
    String(Box<str>),
    Unit,
    Nil,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Expr {
    Missing,
    /// A tuple or a record that is still being typed. It has no type yet, though its parts do.
    Unfinished(ExprId),
    Literal(Literal),
    Variable(Name),
    Raise,
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Range {
        first: ExprId,
        second: Option<ExprId>,
        last: ExprId,
    },
    Comprehension {
        element: ExprId,
        pattern: PatId,
        source: ExprId,
    },
    Record(Box<[(Ident, ExprId)]>),
    Apply(ExprId, Box<[ExprId]>),
    /// Operands and operators alternate.
    Chain(Box<[Operand]>, Box<[Ident]>),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Match {
        subject: ExprId,
        arms: Box<[Arm]>,
        keyword: Site,
    },
    /// It has a name if it is recursive.
    Lambda(Option<Ident>, Function),
    Block(Box<[Declaration]>, ExprId),
    Do(Box<[Statement]>),
    Update(Box<[Statement]>),
    Label(Ident),
    Joined(Box<[ExprId]>),
    Stacked(Box<[ExprId]>),
    /// `record.accessor`
    Get(ExprId, ExprId),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Operand {
    /// The site of its minus sign.
    pub negation: Option<Site>,
    pub expr: ExprId,
    /// With its parentheses, so that a run of operands has balanced ones.
    pub extent: Site,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: PatId,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pat {
    Missing,
    /// The parts of a tuple that is still being typed. They bind their variables, of unknown types.
    Unfinished(Box<[PatId]>),
    Wildcard,
    Variable(Name),
    Literal(Literal),
    Tuple(Box<[PatId]>),
    /// `[a, b]`, or `a :: b :: rest`.
    List {
        elements: Box<[PatId]>,
        rest: Option<PatId>,
    },
    Record {
        fields: Box<[(Ident, PatId)]>,
        is_partial: bool,
    },
    Annotated(PatId, TypeId),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Type {
    Missing,
    Named(Name),
    Unit,
    Tuple(Box<[TypeId]>),
    List(TypeId),
    Record(Box<[(Ident, TypeId)]>),
    /// The parameters, then the result.
    Function(Box<[TypeId]>, TypeId),
    Accessor {
        field: TypeId,
        record: TypeId,
    },
}
