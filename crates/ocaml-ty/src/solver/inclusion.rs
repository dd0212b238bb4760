//! Signature matching: whether a module has all that a module type asks for.
//!
//! ```ocaml
//! module M : sig type t  val f : t -> t end = struct
//!   type t = int  let f x = x  let extra = 1
//! end
//! ```
//!
//! The module is given a path, and the required signature is opened at that same path. So its `t`
//! means the module's own `t`, and `t -> t` is `int -> int`. Then each required member is looked up
//! in the module, in any order; `extra` is never looked at. A value must be at least as general as
//! required, and a type's declaration must say at least as much. A functor is compared the other way
//! round in its parameter.

pub mod classes;
mod types;

use hir::Name;
use infer::{Ty, Tys};
use rustc_hash::FxHashMap;

use super::Solver;
use crate::{
    env::{Shape, applied},
    types::{
        Completeness, Declaration, Functor, Head, LocalKind, Member, ModuleType, Path, PathKind,
        Scheme, Unseen,
    },
};

/// One way in which a module falls short.
#[derive(Clone, Debug)]
pub struct InclusionError {
    /// The modules that lead to the member, from the outside in.
    pub within: Vec<Name>,
    /// The last of those, or else the module itself: the one that has the member, or lacks it.
    pub module: Option<Path>,
    pub provided: Option<Member>,
    /// `None` where the module as a whole is of the wrong kind.
    pub required: Option<Member>,
    pub difference: Difference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantNames)]
pub enum Difference {
    Missing,
    /// The value's type is not as general, or the type's definition is another.
    Type,
    NotPrimitive,
    Arity,
    Constraints,
    /// A record where a variant is required, and so on.
    Kind,
    Privacy,
    Variance,
    Immediacy,
    Unboxed,
    /// This constructor, field, method or variable is in one only, out of order, or differs.
    Part(Name),
    Virtual,
    /// A functor where a structure is required, and so on.
    Shape,
    NotAlias,
}

impl InclusionError {
    fn whole(difference: Difference) -> Vec<InclusionError> {
        vec![InclusionError {
            within: Vec::new(),
            module: None,
            provided: None,
            required: None,
            difference,
        }]
    }
}

impl Solver<'_> {
    /// What a module of type `provided` lacks to be of type `required`.
    pub fn inclusion_errors(
        &mut self,
        provided: &ModuleType,
        required: &ModuleType,
    ) -> Vec<InclusionError> {
        if provided == required {
            return Vec::new();
        }
        let at = self.module(LocalKind::Inside, Name::default(), provided.clone());
        self.inclusion_errors_at(at, required)
    }

    /// What the module at a path lacks to be of type `required`.
    pub fn inclusion_errors_at(&mut self, at: Path, required: &ModuleType) -> Vec<InclusionError> {
        let provided = self.env.module_type(at);
        if self.is_exhausted() || self.has_name(&provided, required) {
            return Vec::new();
        }
        match (self.env.shape(&provided), self.env.shape(required), required) {
            (Shape::Unknown(_), ..) | (_, Shape::Unknown(_), _) => Vec::new(),
            (_, _, ModuleType::Alias(target)) => {
                let own = match provided {
                    ModuleType::Strengthened { path, .. } => path,
                    _ => at,
                };
                let target = self.env.canonical(*target);
                let is_alias = [at, own].into_iter().any(|it| self.env.canonical(it) == target);
                if is_alias { Vec::new() } else { InclusionError::whole(Difference::NotAlias) }
            }
            (Shape::Abstract(one), Shape::Abstract(other), _) if one == other => Vec::new(),
            (Shape::Signature, Shape::Signature, _) => {
                let (members, _) = self.env.members_in(required, at);
                members.iter().flat_map(|member| self.member_inclusion_errors(at, member)).collect()
            }
            (Shape::Functor(provided), Shape::Functor(required), _) => {
                self.functor_inclusion_errors(at, &provided, &required)
            }
            _ => InclusionError::whole(Difference::Shape),
        }
    }

    /// Whether `provided` is the very module type that `required` names.
    fn has_name(&mut self, provided: &ModuleType, required: &ModuleType) -> bool {
        match (provided, required) {
            (ModuleType::Named(one), ModuleType::Named(other)) => {
                one == other
                    || self.env.canonical_module_type(*one)
                        == self.env.canonical_module_type(*other)
            }
            (ModuleType::Strengthened { inner, .. }, _) => self.has_name(inner, required),
            _ => false,
        }
    }

    fn functor_inclusion_errors(
        &mut self,
        at: Path,
        provided: &Functor,
        required: &Functor,
    ) -> Vec<InclusionError> {
        match (&provided.parameter, &required.parameter) {
            (None, None) => self.inclusion_errors(&provided.result, &required.result),
            (Some(accepted), Some(given)) => {
                let name = given.name.or(accepted.name).unwrap_or_default();
                let argument = self.module(LocalKind::Parameter, name, given.ty.clone());
                let errors = self.inclusion_errors_at(argument, &accepted.ty);
                if !errors.is_empty() {
                    return errors;
                }
                let result = applied(required, argument);
                let at = self.env.canonical(at);
                self.inclusion_errors_at(at.apply(argument), &result)
            }
            _ => InclusionError::whole(Difference::Shape),
        }
    }

    pub fn member_inclusion_errors(
        &mut self,
        module: Path,
        required: &Member,
    ) -> Vec<InclusionError> {
        let found = self.env.member(module, required.namespace(), required.name);
        let same_kind = |it: &&Member| it.namespace() == required.namespace();
        let Some(provided) = found.members.iter().find(same_kind) else {
            let is_derived = matches!(&required.declaration, Declaration::Value { scheme, .. } if scheme.size() == 1 && scheme.heads().eq([Head::Unknown(Unseen::Derived.into())]));
            if found.completeness != Completeness::Complete
                || is_derived
                || is_deriver_internal(required)
            {
                return Vec::new();
            }
            return vec![InclusionError {
                within: Vec::new(),
                module: Some(module),
                provided: None,
                required: Some(required.clone()),
                difference: Difference::Missing,
            }];
        };
        self.env.own.matched.push((provided.clone(), required.clone()));
        let path = || module.dot(required.name);
        let outcome = match (&provided.declaration, &required.declaration) {
            (
                Declaration::Value { scheme, primitive },
                Declaration::Value { scheme: wanted, primitive: external },
            ) => {
                let fits = self.is_more_general(scheme, wanted)
                    || module.any(&|it| matches!(it.kind(), PathKind::Apply(..)))
                        && self.fits_with_own_weak_variables(scheme, wanted);
                require(fits, Difference::Type).and(require(
                    external.is_none() || primitive == external || is_unknown(scheme),
                    Difference::NotPrimitive,
                ))
            }
            (Declaration::Type(provided), Declaration::Type(required)) => {
                self.match_type(path(), provided, required)
            }
            (
                Declaration::Extension { constructor, private },
                Declaration::Extension { constructor: wanted, private: hidden },
            ) => {
                require(self.are_equivalent(&constructor.scheme, &wanted.scheme), Difference::Type)
                    .and(require(*hidden || !private, Difference::Privacy))
            }
            (Declaration::Module(_), Declaration::Module(ty)) => {
                let mut errors = self.inclusion_errors_at(path(), ty);
                for error in &mut errors {
                    if error.required.is_some() {
                        error.within.insert(0, required.name);
                    } else {
                        error.module = Some(module);
                        (error.provided, error.required) =
                            (Some(provided.clone()), Some(required.clone()));
                    }
                }
                return errors;
            }
            (Declaration::ModuleType(_), Declaration::ModuleType(Some(ty))) => require(
                self.are_equivalent_module_types(&ModuleType::Named(path()), ty),
                Difference::Type,
            ),
            (Declaration::Class(provided), Declaration::Class(required)) => {
                self.match_class(provided, required)
            }
            (Declaration::ClassType(provided), Declaration::ClassType(required)) => {
                self.match_class_type(provided, required, 0)
            }
            _ => Ok(()),
        };
        let error = |difference| InclusionError {
            within: Vec::new(),
            module: Some(module),
            provided: Some(provided.clone()),
            required: Some(required.clone()),
            difference,
        };
        outcome.err().map(error).into_iter().collect()
    }

    pub(super) fn are_equivalent_module_types(
        &mut self,
        one: &ModuleType,
        other: &ModuleType,
    ) -> bool {
        self.has_name(one, other) && !matches!(one, ModuleType::Strengthened { .. })
            || self.inclusion_errors(one, other).is_empty()
                && self.inclusion_errors(other, one).is_empty()
                && self.has_same_layout(one, other)
    }

    /// The members that a module of this type has at run time, in order. `None` if we cannot see all.
    fn layout(&mut self, ty: &ModuleType) -> Option<Vec<Member>> {
        let at = self.module(LocalKind::Inside, Name::default(), ty.clone());
        let (mut members, completeness) = self.env.members_in(ty, at);
        members.retain(|it| match &it.declaration {
            Declaration::Value { primitive, .. } => primitive.is_none(),
            Declaration::Module(ty) => !matches!(ty, ModuleType::Alias(_)),
            Declaration::Extension { .. } | Declaration::Class(_) => true,
            Declaration::Type(_) | Declaration::ModuleType(_) | Declaration::ClassType(_) => false,
        });
        (completeness == Completeness::Complete).then_some(members)
    }

    /// Whether a module of one type can serve as one of the other without being copied.
    pub(super) fn has_same_layout(&mut self, one: &ModuleType, other: &ModuleType) -> bool {
        if one == other || self.is_exhausted() {
            return true;
        }
        if let (Shape::Functor(one), Shape::Functor(other)) =
            (self.env.shape(one), self.env.shape(other))
        {
            let parameters = one.parameter.as_ref().zip(other.parameter.as_ref());
            return parameters.is_none_or(|(one, other)| self.has_same_layout(&one.ty, &other.ty))
                && self.has_same_layout(&one.result, &other.result);
        }
        let Some((one, other)) = self.layout(one).zip(self.layout(other)) else { return true };
        one.len() == other.len()
            && one.iter().zip(&other).all(|(one, other)| {
                (one.namespace(), one.name) == (other.namespace(), other.name)
                    && one
                        .as_module()
                        .zip(other.as_module())
                        .is_none_or(|(one, other)| self.has_same_layout(one, other))
            })
    }

    /// An instance whose variables cannot be solved, one level deeper than any weak variable.
    fn rigid_instance(&mut self, scheme: &Scheme) -> Tys {
        let roots = self.instance(scheme);
        self.make_rigid(&roots);
        roots
    }

    fn make_rigid(&mut self, roots: &[Ty]) {
        let level = self.table.level();
        for node in self.table.reachable(roots) {
            if self.table.is_var(node) && self.table.level_of(node) == level {
                let rigid = self.table.app(Head::Rigid(level), &[]);
                self.table.link(node, rigid);
            }
        }
    }

    fn unify_all(&mut self, found: &[Ty], expected: &[Ty]) -> bool {
        found.len() == expected.len()
            && found
                .iter()
                .zip(expected)
                .all(|(found, expected)| self.unify_leniently(*found, *expected).is_ok())
    }

    /// Whether every instance of `required` is one of `provided`. It may solve weak variables.
    pub fn is_more_general(&mut self, provided: &Scheme, required: &Scheme) -> bool {
        provided == required
            || self.deeper(|solver| {
                let (required, provided) =
                    (solver.rigid_instance(required), solver.instance(provided));
                let matched = solver
                    .attempt(|it| require(it.unify_all(&provided, &required), Difference::Type));
                solver.forget_expansions();
                matched.is_ok()
            })
    }

    /// What solves a weak variable of a functor's body may mention the parameter, and so is another
    /// type in each application. It still may not mention a variable of `required`.
    fn fits_with_own_weak_variables(&mut self, provided: &Scheme, required: &Scheme) -> bool {
        let roots = self.table.thaw(provided);
        let mut fresh = FxHashMap::default();
        for node in self.table.reachable(&roots) {
            if let Some(Head::Weak(id)) = self.table.head(node) {
                let variable = *fresh.entry(id).or_insert_with(|| self.table.var());
                self.table.link(node, variable);
            }
        }
        !fresh.is_empty()
            && self.deeper(|solver| {
                let mut roots = roots;
                let own = solver.table.reachable(&roots).into_iter();
                let generic = own.filter(|it| solver.table.is_var(*it));
                let generic: Vec<Ty> =
                    generic.filter(|it| !fresh.values().any(|v| v == it)).collect();
                let copies = generic.into_iter().map(|it| (it, solver.var())).collect();
                solver.replace(&mut roots, &copies, None);
                let required = solver.rigid_instance(required);
                solver.probe(|it| it.unify_all(&roots, &required))
            })
    }

    /// Whether two schemes are equal up to the names of their variables.
    pub fn are_equivalent(&mut self, one: &Scheme, other: &Scheme) -> bool {
        self.is_more_general(one, other) && self.is_more_general(other, one)
    }
}

/// As `__t_of_sexp__`, which a deriver adds for some definitions of a type and not for others.
fn is_deriver_internal(member: &Member) -> bool {
    member.name.starts_with("__") && member.name.ends_with("__") && member.name.contains("_of_")
}

fn is_unknown(scheme: &Scheme) -> bool {
    scheme.heads().all(|it| matches!(it, Head::Unknown(_)))
        && scheme.heads().count() == scheme.size()
}

type Outcome = Result<(), Difference>;

fn require(holds: bool, otherwise: Difference) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise) }
}
