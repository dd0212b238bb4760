//! From written types to types.

use std::mem;

use hir::{
    ItemId, Name,
    body::{
        BindingType, Ident, Label, LongName, Namespace, Novelty, ObjectField, RowBound, RowField,
        Site, TypeExpr, TypeId,
    },
};
use infer::{Level, Ty, Tys};

use super::{Checker, Expected, ProblemKind, Rule, Target, scope::Open};
use crate::{
    solver::{Object, Tag, UnificationMode, Variant},
    types::{
        Change, Head, LocalKind, Member, PREDEFINED, Path, Presence, Unknown, WeakId, WeakSeries,
        is_flexible,
    },
};

/// The named type variables in scope. `'a` means one type throughout a top-level definition.
pub struct TypeVariables {
    /// That of the definition, which alone may generalise them.
    level: Level,
    pub named: Vec<(Ident, Ty)>,
    /// The first part of the recursive group that shares them, if they are a part's.
    pub group: Option<ItemId>,
    /// Those of the `'a.` around the current place.
    quantified: Vec<(Name, Ty)>,
    /// In a group of type declarations: each use of a named type, to check once all are known.
    pub deferred: Option<Vec<(Site, Ty)>>,
}

impl Default for TypeVariables {
    fn default() -> Self {
        TypeVariables {
            level: Level::OUTERMOST,
            named: Vec::new(),
            group: None,
            quantified: Vec::new(),
            deferred: None,
        }
    }
}

impl TypeVariables {
    pub fn at(level: Level) -> Self {
        TypeVariables { level, ..TypeVariables::default() }
    }

    fn get(&self, name: Name) -> Option<Ty> {
        let quantified = self.quantified.iter().rfind(|it| it.0 == name).map(|it| it.1);
        quantified.or_else(|| self.named.iter().find(|it| it.0.name == name).map(|it| it.1))
    }
}

impl<'db> Checker<'db> {
    /// Runs `step` with no type variable in scope; new ones belong to `level`.
    pub(super) fn with_type_variables<T>(
        &mut self,
        level: Level,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = mem::replace(&mut self.type_variables, TypeVariables::at(level));
        let result = step(self);
        self.type_variables = outer;
        result
    }

    pub(super) fn annotation(&mut self, ty: TypeId) -> Expected {
        Expected::new(self.type_expr(ty), Rule::Annotation(ty.site))
    }

    pub(super) fn type_exprs(&mut self, types: &[TypeId]) -> Tys {
        types.iter().map(|it| self.type_expr(*it)).collect()
    }

    pub(super) fn type_expr(&mut self, id: TypeId) -> Ty {
        let ty = match &self.nodes[id] {
            TypeExpr::Missing => self.solver.unknown(self.syntax_error()),
            TypeExpr::Any => self.solver.var(),
            TypeExpr::Var(name) => self.type_variable(*name),
            TypeExpr::Arrow(label, parameter, result) => {
                let (parameter, result) =
                    (self.parameter_type(*label, *parameter), self.type_expr(*result));
                self.solver.arrow(*label, parameter, result)
            }
            TypeExpr::Tuple(parts) => {
                let parts = self.type_exprs(parts);
                self.solver.tuple(&parts)
            }
            TypeExpr::LabelledTuple(components) => {
                let parts: Tys = components.iter().map(|it| self.type_expr(it.value)).collect();
                self.tuple_of(components, &parts)
            }
            TypeExpr::DependentArrow { label, module, package, result } => {
                self.dependent_arrow_type(*label, *module, *package, *result)
            }
            TypeExpr::Named(name, arguments) if self.skips_name(name.last.site) => {
                self.type_expr(arguments[0])
            }
            TypeExpr::Named(name, arguments) => self.named_type(id.site, name, arguments),
            TypeExpr::Class(name, arguments) => self.hash_type(id.site, name, arguments),
            TypeExpr::Object { fields, open } => self.object_type(fields, *open),
            TypeExpr::Variant { fields, bound } => self.variant_type(fields, bound),
            TypeExpr::Alias(inner, name) => {
                let (variable, inner) = (self.alias_variable(*name), self.type_expr(*inner));
                self.expand_projections(inner);
                self.require_as(
                    UnificationMode::Type,
                    name.site,
                    inner,
                    Expected::new(variable, Rule::Free),
                );
                inner
            }
            TypeExpr::Poly(names, body) => self.poly_type(names, *body),
            TypeExpr::Package(name, constraints) => self.package_type(name, constraints),
            TypeExpr::Open(module, inner) => self.with_open(module, |this| this.type_expr(*inner)),
            TypeExpr::Extension(extension) => {
                let unknown = self.unseen_extension(extension);
                self.solver.unknown(unknown)
            }
        };
        self.note_type(id.site, ty)
    }

    /// With `type 'a t = 'b constraint 'a = < m : 'b >`, the type `< m : 'a t > as 'a` would make
    /// `'a t` stand for itself. So it gives way to `'b` first.
    fn expand_projections(&mut self, ty: Ty) {
        for node in self.solver.table.reachable(&[ty]) {
            if let Some(Head::Named(path)) = self.solver.table.head(node)
                && self
                    .solver
                    .env
                    .type_declaration(path)
                    .is_some_and(|it| it.as_type().is_some_and(|it| it.is_constrained()))
            {
                let expansion = self.solver.expand(node);
                if self.solver.table.is_var(expansion) {
                    self.solver.table.link(node, expansion);
                }
            }
        }
    }

    /// `constraint left = right`, of a type or a class.
    pub(super) fn type_constraint(&mut self, left: TypeId, right: TypeId) {
        let (found, expected) = (self.type_expr(left), self.type_expr(right));
        let expected = Expected::new(expected, Rule::Constraint(right.site));
        self.require_as(UnificationMode::Type, left.site, found, expected);
    }

    pub(super) fn with_open<T>(
        &mut self,
        module: &hir::body::ModulePath,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (mark, path) = (self.scope.mark(), self.module_path(module));
        let path = self.structure_at(path, module.site());
        self.usage.idle_opens.push((module.site(), path));
        self.scope.open(Open::Module(path));
        let result = step(self);
        self.scope.release(mark);
        result
    }

    pub(super) fn parameter_type(&mut self, label: Label, ty: TypeId) -> Ty {
        let ty = match self.nodes[ty] {
            TypeExpr::Poly(..) if label.is_optional() => {
                self.fail(ty.site, ProblemKind::MisplacedPolymorphism)
            }
            _ => self.type_expr(ty),
        };
        if label.is_optional() { self.solver.option(ty) } else { ty }
    }

    fn type_variable(&mut self, name: Ident) -> Ty {
        if name.name.starts_with('_') {
            return self.fail(name.site, ProblemKind::ReservedTypeVariable(name.name));
        }
        self.type_variables.get(name.name).unwrap_or_else(|| {
            let ty = match self.type_variables.group {
                Some(first) => {
                    self.solver.weak_variable(WeakId::new(WeakSeries::Named(first, name.name), 0))
                }
                None => self.solver.table.var_at(self.type_variables.level),
            };
            self.type_variables.named.push((name, ty));
            self.facts.variable_names.push((ty, name.name));
            ty
        })
    }

    /// Under a quantifier, a new alias may name a type that mentions the quantified variables.
    fn alias_variable(&mut self, name: Ident) -> Ty {
        if self.type_variables.quantified.is_empty() || self.type_variables.get(name.name).is_some()
        {
            return self.type_variable(name);
        }
        let ty = self.solver.var();
        self.type_variables.quantified.push((name.name, ty));
        ty
    }

    fn named_type(&mut self, site: Site, name: &LongName, written: &[TypeId]) -> Ty {
        let found = self.lookup_path(Namespace::Type, name);
        let mut arguments = self.type_exprs(written);
        let (path, member) = match found {
            Ok(found) => found,
            // The arguments stay, so that whatever meets `'a absent` makes `'a` unknown too.
            Err(unknown) if unknown.is_unseen() && !arguments.is_empty() => {
                (Path::unknown(unknown).dot(name.last.name), None)
            }
            Err(unknown) => return self.solver.unknown(unknown),
        };
        if path == PREDEFINED.iarray {
            self.note_novelty(name.last.site, Novelty::ImmutableArray);
        }
        let member = member.or_else(|| self.solver.env.type_declaration(path));
        let Some(declaration) = member.as_ref().and_then(Member::as_type) else {
            return self.solver.named(path, &arguments);
        };
        if let ([only], 2..) = (written, declaration.arity())
            && self.nodes[*only] == TypeExpr::Any
        {
            arguments = (0..declaration.arity()).map(|_| self.solver.var()).collect();
        }
        if arguments.len() != declaration.arity() {
            return self.fail(
                site,
                ProblemKind::TypeArity {
                    name: name.last.name,
                    expected: declaration.arity(),
                    found: arguments.len(),
                },
            );
        }
        let ty = self.solver.named(path, &arguments);
        if let Some(deferred) = &mut self.type_variables.deferred {
            deferred.push((site, ty));
        }
        if declaration.is_constrained() {
            let parameters = self.solver.instance(&declaration.parameters);
            for (argument, parameter) in arguments.into_iter().zip(parameters) {
                let expected = Expected::new(parameter, Rule::Constraint(name.last.site));
                if self.type_variables.deferred.is_some() {
                    self.fits(site, argument, expected);
                } else if !self.require_as(UnificationMode::Type, site, argument, expected) {
                    return self.solver.unknown(self.last_error());
                }
            }
        }
        // `type t := u` leaves no name behind.
        let is_substituted = member.as_ref().is_some_and(|it| it.is_temporary());
        if is_substituted { self.solver.expand_manifest(ty).unwrap_or(ty) } else { ty }
    }

    /// `#c`. Before OCaml 5.1, `#t` could also be `[< t ]`.
    fn hash_type(&mut self, site: Site, name: &LongName, arguments: &[TypeId]) -> Ty {
        let is_class = self.solver.follows(Change::HashTypesAreClassesOnly)
            || !self.quietly(|this| this.meanings(Namespace::ClassType, name)).1.is_empty();
        if is_class {
            return self.open_class_type(name, arguments);
        }
        let ty = self.named_type(site, name, arguments);
        match self.exact_tags(site, ty) {
            Ok(tags) => self.solver.variant(tags.iter().map(Tag::possible).collect(), true),
            Err(unknown) => self.solver.unknown(unknown),
        }
    }

    fn object_type(&mut self, fields: &[ObjectField], open: bool) -> Ty {
        let mut methods: Vec<(Name, Ty)> = Vec::new();
        let mut rest = if open { self.solver.var() } else { self.solver.closed() };
        for field in fields {
            let (site, more) = match field {
                ObjectField::Method(name, ty) => {
                    let ty = self.type_expr(*ty);
                    self.note_other(*name, ty);
                    (name.site, vec![(name.name, ty)])
                }
                ObjectField::Inherit(inherited) => {
                    let ty = self.type_expr(*inherited);
                    let ty = self.solver.expand(ty);
                    let table = &self.solver.table;
                    let object = Object::of(table, ty)
                        .filter(|it| table.head(it.rest) == Some(Head::Closed));
                    if object.is_none() {
                        let unknown =
                            self.reject_type(inherited.site, ty, ProblemKind::NotObjectType);
                        rest = self.solver.unknown(unknown);
                    }
                    (inherited.site, object.map(|it| it.methods).unwrap_or_default())
                }
            };
            for (name, ty) in more {
                match methods.iter().find(|it| it.0 == name) {
                    Some(&(_, earlier)) => self.require_same(site, ty, earlier),
                    None => methods.push((name, ty)),
                }
            }
        }
        self.solver.object(Object { methods, is_self: false, rest })
    }

    fn variant_type(&mut self, fields: &[RowField], bound: &RowBound) -> Ty {
        let mut tags: Vec<Tag> = Vec::new();
        let mut unknown = None;
        for field in fields {
            let (site, more) = match field {
                RowField::Tag { name, constant, arguments } => {
                    let presence = Presence::Possible { constant: *constant, matched: false };
                    (
                        name.site,
                        vec![Tag {
                            name: name.name,
                            presence,
                            arguments: self.type_exprs(arguments),
                        }],
                    )
                }
                RowField::Inherit(inherited) => {
                    let ty = self.type_expr(*inherited);
                    // Whatever a variable stands for, it is too late to list its tags.
                    let ty = if matches!(self.nodes[*inherited], TypeExpr::Var(_))
                        && !self.solver.is_unknown(ty)
                    {
                        self.solver.var()
                    } else {
                        ty
                    };
                    let more = self.exact_tags(inherited.site, ty);
                    unknown = unknown.or(more.as_ref().err().copied());
                    (inherited.site, more.iter().flatten().map(Tag::possible).collect())
                }
            };
            more.into_iter().for_each(|tag| self.add_tag(site, tag, bound, &mut tags));
        }
        if let Some(unknown) = unknown {
            return self.solver.unknown(unknown);
        }
        if let RowBound::AtMost { present } = bound
            && let Some(stray) =
                present.iter().find(|it| tags.iter().all(|tag| tag.name != it.name))
        {
            return self.fail(stray.site, ProblemKind::StrayPresentTag(stray.name));
        }
        self.solver.variant(tags, *bound != RowBound::AtLeast)
    }

    fn add_tag(&mut self, site: Site, mut tag: Tag, bound: &RowBound, tags: &mut Vec<Tag>) {
        let is_present = match bound {
            RowBound::AtMost { present } => present.iter().any(|it| it.name == tag.name),
            _ => true,
        };
        if is_present {
            if tag.arguments.len() + usize::from(tag.is_constant()) > 1 {
                self.report(site, ProblemKind::ConjunctivePresentTag(tag.name));
                tag.arguments.truncate(1);
            }
            tag.presence = Presence::Present;
        }
        let Some(earlier) = tags.iter().find(|it| it.name == tag.name).cloned() else {
            return tags.push(tag);
        };
        let [earlier, later] = [earlier, tag].map(|tag| self.solver.variant(vec![tag], true));
        self.require_same(site, later, earlier);
    }

    /// The tags of a type that stands for `[ ... ]`.
    pub(super) fn exact_tags(&mut self, site: Site, ty: Ty) -> Result<Vec<Tag>, Unknown> {
        let expanded = self.solver.expand(ty);
        let variant = Variant::of(&self.solver.table, expanded).filter(Variant::is_exact);
        variant
            .map(|it| it.tags)
            .ok_or_else(|| self.reject_type(site, ty, ProblemKind::NotVariantType))
    }

    /// Reports that `ty` is of the wrong kind, unless it is unknown.
    pub(super) fn reject_type(
        &mut self,
        site: Site,
        ty: Ty,
        problem: fn(crate::types::Scheme) -> ProblemKind,
    ) -> Unknown {
        self.solver.why_unknown(ty).unwrap_or_else(|| {
            let ty = self.snapshot(ty);
            self.give_cause(site, problem(ty))
        })
    }

    fn require_same(&mut self, site: Site, found: Ty, earlier: Ty) {
        self.require_as(UnificationMode::Type, site, found, Expected::new(earlier, Rule::Free));
    }

    pub(super) fn note_other(&mut self, name: Ident, ty: Ty) {
        self.note_type(name.site, ty);
        self.note_target(name.site, Target::Other(name.name));
    }

    fn poly_type(&mut self, names: &[Ident], body: TypeId) -> Ty {
        let (outer, mark) = (self.solver.table.enter(), self.type_variables.quantified.len());
        let mut variables: Vec<_> =
            names.iter().map(|name| (name.name, self.solver.var())).collect();
        self.type_variables.quantified.extend(&variables);
        let body = self.type_expr(body);
        if self.solver.follows(Change::AnonymousRowsAreQuantified) {
            variables.extend(self.anonymous_rows(body, mark, &variables));
        }
        self.type_variables.quantified.truncate(mark);
        self.solver.table.leave(outer);
        self.quantify(names, &variables, body)
    }

    /// The open variants in `body` that have no name, and that mention one of the quantified
    /// `variables`. Those are the first of `quantified` from `mark` on.
    fn anonymous_rows(
        &mut self,
        body: Ty,
        mark: usize,
        variables: &[(Name, Ty)],
    ) -> Vec<(Name, Ty)> {
        let table = &mut self.solver.table;
        let named: Tys =
            self.type_variables.quantified[mark..].iter().map(|it| table.root(it.1)).collect();
        let own: Tys = variables.iter().map(|it| table.root(it.1)).collect();
        let mut rows = table.reachable(&[body]);
        rows.retain(|it| {
            matches!(table.head(*it), Some(Head::Variant(_)))
                && is_flexible(table, *it)
                && table.level_of(*it) >= table.level()
                && !named.contains(it)
                && table.reachable(&[*it]).iter().any(|part| own.contains(part))
        });
        rows.into_iter().map(|it| (Name::default(), it)).collect()
    }

    /// A type, quantified over the variables that it is the first to mention.
    pub(super) fn quantified_type(&mut self, written: TypeId) -> Ty {
        let (outer, known) = (self.solver.table.enter(), self.type_variables.named.len());
        let level = mem::replace(&mut self.type_variables.level, self.solver.table.level());
        let body = self.type_expr(written);
        self.type_variables.level = level;
        self.solver.table.leave(outer);
        let table = &mut self.solver.table;
        let nodes = table.reachable(&[body]).into_iter();
        let own = nodes.filter(|it| table.is_var(*it) && table.level_of(*it) > outer);
        let variables: Vec<_> = own.map(|it| (Name::default(), it)).collect();
        let new = self.type_variables.named.split_off(known).into_iter();
        self.type_variables.named.extend(new.filter(|it| table.level_of(it.1) <= outer));
        self.solver.quantify(&variables, body).unwrap_or(body)
    }

    fn quantify(&mut self, names: &[Ident], variables: &[(Name, Ty)], body: Ty) -> Ty {
        self.solver.quantify(variables, body).unwrap_or_else(|name| {
            let site = names.iter().find(|it| it.name == name).unwrap_or(&names[0]).site;
            self.fail(site, ProblemKind::CannotQuantify(name))
        })
    }

    /// The type that an annotation gives a binding: `type a. t` is `'a. t` from outside.
    pub(super) fn binding_type(&mut self, annotation: &BindingType) -> Ty {
        if annotation.abstracts.is_empty() {
            return self.type_expr(annotation.ty);
        }
        let (outer, mark) = (self.solver.table.enter(), self.scope.mark());
        let paths: Vec<Path> =
            annotation.abstracts.iter().map(|it| self.bind_abstract_type(*it)).collect();
        let ty = self.type_expr(annotation.ty);
        let (body, variables) = self.abstract_over(&paths, ty);
        self.scope.release(mark);
        self.solver.table.leave(outer);
        let named: Vec<_> = annotation.abstracts.iter().map(|it| it.name).zip(variables).collect();
        self.quantify(&annotation.abstracts, &named, body)
    }

    /// Brings `(type a)` into scope, for as long as the current level lasts.
    pub(super) fn bind_abstract_type(&mut self, name: Ident) -> Path {
        let path = self.solver.local(LocalKind::Type, name.name);
        self.note_abstract_type(name, path);
        self.scope.bind(Namespace::Type, name.name, super::scope::Meaning::Path(path, None));
        path
    }

    /// `ty` with a fresh variable in the place of each of some abstract types, and those variables.
    pub(super) fn abstract_over(&mut self, paths: &[Path], ty: Ty) -> (Ty, Vec<Ty>) {
        let variables: Vec<Ty> = paths.iter().map(|_| self.solver.var()).collect();
        let nodes = self.solver.table.reachable(&[ty]);
        let replacement = |node: Ty| {
            let Head::Named(path) = self.solver.table.head(node)? else { return None };
            Some((node, variables[paths.iter().position(|it| *it == path)?]))
        };
        let replacements = nodes.into_iter().filter_map(replacement).collect();
        (self.solver.replace(&mut [ty], &replacements, None)[0], variables)
    }
}
