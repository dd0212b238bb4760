//! The code and the message of each problem.

use base::{Code, Diagnostic, TextRange};
use hir::{
    Name, Placed,
    body::{Flaw, Namespace, Passing},
};
use ocaml_ty::inference::ProblemKind as P;

use super::{Wording, code, limit, mismatch::tag_name, modules::difference, noun, suggest, unseen};

impl Wording<'_> {
    pub(super) fn message(
        &mut self,
        item: &Placed<'_>,
        range: TextRange,
        kind: &P,
    ) -> Vec<Diagnostic> {
        let (code, message) = match kind {
            P::Mismatch(mismatch) => return vec![self.mismatch(item, range, mismatch)],
            P::InclusionErrors(errors) => return self.module_inclusion_errors(errors, range),
            P::Export(problem) => {
                return vec![self.export_problem(problem, self.first_line(range))];
            }
            P::Undeclared(unbound) => match self.likely_slip(unbound) {
                Some(nearest) => (
                    Code::UnboundName,
                    format!(
                        "unless a preprocessor defines it, `{}` is unbound; did you mean `{nearest}`?",
                        unbound.name
                    ),
                ),
                None => return Vec::new(),
            },
            P::Unbound(unbound) => (Code::UnboundName, self.unbound(unbound)),
            P::Repeated(namespace, name) => (
                Code::DuplicateName,
                format!("the {} `{name}` appears twice here", noun(*namespace)),
            ),
            P::LessGeneral { types, .. } => {
                let [found, promised] = self.types(types);
                (
                    Code::LessGeneral,
                    format!(
                        "expected the polymorphic type {promised}, found the less general {found}"
                    ),
                )
            }
            P::NotSubtype(types) => {
                let [sub, sup] = self.types(types);
                (Code::NotSubtype, format!("{sub} is not a subtype of {sup}"))
            }
            P::ErrorNode => {
                (Code::Syntax, "`[%error]` stands for an error that a preprocessor found".into())
            }
            P::NotExtensionConstructor => (
                Code::TypeMismatch,
                "expected the constructor of an exception or of an extensible type".into(),
            ),
            P::Hole => (Code::Hole, "an expression is needed here".into()),
            P::Overflow(path) => (
                Code::Literal,
                format!(
                    "this literal does not fit the type `{}`",
                    self.printer.paths.text(Namespace::Type, *path)
                ),
            ),
            P::LiteralSuffix => (Code::Literal, "this literal has an unknown suffix".into()),
            P::Format(reason) => (Code::FormatString, format!("invalid format string: {reason}")),
            P::NotFunction(ty) => (
                Code::NotFunction,
                format!(
                    "this is applied to an argument, but its type {} is not a function",
                    self.ty(ty)
                ),
            ),
            P::TooManyArguments { ty, .. } => (
                Code::Arity,
                format!("this function of type {} is applied to too many arguments", self.ty(ty)),
            ),
            P::UnknownLabel { label, ty, .. } => (
                Code::UnknownLabel,
                format!(
                    "a function of type {} takes no argument labelled `{label}` here",
                    self.ty(ty)
                ),
            ),
            P::ConstructorArity { name, expected, found } => (
                Code::Arity,
                format!(
                    "the constructor `{name}` takes {}, but is given {found}",
                    arguments(*expected)
                ),
            ),
            P::NoSuchField { name, ty, nearest } => (
                Code::UnboundName,
                suggest(format!("the type {} has no field `{name}`", self.ty(ty)), *nearest),
            ),
            P::MissingFields(names) => {
                (Code::MissingField, format!("this record lacks {}", list(names)))
            }
            P::Immutable(name) => (Code::Immutable, format!("`{name}` is not mutable")),
            P::Private(ty) => (
                Code::Private,
                format!(
                    "values of the private type {} cannot be made or changed here",
                    self.ty(ty)
                ),
            ),
            P::InlineRecordEscapes => (
                Code::InlineRecord,
                "an inline record cannot be used apart from its constructor".into(),
            ),
            P::InlineRecordExpected => {
                (Code::InlineRecord, "this constructor takes an inline record".into())
            }
            P::HalfKeyword(word) => (Code::Syntax, ocaml_syntax::half_typed::message(word)),
            P::LoopIndex => {
                (Code::InvalidPattern, "the index of a `for` loop must be a variable or `_`".into())
            }
            P::RecursivePattern => (
                Code::InvalidRecursion,
                "only variables are allowed as left-hand side of `let rec`".into(),
            ),
            P::IllFoundedValue(name) => (
                Code::InvalidRecursion,
                format!("this needs the value of `{name}`, which `let rec` has not made yet"),
            ),

            P::Interval => (Code::InvalidPattern, "only characters can form an interval".into()),
            P::OneSidedVariable(name) => (
                Code::InvalidPattern,
                format!("this alternative does not bind `{name}`, as the others do"),
            ),
            P::MisplacedHandler => (
                Code::InvalidPattern,
                "an `exception` or `effect` pattern is not allowed here".into(),
            ),
            P::OnlyHandlers => {
                (Code::InvalidPattern, "this `match` has no case for a value".into())
            }
            P::MisplacedExistential(name) => (
                Code::EscapingType,
                format!(
                    "`{name}` has existential types, which need a `match` or a local \
                     `let` to live in"
                ),
            ),
            P::ExistentialNames => (
                Code::InvalidPattern,
                "naming existential types takes an annotation that gives each one its own name"
                    .into(),
            ),
            P::NotRefuted(example) => {
                (Code::NotRefuted, format!("this case is possible: it matches {}", code(example)))
            }

            P::TypeArity { name, expected, found } => (
                Code::Arity,
                format!("the type `{name}` takes {}, but is given {found}", arguments(*expected)),
            ),
            P::ReservedTypeVariable(name) => (
                Code::InvalidType,
                format!("the name `'{name}` is reserved for weak type variables"),
            ),
            P::UnboundTypeVariable(Some(name)) => (
                Code::UnboundName,
                format!("the type variable `'{name}` is not a parameter of this declaration"),
            ),
            P::UnboundTypeVariable(None) => (
                Code::UnboundName,
                "this declaration has a type variable that is not one of its parameters".into(),
            ),
            P::CannotQuantify(name) => (
                Code::InvalidType,
                format!("`'{name}` cannot be quantified: it stands for another type"),
            ),
            P::NotObjectType(ty) => {
                (Code::TypeMismatch, format!("expected an object type, found {}", self.ty(ty)))
            }
            P::NotVariantType(ty) => (
                Code::InvalidType,
                format!("expected an exact polymorphic variant type, found {}", self.ty(ty)),
            ),
            P::StrayPresentTag(name) => (
                Code::InvalidType,
                format!("the tag {} is in the lower bound but not in the upper", tag_name(*name)),
            ),
            P::ConjunctivePresentTag(name) => (
                Code::InvalidType,
                format!("the tag {} is present, so it cannot have several types", tag_name(*name)),
            ),
            P::ConstructorResult(types) => {
                let [found, expected] = self.types(types);
                (
                    Code::InvalidDeclaration,
                    format!(
                        "expected the constructor to make an instance of {expected}, found {found}"
                    ),
                )
            }
            P::UnmetConstraint(types) => {
                let [found, expected] = self.types(types);
                (Code::TypeMismatch, format!("expected an instance of {expected}, found {found}"))
            }
            P::CyclicAbbreviation => {
                (Code::InfiniteType, "this type abbreviation is cyclic".into())
            }
            P::IrregularAbbreviation => (
                Code::InfiniteType,
                "a recursive abbreviation must be applied to its own \
                     parameters within itself"
                    .into(),
            ),
            P::Reexport(it) => (
                Code::InvalidDeclaration,
                format!(
                    "this type is not the variant or record that is declared: {}",
                    difference(*it)
                ),
            ),
            P::WrongVariance => (
                Code::Variance,
                "this parameter does not have the variance that is declared".into(),
            ),
            P::NotDeducible => (
                Code::Variance,
                "a type variable of this declaration cannot be deduced from its parameters".into(),
            ),
            P::NotImmediate => (
                Code::InvalidDeclaration,
                "this type is marked immediate, but its values are not all integers".into(),
            ),
            P::NotUnboxable => (
                Code::InvalidDeclaration,
                "only a type with one constructor or field, holding one immutable \
                     value, can be unboxed"
                    .into(),
            ),
            P::NotSeparable => (
                Code::InvalidDeclaration,
                "this type cannot be unboxed: it might hold both floats and other values".into(),
            ),
            P::TooManyConstructors => (
                Code::InvalidDeclaration,
                "a variant can have at most 246 constructors with arguments".into(),
            ),
            P::NotExtensible(name) => {
                (Code::InvalidDeclaration, format!("the type `{name}` cannot be extended"))
            }
            P::ExternalConstant => {
                (Code::InvalidDeclaration, "an `external` must be a function".into())
            }
            P::External(Flaw::NoNativeName) => (
                Code::InvalidDeclaration,
                "with `[@unboxed]` or `[@untagged]`, an `external` needs a second name, \
                     for native code"
                    .into(),
            ),
            P::External(Flaw::SaidTwice(word)) => (
                Code::InvalidDeclaration,
                format!("the old `\"{word}\"` cannot stand beside the attributes that replace it"),
            ),
            P::External(Flaw::DependentFunction) => (
                Code::InvalidDeclaration,
                "an `external` cannot be a module-dependent function".into(),
            ),
            P::External(Flaw::HiddenParameters) => (
                Code::InvalidDeclaration,
                "this `external` has more parameters than arrows are written".into(),
            ),
            P::External(Flaw::CannotPass(Passing::Untagged)) => (
                Code::InvalidDeclaration,
                "only `int`, and since OCaml 5.2 any immediate type, can be `[@untagged]`".into(),
            ),
            P::External(Flaw::CannotPass(_)) => (
                Code::InvalidDeclaration,
                "only `float`, `int32`, `int64` and `nativeint` can be `[@unboxed]`".into(),
            ),
            P::SyntacticArity { arity, ty } => (
                Code::TypeMismatch,
                format!(
                    "this function has {arity} parameters, but its type {} has that many only \
                     by what its patterns prove; put the later ones in a `fun` of their own",
                    self.ty(ty)
                ),
            ),
            P::LabelOrder(ty) => (
                Code::UnknownLabel,
                format!(
                    "this function was first applied as {}; to give its arguments \
                     in another order, annotate it",
                    self.ty(ty)
                ),
            ),
            P::LateType(path) => (
                Code::EscapingType,
                format!(
                    "the type `{}` would escape its scope: this settles \
                     a weak type variable that is older",
                    self.printer.paths.text(Namespace::Type, *path)
                ),
            ),
            P::MissingArgument => (
                Code::InvalidModule,
                "this functor takes a module, and `()` is none; write `(struct end)`".into(),
            ),
            P::RecursiveReference => (
                Code::InvalidModule,
                "the signatures of recursive modules can use only each other's types".into(),
            ),
            P::InvalidAlias(name) => (
                Code::InvalidModule,
                format!("`{name}` would become an alias of a module that cannot have one"),
            ),
            P::ConstrainedSubstitution => (
                Code::InvalidDeclaration,
                "a type with constraints can be replaced only by another with the same parameters"
                    .into(),
            ),
            P::External(Flaw::DeepAttribute) => (
                Code::InvalidDeclaration,
                "`[@unboxed]` and `[@untagged]` belong on a whole argument or result".into(),
            ),
            P::DependentArgument { ty, module } => (
                Code::EscapingType,
                format!(
                    "the result depends on the module `{module}`, so that must be given here, \
                     as a module with a name\nthe function has type {}",
                    self.ty(ty)
                ),
            ),
            P::MisplacedPolymorphism => (
                Code::InvalidType,
                "only a function's parameter that is not optional can have a polymorphic type"
                    .into(),
            ),
            P::RepeatedLabel(label) => {
                (Code::DuplicateName, format!("the label `{label}` appears twice in this tuple"))
            }
            P::TupleComponent { label, is_missing, ty } => {
                let ty = self.ty(ty);
                let message = match (label, is_missing) {
                    (Some(label), true) => {
                        format!("this pattern lacks `~{label}` of {ty}; add that, or `..`")
                    }
                    (None, true) => {
                        format!("this pattern lacks a component of {ty}; add that, or `..`")
                    }
                    (Some(label), false) => format!("{ty} has no component `{label}`"),
                    (None, false) => format!("{ty} has no further component without a label"),
                };
                (Code::TypeMismatch, message)
            }
            P::UnknownTuple => (
                Code::InvalidPattern,
                "`..` needs the type of the tuple, which is not known here; annotate it".into(),
            ),
            P::NotAtomic(Some(name)) => {
                (Code::TypeMismatch, format!("the field `{name}` is not `[@atomic]`"))
            }
            P::NotAtomic(None) => (
                Code::TypeMismatch,
                "`[%atomic.loc]` needs a field of a record, as in `r.field`".into(),
            ),
            P::AtomicPattern(name) => (
                Code::InvalidPattern,
                format!("a pattern cannot read the atomic field `{name}`; write `_` for it"),
            ),
            P::ImmutableAtomic(name) => {
                (Code::InvalidDeclaration, format!("the atomic field `{name}` must be `mutable`"))
            }
            P::NotPrimitive(name) => {
                (Code::InvalidDeclaration, format!("`{name}` is not an `external`"))
            }
            P::NoRowVariable => (
                Code::InvalidDeclaration,
                "a private row type must leave something open, and this does not".into(),
            ),

            P::NotFunctor => (
                Code::InvalidModule,
                "this module is applied, but is not a functor that can be here".into(),
            ),
            P::NotStructure(Some(path)) => (
                Code::InvalidModule,
                format!(
                    "`{}` is not a structure, so it has no members",
                    self.printer.paths.text(Namespace::Module, *path)
                ),
            ),
            P::NotStructure(None) => (
                Code::InvalidModule,
                "this is not a structure or a signature, so it has no members".into(),
            ),
            P::NotAliasable => {
                (Code::InvalidModule, "a functor's parameter cannot have an alias".into())
            }
            P::GenerativeArgument => {
                (Code::InvalidModule, "a generative functor can only be applied to `()`".into())
            }
            P::FreshTypes => (
                Code::InvalidModule,
                "this makes fresh types, which the body of an applicative functor may not".into(),
            ),
            P::AnonymousArgument(member) => {
                let member = member.map_or("the result".to_owned(), |it| format!("`{it}`"));
                (
                    Code::EscapingType,
                    format!(
                        "the type of {member} mentions this argument, so the argument needs a name"
                    ),
                )
            }
            P::NoSuchComponent(namespace, name) => {
                (Code::UnboundName, format!("the signature has no {} `{name}`", noun(*namespace)))
            }
            P::CannotSubstitute(name) => (
                Code::InvalidModule,
                format!(
                    "`{name}` cannot be substituted away, as the signature still needs its name"
                ),
            ),
            P::UnconstrainedRecursiveModule => {
                (Code::InvalidModule, "a recursive module needs a module type".into())
            }
            P::NotPackage(ty) => (
                Code::TypeMismatch,
                format!("a packed module cannot have the type {}", self.ty(ty)),
            ),
            P::UnknownPackage => (
                Code::InvalidModule,
                "the type of this packed module is not fully known here; annotate it".into(),
            ),
            P::PackageConstraint(name) => (
                Code::InvalidModule,
                format!(
                    "`{name}` cannot be constrained: it is not an abstract type \
                     without parameters"
                ),
            ),
            P::UnpackAtTopLevel => (
                Code::InvalidPattern,
                "a module cannot be unpacked by the `let` of a structure or a class".into(),
            ),

            P::NoSuchMethod { name, ty, nearest } => (
                Code::UnboundName,
                suggest(
                    format!("an object of type {} has no method `{name}`", self.ty(ty)),
                    *nearest,
                ),
            ),
            P::NotInstanceVariable(name) => {
                (Code::Immutable, format!("`{name}` is not an instance variable"))
            }
            P::UnbornVariable(name) => (
                Code::InvalidClass,
                format!("`{name}` cannot be used in the definition of an instance variable"),
            ),
            P::OverrideOutsideObject => {
                (Code::InvalidClass, "`{< ... >}` can only be used in a method".into())
            }
            P::VirtualInstance(name) => (
                Code::InvalidClass,
                format!("the class `{name}` is virtual, so it has no instances"),
            ),
            P::VirtualMembers(names) => (
                Code::InvalidClass,
                format!("this is not virtual, but it does not define {}", list(names)),
            ),
            P::NothingToOverride(Some(name)) => {
                (Code::InvalidClass, format!("there is no `{name}` to override"))
            }
            P::NothingToOverride(None) => {
                (Code::InvalidClass, "this `inherit!` overrides nothing".into())
            }
            P::RepeatedMember(name) => {
                (Code::DuplicateName, format!("`{name}` is defined twice in this object"))
            }
            P::MutabilityChange(name) => (
                Code::InvalidClass,
                format!("the variable `{name}` cannot change whether it is mutable"),
            ),
            P::UnappliedClass => (
                Code::InvalidClass,
                "a class must be given all its arguments to be inherited".into(),
            ),
            P::UnfinishedClass(name) => {
                (Code::InvalidClass, format!("the class `{name}` is not yet fully defined"))
            }
            P::OpenMethod { name, ty } => (
                Code::InvalidClass,
                format!(
                    "the method `{name}` has the type {}, with a variable that is not a \
                     parameter of the class",
                    self.ty(ty)
                ),
            ),
            P::ClassMismatch { difference: it, .. } => (
                Code::SignatureMismatch,
                format!("this class does not match its class type: {}", difference(*it)),
            ),

            P::Warning(warning) => self.warning(warning),
            P::Limit(it) => (Code::Limit, limit(*it)),
            P::Unseen(it) => (Code::Unchecked, unseen(*it)),
            P::Advice(advice) => (Code::Project, advice.to_string()),
            P::TooNew { novelty, installed } => {
                let (major, minor) = novelty.since();
                (
                    Code::Project,
                    format!(
                        "{} needs OCaml {}, and the installed OCaml is {}",
                        novelty.description(),
                        project::Version(major, minor, 0).release(),
                        installed.of_ocaml()
                    ),
                )
            }
            P::MissingCase { example, has_guard, .. } => (
                Code::MissingCase,
                format!(
                    "this does not match {}{}",
                    code(example),
                    if *has_guard { ", unless a guard holds" } else { "" }
                ),
            ),
            P::UnreachableCase => (
                Code::UnreachableCase,
                "this case is never chosen: earlier ones match all that it does".into(),
            ),
            P::UnreachableAlternative => {
                (Code::UnreachableCase, "this alternative is never chosen".into())
            }
            P::NonUnitStatement(ty) => (
                Code::DiscardedValue,
                format!("this statement has the type {}, and its value is discarded", self.ty(ty)),
            ),
            P::UnusedVariable { name, .. } => {
                (Code::UnusedVariable, format!("the variable `{name}` is not used"))
            }
        };
        vec![self.sentence(kind, range, code, message)]
    }
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no argument".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

pub(super) fn list(names: &[Name]) -> String {
    names.iter().map(|it| code(it)).collect::<Vec<_>>().join(", ")
}
