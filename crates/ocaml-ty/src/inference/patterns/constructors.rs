//! Constructor patterns, with the existential types and the equations of GADTs.

use hir::body::{Ident, LongName, Namespace, Pat, PatId, Site};
use infer::{Level, Ty};
use rustc_hash::FxHashSet;

use super::Bound;
use crate::{
    inference::{Checker, Expected, ProblemKind, scope::Meaning},
    solver::{Equation, UnificationMode},
    types::{Change, Constructor, Head, LocalKind, ModuleType, PREDEFINED, Path, PathKind},
};

impl Checker<'_> {
    pub(super) fn constructor_pattern(
        &mut self,
        site: Site,
        name: &LongName,
        named: &[Ident],
        argument: Option<PatId>,
        expected: Expected,
        bound: &mut Bound,
    ) {
        let chosen = match self.choose_constructor(name, expected.ty) {
            Ok(chosen) => chosen,
            Err(unknown) => {
                // A qualified name tells where the later cases' constructors are.
                let waits = name.module.is_none() && self.put_off_pattern(site, unknown, expected);
                let met = if waits { self.solver.unknown(unknown) } else { expected.ty };
                self.solver.meet_unknown(met, unknown, bound.branch);
                let module = self.solver.module(
                    LocalKind::Module,
                    name.last.name,
                    ModuleType::Unknown(unknown),
                );
                named.iter().for_each(|it| self.name_type(it.name, module.dot(it.name), bound));
                return self.unknown_patterns(argument, unknown, bound);
            }
        };
        let (constructor, types) = (chosen.constructor(), self.use_constructor(name.last, &chosen));
        let hidden = self.existentials(constructor, &types);

        let first_new = self.solver.locals_made();
        if named.is_empty() {
            self.hide(site, constructor, &hidden, bound);
        }
        self.match_constructor(site, constructor, types[0], expected, bound);
        let argument = match named {
            [] => self.annotated_arguments(argument, &types[1..]),

            _ => self.name_existentials(
                site,
                named,
                argument,
                (&types[1..], &hidden),
                first_new,
                bound,
            ),
        };
        argument.into_iter().for_each(|it| self.check_literal_argument(name.last, constructor, it));
        let arity = constructor.arity();
        let arguments = match argument.map(|it| (it, &self.nodes[it])) {
            Some((_, Pat::Tuple(parts))) if arity > 1 => parts,
            Some((wildcard, Pat::Any)) if arity != 1 => {
                let all =
                    if arity == 0 { self.solver.unit() } else { self.solver.tuple(&types[1..]) };
                self.note_type(wildcard.site, all);
                return;
            }
            _ => argument.as_slice(),
        };
        if arguments.len() != arity {
            let unknown = self.give_cause(
                site,
                ProblemKind::ConstructorArity {
                    name: constructor.name,
                    expected: arity,
                    found: arguments.len(),
                },
            );
            return self.unknown_patterns(argument, unknown, bound);
        }
        for (argument, ty) in arguments.iter().zip(&types[1..]) {
            if let (Some(Head::InlineRecord(_)), Pat::Constraint(..)) =
                (self.solver.table.head(*ty), &self.nodes[*argument])
            {
                self.report(argument.site, ProblemKind::InlineRecordEscapes);
            }
            self.pattern(*argument, expected.part(*ty), bound);
        }
    }

    /// `C (p, q : t)` annotates all the arguments at once. Returns the pattern without that.
    fn annotated_arguments(&mut self, argument: Option<PatId>, types: &[Ty]) -> Option<PatId> {
        let (Pat::Constraint(inner, annotation), 2..) = (&self.nodes[argument?], types.len())
        else {
            return argument;
        };
        let (found, annotation) = (self.solver.tuple(types), self.annotation(*annotation));
        self.require_as(UnificationMode::Pattern, inner.site, found, annotation);
        Some(*inner)
    }

    fn match_constructor(
        &mut self,
        site: Site,
        constructor: &Constructor,
        result: Ty,
        expected: Expected,
        bound: &Bound,
    ) {
        match bound.branch.filter(|_| constructor.generalized) {
            Some(level)
                if self.require_as(UnificationMode::Refining(level), site, result, expected) => {}
            Some(_) => self.after_mismatch(site, result),
            None => self.require_pattern(site, result, expected),
        }
    }

    /// The variables of a constructor's arguments that its result does not mention.
    pub(super) fn existentials(&mut self, constructor: &Constructor, types: &[Ty]) -> Vec<Ty> {
        if constructor.generalized { self.hidden_variables(types) } else { Vec::new() }
    }

    /// `types` are the result of a constructor, then its arguments.
    pub(in crate::inference) fn hidden_variables(&mut self, types: &[Ty]) -> Vec<Ty> {
        let table = &mut self.solver.table;
        let (visible, mut all) = (table.reachable(&types[..1]), table.reachable(&types[1..]));
        all.retain(|it| {
            table.is_var(*it) && !visible.contains(it) && table.level_of(*it) == table.level()
        });
        all
    }

    fn hide(&mut self, site: Site, constructor: &Constructor, existentials: &[Ty], bound: &Bound) {
        match bound.branch {
            Some(level) => self.make_abstract(constructor, existentials, level),
            None if existentials.is_empty() => {}
            None => {
                let unknown =
                    self.give_cause(site, ProblemKind::MisplacedExistential(constructor.name));
                existentials.iter().for_each(|it| self.solver.poison(*it, unknown));
            }
        }
    }

    pub(super) fn make_abstract(
        &mut self,
        constructor: &Constructor,
        existentials: &[Ty],
        level: Level,
    ) {
        for (index, variable) in existentials.iter().enumerate() {
            let name = match constructor.existentials.get(index).filter(|it| !it.is_empty()) {
                Some(name) if self.solver.follows(Change::ExistentialsHaveShortNames) => {
                    format!("${name}")
                }
                Some(name) => format!("${}_'{name}", constructor.name),
                None => format!("${}", constructor.name),
            };
            let path = self.solver.local_at(level, LocalKind::Type, name.into());
            let ty = self.solver.named(path, &[]);
            self.solver.table.link(*variable, ty);
        }
    }

    /// `C (type a) (p : t)`. Returns `p`.
    fn name_existentials(
        &mut self,
        site: Site,
        names: &[Ident],
        argument: Option<PatId>,
        (arguments, hidden): (&[Ty], &[Ty]),
        first_new: u32,
        bound: &mut Bound,
    ) -> Option<PatId> {
        let level = bound.branch.unwrap_or(self.solver.table.level());
        let paths: Vec<_> =
            names.iter().map(|it| self.solver.local_at(level, LocalKind::Type, it.name)).collect();
        names.iter().zip(&paths).for_each(|(name, path)| self.name_type(name.name, *path, bound));
        let (Some(Pat::Constraint(inner, annotation)), Some(_)) =
            (argument.map(|it| &self.nodes[it]), bound.branch)
        else {
            self.report(site, ProblemKind::ExistentialNames);
            return argument;
        };
        let annotation = self.annotation(*annotation);
        let found = if let [only] = arguments { *only } else { self.solver.tuple(arguments) };
        if self.solver.follows(Change::ExistentialNamesMayBeAliases) {
            let (open, variables) = self.abstract_over(&paths, annotation.ty);
            if self.require_as(UnificationMode::Pattern, site, found, annotation.part(open))
                && !self.bind_names((&paths, &variables), hidden, first_new)
            {
                self.report(site, ProblemKind::ExistentialNames);
            }
        } else if self.require_as(UnificationMode::Pattern, site, found, annotation) {
            let mut unused = paths;
            let is_named = |variable: &Ty| {
                let head = self.solver.table.head(*variable);
                let position = unused.iter().position(|it| head == Some(Head::Named(*it)));
                position.map(|it| unused.swap_remove(it)).is_some()
            };
            if !hidden.iter().all(is_named) {
                self.report(site, ProblemKind::ExistentialNames);
            }
        }
        Some(*inner)
    }

    /// Once the annotation has met the arguments: whether each of the `paths` has become one of the
    /// `hidden` types, and all of those have a name. Since OCaml 5.3 one may also be a type that an
    /// equation has brought, which is a local after `first_new`.
    fn bind_names(
        &mut self,
        (paths, variables): (&[Path], &[Ty]),
        hidden: &[Ty],
        first_new: u32,
    ) -> bool {
        let distinct: FxHashSet<Ty> = hidden.iter().map(|it| self.solver.table.root(*it)).collect();
        if distinct.len() < hidden.len()
            && distinct.iter().all(|it| !self.solver.table.is_error(*it))
        {
            return false;
        }
        let mut named = Vec::new();
        for (&path, &variable) in paths.iter().zip(variables) {
            let root = self.solver.table.root(variable);
            match self.solver.table.head(root) {
                None if hidden.iter().any(|it| self.solver.table.root(*it) == root) => {
                    let ty = self.solver.named(path, &[]);
                    self.solver.table.link(root, ty);
                }
                Some(Head::Named(new))
                    if matches!(new.kind(), PathKind::Local(it) if it.index > first_new)
                        && !paths.contains(&new)
                        && !named.contains(&new) =>
                {
                    named.push(new);
                    self.solver.equations.push(Equation { path, ty: root, level: path.level() });
                }
                Some(Head::Unknown(_)) => {
                    self.solver.equations.push(Equation { path, ty: root, level: path.level() })
                }
                _ => return false,
            }
        }
        hidden.iter().all(|it| {
            self.solver.table.head(*it).is_some_and(|head| {
                matches!(head, Head::Unknown(_))
                    || head.path().is_some_and(|it| paths.contains(&it))
            })
        })
    }

    fn name_type(&mut self, name: hir::Name, path: Path, bound: &mut Bound) {
        self.scope.bind(Namespace::Type, name, Meaning::Path(path, None));
        bound.types.push((name, path));
    }

    /// A literal may be of any type that has constructors named `::` and `[]`.
    pub(super) fn list_pattern(
        &mut self,
        site: Site,
        elements: &[PatId],
        expected: Expected,
        bound: &mut Bound,
    ) {
        let mut rest = expected;
        for (index, element) in elements.iter().enumerate() {
            let cons = match self.custom_cons(site, rest.ty) {
                Ok(Some(cons)) => cons,
                Ok(None) => {
                    return self.collection_pattern(
                        site,
                        PREDEFINED.list,
                        &elements[index..],
                        rest,
                        bound,
                    );
                }
                Err(unknown) => {
                    self.solver.meet_unknown(rest.ty, unknown, bound.branch);
                    return self.unknown_patterns(
                        elements[index..].iter().copied(),
                        unknown,
                        bound,
                    );
                }
            };
            let types = self.solver.instance(&cons.constructor().scheme);
            let hidden = self.existentials(cons.constructor(), &types);
            self.hide(site, cons.constructor(), &hidden, bound);
            self.match_constructor(site, cons.constructor(), types[0], rest, bound);
            self.pattern(*element, expected.part(types[1]), bound);
            rest = expected.part(types[2]);
        }
        if let Ok(nil) = self.list_constructor(site, "[]", rest.ty) {
            let ty = self.solver.instance(&nil.constructor().scheme)[0];
            self.match_constructor(site, nil.constructor(), ty, rest, bound);
        }
    }
}
