//! An item with its syntax taken away: arenas of expressions, patterns and types, and no offsets.

use std::{fmt, sync::Arc};

use base::items::Site;
use dashu_int::{IBig, UBig};
use la_arena::{Arena, Idx};

pub(crate) type Name = base::Name;
pub(crate) type ExprId = Idx<Sited<Expr>>;
pub(crate) type PatId = Idx<Sited<Pat>>;
pub(crate) type TypeId = Idx<Sited<TypeExpr>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sited<T> {
    pub(crate) site: Site,
    pub(crate) it: T,
}

/// Without the site, which says nothing to a reader.
impl<T: fmt::Debug> fmt::Debug for Sited<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.it.fmt(f)
    }
}

pub(crate) type Ident = Sited<Name>;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Hir {
    pub(crate) definition: Definition,
    pub(crate) is_private: bool,
    /// Whether it is a `val cast`.
    pub(crate) is_cast: bool,
    pub(crate) nodes: Nodes,
    /// What only shows once operators are grouped or attributes are read.
    pub(crate) malformed: Vec<Sited<&'static str>>,
    /// What was left out because it would nest too deeply.
    pub(crate) too_deep: Vec<Site>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Nodes {
    pub(crate) exprs: Arena<Sited<Expr>>,
    pub(crate) pats: Arena<Sited<Pat>>,
    pub(crate) types: Arena<Sited<TypeExpr>>,
}

impl Nodes {
    pub(crate) fn has_concatenation(&self, pattern: PatId) -> bool {
        let pattern = &self.pats[pattern].it;
        matches!(pattern, Pat::Concat(_))
            || pattern.parts().into_iter().any(|it| self.has_concatenation(it))
    }

    /// The variables that a target names outright, as opposed to through an index or a field.
    pub(crate) fn whole_variables(&self, target: ExprId) -> Vec<Ident> {
        let Sited { site, it } = &self.exprs[target];
        match it {
            Expr::Name(name) => vec![Ident { site: *site, it: *name }],
            Expr::Ascription(inner, _) => self.whole_variables(*inner),
            Expr::Tuple(parts) => parts.iter().flat_map(|it| self.whole_variables(*it)).collect(),
            _ => Vec::new(),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Definition {
    Missing,
    Directive(Sited<Directive>),
    DefaultOrder(Order),
    Fixity(Name, Fixity),
    Val(Ident, SchemeExpr),
    Function {
        clauses: Vec<Clause>,
        is_clause: bool,
    },
    Mapping {
        name: Ident,
        scheme: Option<SchemeExpr>,
        clauses: Vec<MappingClause>,
    },
    /// Abstract if it has no body.
    Synonym {
        name: Ident,
        parameters: Quantifier,
        kind: Option<Sort>,
        body: Option<TypeId>,
        /// The `config` that gives an abstract type its value.
        key: Option<Ident>,
    },
    Struct {
        name: Ident,
        parameters: Quantifier,
        fields: Vec<(Ident, TypeId)>,
    },
    Enum(Enum),
    Union {
        name: Ident,
        parameters: Quantifier,
        variants: Vec<Variant>,
        form: Form,
    },
    Bitfield {
        name: Ident,
        bits: TypeId,
        fields: Vec<(Ident, Vec<BitRange>)>,
    },
    Let(PatId, ExprId),
    Register(Ident, TypeId, Option<ExprId>),
    Overload(Ident, Vec<Ident>),
    /// `scattered function` or `scattered mapping`.
    Scattered(Ident, Option<SchemeExpr>),
    End(Ident),
    Constraint(TypeId),
    Outcome(Outcome),
    Instantiation {
        name: Ident,
        types: Vec<(Ident, TypeId)>,
        functions: Vec<(Ident, Ident)>,
    },
    /// The measure of a function's recursion, or none for those of its loops.
    Termination(Ident, Option<(PatId, ExprId)>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Directive {
    pub(crate) name: String,
    pub(crate) argument: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    Increasing,
    #[default]
    Decreasing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub(crate) precedence: u8,
    pub(crate) associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

/// How much of a union or an enum one item defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Whole,
    Scattered,
    Clause,
}

/// A kind as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Int,
    Nat,
    Bool,
    Type,
    Order,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quantifier {
    pub(crate) binders: Vec<(Ident, Option<Sort>)>,
    pub(crate) constraint: Option<TypeId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SchemeExpr {
    pub(crate) quantifier: Quantifier,
    pub(crate) parameters: Vec<TypeId>,
    pub(crate) result: TypeId,
    pub(crate) is_mapping: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Clause {
    pub(crate) name: Ident,
    pub(crate) quantifier: Option<Quantifier>,
    pub(crate) result: Option<TypeId>,
    pub(crate) arm: Arm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arm {
    pub(crate) pattern: PatId,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum MappingClause {
    Both { sides: [(PatId, Option<ExprId>); 2], when: Option<ExprId> },
    OneWay { is_forwards: bool, arm: Arm, when: Option<ExprId> },
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Enum {
    pub(crate) name: Ident,
    pub(crate) form: Form,
    pub(crate) members: Vec<(Ident, Option<ExprId>)>,
    pub(crate) functions: Vec<(Ident, TypeId)>,
    /// The names of the functions from a number and to one.
    pub(crate) conversions: Option<(Name, Name)>,
    /// The name of the vector of all members.
    pub(crate) vector: Option<Ident>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) name: Ident,
    pub(crate) payload: Payload,
    pub(crate) result: Option<TypeId>,
    pub(crate) is_private: bool,
    /// The module that it belongs to instead of its union's.
    pub(crate) extension: Option<Name>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Payload {
    Type(TypeId),
    /// A struct without a name of its own, and the one that it gets.
    Fields(Name, Vec<(Ident, TypeId)>),
}

pub(crate) type BitRange = (TypeId, Option<TypeId>);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) name: Ident,
    pub(crate) scheme: SchemeExpr,
    pub(crate) parameters: Quantifier,
    pub(crate) functions: Vec<(Ident, SchemeExpr)>,
    pub(crate) implementations: Vec<Clause>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum TypeExpr {
    Missing,
    Wildcard,
    Number(IBig),
    Bool(bool),
    Variable(Name),
    /// A name with its arguments, if any. Operators are names too.
    Apply(Ident, Vec<TypeId>),
    Tuple(Vec<TypeId>),
    Set(Vec<TypeId>),
    If(TypeId, TypeId, TypeId),
    Exists(Quantifier, TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    Unit,
    Bool(bool),
    Number(IBig),
    Real,
    Bits {
        width: usize,
        value: UBig,
    },
    /// As it is written, with its quotes.
    String(Arc<str>),
    Undefined,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Pat {
    Missing,
    Wildcard,
    Literal(Literal),
    /// A variable or a member of an enum.
    Name(Name),
    /// `'n`, which binds both `'n` and `n`.
    Variable(Name),
    /// A constructor or a mapping.
    Apply(Ident, PatId),
    Not(PatId),
    Ascription(PatId, TypeId),
    As(PatId, Ident),
    AsType(PatId, TypeId),
    Tuple(Vec<PatId>),
    Vector(Vec<PatId>),
    Concat(Vec<PatId>),
    /// `x[7 .. 4]`: some bits of a variable.
    Subrange(Name, IBig, IBig),
    List(Vec<PatId>),
    Cons(PatId, PatId),
    Append(Vec<PatId>),
    Struct {
        name: Option<Ident>,
        fields: Vec<(Ident, PatId)>,
        is_open: bool,
    },
}

impl Pat {
    /// The patterns directly inside it.
    pub(crate) fn parts(&self) -> Vec<PatId> {
        use Pat::*;
        match self {
            Missing | Wildcard | Literal(_) | Name(_) | Variable(_) | Subrange(..) => Vec::new(),
            Apply(_, it) | Not(it) | Ascription(it, _) | As(it, _) | AsType(it, _) => vec![*it],
            Tuple(all) | Vector(all) | Concat(all) | List(all) | Append(all) => all.clone(),
            Cons(head, tail) => vec![*head, *tail],
            Struct { fields, .. } => fields.iter().map(|(_, it)| *it).collect(),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Missing,
    /// `v[i` or `s.`, which could still become several things. The operand keeps its type.
    Unfinished(ExprId),
    Literal(Literal),
    Name(Name),
    /// Operators are calls too. `f()` has one argument, the unit.
    Call(Ident, Vec<ExprId>),
    Tuple(Vec<ExprId>),
    Ascription(ExprId, TypeId),
    Block(Vec<Statement>),
    Assign(ExprId, ExprId),
    If(ExprId, ExprId, Option<ExprId>),
    Match(ExprId, Vec<Arm>),
    Try(ExprId, Vec<Arm>),
    Return(ExprId),
    Throw(ExprId),
    Exit(ExprId),
    Assert(ExprId, Option<ExprId>),
    Foreach(Box<Foreach>),
    While(Loop),
    Repeat(Loop),
    Vector(Vec<ExprId>),
    /// `v[i]` is an element, or a field if `v` is a bitfield.
    Index(ExprId, ExprId),
    Slice(ExprId, ExprId, ExprId),
    UpdateIndex(ExprId, ExprId, ExprId),
    Concat(ExprId, ExprId),
    List(Vec<ExprId>),
    Cons(ExprId, ExprId),
    Struct(Option<Ident>, Vec<(Ident, ExprId)>),
    StructUpdate(ExprId, Vec<(Ident, ExprId)>),
    Field(ExprId, Ident),
    Ref(Ident),
    Deref(ExprId),
    Sizeof(TypeId),
    Constraint(TypeId),
    /// Its key, as `a.b`.
    Config(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Let(PatId, ExprId),
    Var(ExprId, ExprId),
    Expr(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) condition: ExprId,
    pub(crate) body: ExprId,
    pub(crate) measure: Option<ExprId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Foreach {
    pub(crate) variable: Ident,
    pub(crate) from: ExprId,
    pub(crate) to: ExprId,
    pub(crate) step: Option<ExprId>,
    pub(crate) order: Order,
    pub(crate) body: ExprId,
}
