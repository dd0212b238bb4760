//! What can be wrong with an item. [`crate::answers`] puts it into words.

use hir::{
    Name,
    body::{Flaw, Namespace, Novelty, Site},
};
use project::{Advice, Version};

use super::{Number, Rule, Warning};
use crate::{
    solver::{
        Cause, Exhaustion, ExportProblem, Solver, UnificationMode,
        inclusion::{Difference, InclusionError},
    },
    types::{ModuleType, Path, Scheme, Unseen},
};

#[derive(Debug)]
pub struct Problem {
    pub site: Site,
    pub kind: ProblemKind,
    /// How many problems of the item were met before it.
    pub ordinal: u32,
}

#[derive(Debug, strum::IntoStaticStr, strum::VariantNames)]
pub enum ProblemKind {
    Limit(Limit),
    Unseen(Unseen),
    Advice(Advice),
    TooNew {
        novelty: Novelty,
        installed: Version,
    },

    Unbound(Box<Unbound>),
    /// A value that only a preprocessor could have defined. It is shown if a known one is close.
    Undeclared(Box<Unbound>),
    Repeated(Namespace, Name),
    Mismatch(Mismatch),
    /// The type of the definition, then the type that it was promised to have.
    LessGeneral {
        types: Scheme,
        rule: Rule,
    },
    /// The would-be subtype, then the supertype.
    NotSubtype(Scheme),

    // Expressions
    Hole,
    ErrorNode,
    NotExtensionConstructor,
    Overflow(Path),
    LiteralSuffix,
    Format(String),
    NotFunction(Scheme),
    TooManyArguments {
        ty: Scheme,
        extra: Site,
    },
    UnknownLabel {
        label: Name,
        ty: Scheme,
        function: Site,
    },
    ConstructorArity {
        name: Name,
        expected: usize,
        found: usize,
    },
    NoSuchField {
        name: Name,
        ty: Scheme,
        nearest: Option<Name>,
    },
    MissingFields(Vec<Name>),
    Immutable(Name),
    Private(Scheme),
    InlineRecordEscapes,
    InlineRecordExpected,
    LoopIndex,
    /// Where the next item would start.
    HalfKeyword(Name),
    RecursivePattern,
    IllFoundedValue(Name),
    /// With the type of the function, and the name of its parameter.
    DependentArgument {
        ty: Scheme,
        module: Name,
    },
    MisplacedPolymorphism,
    SyntacticArity {
        arity: u32,
        ty: Scheme,
    },
    LabelOrder(Scheme),
    LateType(Path),
    RepeatedLabel(Name),
    NotAtomic(Option<Name>),

    // Patterns
    Interval,
    OneSidedVariable(Name),
    MisplacedHandler,
    OnlyHandlers,
    MisplacedExistential(Name),
    ExistentialNames,
    /// A component of the tuple that the pattern lacks, if `is_missing`; or else one too many.
    TupleComponent {
        label: Option<Name>,
        is_missing: bool,
        ty: Scheme,
    },
    UnknownTuple,
    AtomicPattern(Name),
    /// With a value that the case does match.
    NotRefuted(String),

    // Type expressions and declarations
    TypeArity {
        name: Name,
        expected: usize,
        found: usize,
    },
    ReservedTypeVariable(Name),
    UnboundTypeVariable(Option<Name>),
    CannotQuantify(Name),
    NotObjectType(Scheme),
    NotVariantType(Scheme),
    StrayPresentTag(Name),
    ConjunctivePresentTag(Name),
    /// The written result, then the type being declared.
    ConstructorResult(Scheme),
    /// The use, then what it should be an instance of.
    UnmetConstraint(Scheme),
    CyclicAbbreviation,
    IrregularAbbreviation,
    Reexport(Difference),
    WrongVariance,
    NotDeducible,
    NotImmediate,
    NotUnboxable,
    NotSeparable,
    TooManyConstructors,
    NotExtensible(Name),
    ExternalConstant,
    External(Flaw),
    NoRowVariable,
    ImmutableAtomic(Name),
    NotPrimitive(Name),

    // Modules
    InclusionErrors(Vec<InclusionError>),
    Export(ExportProblem),
    NotFunctor,
    NotStructure(Option<Path>),
    NotAliasable,
    GenerativeArgument,
    MissingArgument,
    FreshTypes,
    /// With the member of the result that needs the argument.
    AnonymousArgument(Option<Name>),
    NoSuchComponent(Namespace, Name),
    CannotSubstitute(Name),
    UnconstrainedRecursiveModule,
    RecursiveReference,
    InvalidAlias(Name),
    ConstrainedSubstitution,
    NotPackage(Scheme),
    UnknownPackage,
    PackageConstraint(Name),
    UnpackAtTopLevel,

    // Objects and classes
    NoSuchMethod {
        name: Name,
        ty: Scheme,
        nearest: Option<Name>,
    },
    NotInstanceVariable(Name),
    UnbornVariable(Name),
    OverrideOutsideObject,
    VirtualInstance(Name),
    VirtualMembers(Vec<Name>),
    NothingToOverride(Option<Name>),
    RepeatedMember(Name),
    MutabilityChange(Name),
    UnappliedClass,
    UnfinishedClass(Name),
    OpenMethod {
        name: Name,
        ty: Scheme,
    },
    ClassMismatch {
        difference: Difference,
        annotation: Site,
    },

    // Warnings
    Warning(Warning),
    MissingCase {
        /// The patterns that would complete the match.
        cases: Vec<String>,
        example: String,
        has_guard: bool,
    },
    UnreachableCase,
    UnreachableAlternative,
    NonUnitStatement(Scheme),
    UnusedVariable {
        name: Name,
        is_deliberate: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
pub enum Limit {
    TypeSize,
    Solver(Exhaustion),
    /// Of module aliases and names of module types in a row.
    Indirections,
    /// Of the modules within recursive ones.
    RecursiveModules,
    SubFormats,
    /// In the search for missing cases, which could only give a warning.
    Coverage,
    Refutation,
    /// In deciding which rows a match closes.
    Tags,
}

#[derive(Debug)]
pub struct Unbound {
    pub namespace: Namespace,
    pub name: Name,
    /// The module that qualifies it.
    pub module: Option<Path>,
    /// The nearest of the names within the item.
    pub nearest: Option<Name>,
    /// Where else to look for one: the qualifier, or the modules opened within the item.
    pub modules: Vec<ModuleType>,
}

#[derive(Debug)]
pub struct Mismatch {
    /// What was found and what was expected, then the innermost parts of each that differ.
    pub types: Scheme,
    pub cause: Cause,
    pub rule: Rule,
    pub mode: UnificationMode,
}

impl Limit {
    pub fn reached_by(solver: &Solver<'_>) -> Option<Limit> {
        let indirections = solver.env.encountered.limit.then_some(Limit::Indirections);
        solver.exhaustion().map(Limit::Solver).or(indirections)
    }
}

impl Problem {
    pub fn is_error(&self) -> bool {
        self.kind.is_error()
    }
}

impl ProblemKind {
    /// The compiler's number for it, if it is a warning.
    pub fn warning(&self) -> Option<Number> {
        Some(match self {
            ProblemKind::MissingCase { .. } | ProblemKind::Limit(Limit::Coverage) => {
                Number::PartialMatch
            }
            ProblemKind::UnreachableCase => Number::RedundantCase,
            ProblemKind::UnreachableAlternative => Number::RedundantSubpat,
            ProblemKind::NonUnitStatement(_) => Number::NonUnitStatement,
            ProblemKind::UnusedVariable { is_deliberate: true, .. } => Number::UnusedVar,
            ProblemKind::UnusedVariable { .. } => Number::UnusedVarStrict,
            ProblemKind::Warning(warning) => warning.number(),
            _ => return None,
        })
    }

    pub fn is_error(&self) -> bool {
        self.warning().is_none()
            && !matches!(
                self,
                ProblemKind::Unseen(_)
                    | ProblemKind::Advice(_)
                    | ProblemKind::Undeclared(_)
                    | ProblemKind::TooNew { .. }
            )
    }

    /// Whether it comes of two places that disagree, either of which may be wrong.
    pub fn is_conflict(&self) -> bool {
        matches!(
            self,
            ProblemKind::Mismatch(_)
                | ProblemKind::NotFunction(_)
                | ProblemKind::TooManyArguments { .. }
        )
    }

    /// Whether a wrong guess about a type could have led to it.
    pub(super) fn may_follow_a_guess(&self) -> bool {
        match self {
            ProblemKind::Unbound(unbound) => {
                unbound.namespace.is_overloaded() || unbound.module.is_some()
            }
            ProblemKind::Limit(_) | ProblemKind::HalfKeyword(_) => false,
            _ => self.is_error(),
        }
    }
}
