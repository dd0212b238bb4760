//! Patterns. A pattern is checked against the type of what it matches, and yields what it binds.

mod aliases;
mod ambiguity;
mod cases;
mod constructors;
mod coverage;
mod missing;
mod tags;
mod tuples;
mod view;
mod witness;

use hir::{
    Name,
    body::{Constant, Ident, LongName, Namespace, Pat, PatId, Site, TypeExpr},
};
use infer::{Level, Ty, Tys};

use super::{
    Checker, Expected, ProblemKind, Rule, Target, Warning,
    scope::{Variable, VariableId, VariableKind},
};
use crate::{
    solver::{Equation, UnificationMode},
    types::{PREDEFINED, Path, Unknown},
};

pub(super) use self::{cases::MatchKind, coverage::PendingMatch};

/// What a pattern brings into scope.
#[derive(Default)]
pub(super) struct Bound {
    pub variables: Vec<VariableId>,
    /// The `(module M)`s, with their package types.
    pub modules: Vec<(Site, Option<Ident>, Ty)>,
    /// The existential types that it names.
    types: Vec<(Name, Path)>,
    equations: Vec<Equation>,
    /// The level of the branch. Without one, there is no scope for existential types.
    branch: Option<Level>,
    /// The variables that the matched type had before any pattern was checked.
    unsolved: Tys,
    /// The polymorphic variant patterns.
    tags: Vec<PatId>,
    has_extension: bool,
}

impl<'db> Checker<'db> {
    /// Checks the pattern of a `let`, which has no branch for existential types to live in.
    pub(super) fn irrefutable_pattern(
        &mut self,
        pat: PatId,
        expected: Expected,
        bound: &mut Bound,
    ) {
        self.pattern(pat, expected, bound);
        self.close_tags(&[pat], &std::mem::take(&mut bound.tags));
        self.defer_irrefutable(pat, expected.ty);
    }

    fn pattern(&mut self, pat: PatId, expected: Expected, bound: &mut Bound) {
        let site = pat.site;
        self.note_type(site, expected.ty);
        self.record_pattern_term(pat, expected);
        if !bound.unsolved.is_empty()
            && !self.solver.equations.is_empty()
            && self.is_ambiguous(pat, expected, bound)
        {
            return self.unknown_patterns([pat], self.last_error(), bound);
        }
        match &self.nodes[pat] {
            Pat::Any => {}
            Pat::Missing => {
                if !self.put_off_pattern(pat.site, self.syntax_error(), expected) {
                    self.solver.poison(expected.ty, self.syntax_error());
                }
            }
            Pat::Var(name) => {
                self.pattern_variable(*name, expected.ty, VariableKind::Pattern, bound)
            }
            Pat::Alias(inner, name) => {
                self.pattern(*inner, expected, bound);
                let ty = self.alias_type(*inner);
                self.pattern_variable(*name, ty, VariableKind::Deliberate, bound);
            }
            Pat::Constant(constant) => {
                let ty = self.constant(site, constant);
                self.require_pattern(site, ty, expected);
            }
            Pat::Range(low @ Constant::Char(_), Constant::Char(_)) => {
                let ty = self.constant(site, low);
                self.require_pattern(site, ty, expected);
            }
            Pat::Range(..) => self.report(site, ProblemKind::Interval),
            Pat::Tuple(parts) => {
                let types: Tys = parts.iter().map(|_| self.solver.var()).collect();
                let ty = self.solver.tuple(&types);
                self.require_pattern(site, ty, expected);
                parts
                    .iter()
                    .zip(types)
                    .for_each(|(part, ty)| self.pattern(*part, expected.part(ty), bound));
            }
            Pat::LabelledTuple { components, has_rest } => {
                self.labelled_tuple_pattern(site, components, *has_rest, expected, bound)
            }
            Pat::List(elements) => self.list_pattern(site, elements, expected, bound),
            Pat::Array(elements) => {
                let (ty, element) = self.array_type(site, expected.ty);
                self.require_pattern(site, ty, expected);
                elements.iter().for_each(|it| self.pattern(*it, expected.part(element), bound));
            }
            Pat::Lazy(inner) => {
                self.collection_pattern(site, PREDEFINED.lazy_t, &[*inner], expected, bound)
            }
            Pat::Construct { name, existentials, argument } => {
                self.constructor_pattern(site, name, existentials, *argument, expected, bound)
            }
            Pat::Variant(tag, argument) => self.tag_pattern(pat, *tag, *argument, expected, bound),
            Pat::VariantsOf(name) => self.tags_pattern(pat, name, expected, bound),
            Pat::Record { fields, has_rest } => {
                self.record_pattern(site, fields, *has_rest, expected, bound)
            }
            Pat::Or(alternatives) => self.or_pattern(alternatives, bound, |this, it, bound| {
                this.pattern(it, expected, bound)
            }),
            Pat::Constraint(inner, ty) if matches!(self.nodes[*ty], TypeExpr::Poly(..)) => {
                let unknown = self.give_cause(ty.site, ProblemKind::MisplacedPolymorphism);
                self.solver.poison(expected.ty, unknown);
                self.unknown_patterns([*inner], unknown, bound);
            }
            Pat::Constraint(inner, ty) => {
                let annotation = self.annotation(*ty);
                // The annotation stays as written, whatever abbreviation the matched value has.
                let copy = self.solver.copy_structure(annotation.ty);
                self.require_as(UnificationMode::Pattern, site, copy, expected);
                self.pattern(*inner, annotation, bound);
            }
            Pat::Unpack(name) => bound.modules.push((site, *name, expected.ty)),
            Pat::Exception(inner) | Pat::Effect(inner, _) => {
                let unknown = self.give_cause(site, ProblemKind::MisplacedHandler);
                self.unknown_patterns([*inner], unknown, bound);
            }
            Pat::Open(module, inner) => {
                self.with_open(module, |this| this.pattern(*inner, expected, bound))
            }
            Pat::Extension(extension) => {
                let unknown = self.unseen_extension(extension);
                self.solver.meet_unknown(expected.ty, unknown, bound.branch);
                let unknown = self.solver.unknown(unknown);
                bound.has_extension = true;
                for &name in &extension.words {
                    if bound.variables.iter().all(|it| self.scope[*it].ident.name != name) {
                        let ident = Ident { name, site: extension.name.site };
                        bound.variables.push(self.new_variable(
                            ident,
                            unknown,
                            VariableKind::Exported,
                        ));
                    }
                }
            }
            Pat::Wrapped(inner) => self.pattern(*inner, expected, bound),
        }
    }

    /// After a mismatch, nothing is known of the pattern's parts.
    fn require_pattern(&mut self, site: Site, found: Ty, expected: Expected) {
        if !self.require_as(UnificationMode::Pattern, site, found, expected) {
            self.after_mismatch(site, found);
        } else if !self.solver.equations.is_empty() {
            // Coverage reads this type later, when the equations are gone.
            self.note_type(site, found);
        }
    }

    fn after_mismatch(&mut self, site: Site, found: Ty) {
        self.note_type(site, found);
        self.solver.poison(found, self.last_error());
    }

    fn unknown_patterns(
        &mut self,
        patterns: impl IntoIterator<Item = PatId>,
        unknown: Unknown,
        bound: &mut Bound,
    ) {
        let unknown = self.unknown(unknown);
        patterns.into_iter().for_each(|it| self.pattern(it, unknown, bound));
    }

    pub(super) fn new_variable(&mut self, ident: Ident, ty: Ty, kind: VariableKind) -> VariableId {
        self.scope.add_variable(Variable { ident, ty, kind, is_used: false })
    }

    fn pattern_variable(&mut self, name: Ident, ty: Ty, kind: VariableKind, bound: &mut Bound) {
        self.note_type(name.site, ty);
        self.note_target(name.site, Target::Variable(name.site));
        bound.variables.push(self.new_variable(name, ty, kind));
    }

    pub(super) fn reject_repeated_variables(&mut self, variables: &[VariableId]) {
        if variables.len() < 2 {
            return;
        }
        let mut idents: Vec<Ident> = variables.iter().map(|it| self.scope[*it].ident).collect();
        idents.sort_unstable_by_key(|it| (it.name.precomputed_hash(), it.site));
        for pair in idents.windows(2).filter(|it| it[0].name == it[1].name) {
            if self.facts.ty(pair[0].site).is_some() && self.facts.ty(pair[1].site).is_some() {
                self.report(pair[1].site, ProblemKind::Repeated(Namespace::Value, pair[1].name));
            }
        }
    }

    fn collection_pattern(
        &mut self,
        site: Site,
        path: Path,
        elements: &[PatId],
        expected: Expected,
        bound: &mut Bound,
    ) {
        let element = self.solver.var();
        let ty = self.solver.named(path, &[element]);
        self.require_pattern(site, ty, expected);
        elements.iter().for_each(|it| self.pattern(*it, expected.part(element), bound));
    }

    fn record_pattern(
        &mut self,
        site: Site,
        fields: &[(LongName, PatId)],
        has_rest: bool,
        expected: Expected,
        bound: &mut Bound,
    ) {
        let names: Vec<&LongName> = fields.iter().map(|it| &it.0).collect();
        let record = match self.choose_record(&names, expected.ty, false) {
            Ok(record) => record,
            Err(unknown) => {
                self.solver.poison(expected.ty, unknown);
                return self.unknown_patterns(fields.iter().map(|it| it.1), unknown, bound);
            }
        };
        if !has_rest && fields.len() < record.len() {
            let all = (0..record.len()).map(|it| record.header(it).name);
            let missing = all.filter(|field| names.iter().all(|it| it.last.name != *field));
            self.warn(site, Warning::MissingFieldPatterns(missing.collect()));
        }
        let ty = self.record_type(&record);
        self.require_pattern(site, ty, expected);
        let mut typed: Vec<_> = fields
            .iter()
            .map(|(name, pat)| (self.use_field(&record, name, ty), name.last, *pat))
            .collect();
        typed.sort_by_key(|it| it.0.ok().map(|it| it.0));
        let mut previous = None;
        for (field, name, pat) in typed {
            let (index, field) = match field {
                Ok(found) => found,
                Err(unknown) => {
                    self.unknown_patterns([pat], unknown, bound);
                    continue;
                }
            };
            if previous.replace(index) == Some(index) {
                self.report(name.site, ProblemKind::Repeated(Namespace::Field, name.name));
            }
            if record.header(index).atomic && self.nodes[pat] != Pat::Any {
                self.report(name.site, ProblemKind::AtomicPattern(name.name));
            }
            // Its variables are generalised with the pattern's.
            let (field, _) = self.solver.open_poly(field);
            self.pattern(pat, Expected::new(field, Rule::Field(name.site)), bound);
        }
    }

    /// Each alternative must bind the same variables, at the same types. Equations do not outlive it.
    fn or_pattern(
        &mut self,
        alternatives: &[PatId],
        bound: &mut Bound,
        mut check: impl FnMut(&mut Self, PatId, &mut Bound),
    ) {
        let (start, problems) = (bound.variables.len(), self.problems.len());
        let mut first: Option<(PatId, Vec<VariableId>)> = None;
        for &alternative in alternatives {
            let (equations, modules) = (self.solver.equations.len(), bound.modules.len());
            check(self, alternative, bound);
            if self.solver.equations.len() > equations {
                self.solver.equations.truncate(equations);
                self.solver.forget_expansions();
            }
            let own = bound.variables.split_off(start);
            match &mut first {
                None => first = Some((alternative, own)),
                Some((first_pat, shared)) => {
                    bound.modules.truncate(modules);
                    self.reject_repeated_variables(&own);
                    // A half-typed case has no arrow, and so is read as an alternative of the next.
                    let is_lenient = bound.has_extension
                        || self.problems[problems..]
                            .iter()
                            .any(|it| matches!(it.kind, ProblemKind::Unbound(_)));
                    self.merge_alternative((*first_pat, shared), (alternative, &own), is_lenient);
                }
            }
        }
        bound.variables.extend(first.into_iter().flat_map(|it| it.1));
    }

    fn merge_alternative(
        &mut self,
        (first, shared): (PatId, &mut Vec<VariableId>),
        (later, own): (PatId, &[VariableId]),
        is_lenient: bool,
    ) {
        let lacking = |these: &[VariableId], those: &[VariableId]| {
            let mut names = these.iter().map(|it| self.scope[*it].ident.name);
            names.find(|name| those.iter().all(|it| self.scope[*it].ident.name != *name))
        };
        let missing = lacking(shared, own)
            .map(|name| (later, name))
            .or(lacking(own, shared).map(|name| (first, name)));
        if let Some((pat, name)) = missing.filter(|_| !is_lenient) {
            self.report(pat.site, ProblemKind::OneSidedVariable(name));
        }
        for &variable in own {
            let (ident, ty) = (self.scope[variable].ident, self.scope[variable].ty);
            let Some(&twin) = shared.iter().find(|it| self.scope[**it].ident.name == ident.name)
            else {
                shared.push(variable);
                continue;
            };
            let (binder, expected) = (self.scope[twin].ident.site, self.scope[twin].ty);
            self.scope[variable].is_used = true;
            self.note_target(ident.site, Target::Variable(binder));
            self.require_as(
                UnificationMode::Pattern,
                ident.site,
                ty,
                Expected::new(expected, Rule::Alternative(binder)),
            );
        }
    }
}
