//! Replacing an abbreviation with what it stands for.

use hir::body::Namespace;
use infer::{Level, Rewrite, Term, Ty, Tys};

use super::{MAX_DEPTH, Object, Solver};
use crate::types::{
    Head, Member, Path, Scheme, TypeDecl, TypeKind, Unknown, is_flexible, unknown_at,
};

/// Only a constraint that is about itself nests deeper.
const MAX_UNFOLDING: u32 = 200;

impl Solver<'_> {
    /// The representative of `ty`, with a head that is no abbreviation.
    #[inline]
    pub fn expand(&mut self, ty: Ty) -> Ty {
        self.expand_noting(ty, &mut None)
    }

    /// As [`Solver::expand`]; `equation` becomes the level of the deepest GADT equation used.
    #[inline]
    pub(super) fn expand_noting(&mut self, ty: Ty, equation: &mut Option<Level>) -> Ty {
        let ty = self.table.find(ty);
        let is_final = match self.table.term(ty) {
            Term::Var => true,
            Term::App(Head::Named(path), args) => {
                self.equations.is_empty() && self.env.is_known_nominal(path, args.len())
            }
            Term::App(head, _) => !head.is_row(),
        };
        if is_final { ty } else { self.expand_fully(ty, equation) }
    }

    fn expand_fully(&mut self, mut ty: Ty, equation: &mut Option<Level>) -> Ty {
        for _ in 0..MAX_DEPTH {
            let path = match self.table.head(ty) {
                Some(Head::Named(path)) => path,
                Some(head)
                    if head.is_row()
                        && let Some(owner) = self.revealed_row(ty) =>
                {
                    ty = owner;
                    continue;
                }
                _ => return ty,
            };
            let next = match self.equations.iter().rfind(|it| it.path == path).copied() {
                Some(found) => {
                    *equation = (*equation).max(Some(found.level));
                    Some(self.copy_structure(found.ty))
                }
                None => self.expand_once(ty),
            };
            let Some(next) = next else { return ty };
            ty = self.table.find(next);
        }
        self.exceed_depth();
        self.past_limit()
    }

    /// A row that ends in the rest of a private row type is that type. This gives it, once a
    /// functor's argument has told what it is.
    fn revealed_row(&mut self, row: Ty) -> Option<Ty> {
        let Term::App(labels, args) = self.table.term(row) else { return None };
        let rest = self.table.args(args)[0];
        let own @ Head::PrivateRow(path) = self.table.head(rest)? else { return None };
        let member = self.env.type_declaration(path)?;
        let manifest = member.as_type()?.manifest.as_ref()?;
        // The argument may be a private row again, with more labels.
        let is_revealed =
            manifest.heads().all(|it| it != own) || manifest.heads().all(|it| it != labels);
        is_revealed.then(|| self.named(path, &self.table.children(rest)))
    }

    /// The type without parameters that `ty` abbreviates, if no equation is used.
    pub(super) fn abstract_name(&mut self, ty: Ty) -> Option<Path> {
        let equations = std::mem::take(&mut self.equations);
        let ty = self.expand(ty);
        self.equations = equations;
        match self.table.term(ty) {
            Term::App(Head::Named(path), args) if args.is_empty() => Some(path),
            _ => None,
        }
    }

    /// As [`Solver::expand`], also through `private` abbreviations.
    pub fn expand_private(&mut self, ty: Ty) -> Ty {
        let mut ty = self.expand(ty);
        for _ in 0..MAX_DEPTH {
            let Some(next) = self.expand_manifest(ty) else { return ty };
            ty = self.expand(next);
        }
        self.exceed_depth();
        self.past_limit()
    }

    /// One step, by a declaration. A type that we cannot see is unknown.
    pub fn expand_once(&mut self, ty: Ty) -> Option<Ty> {
        self.unfold(ty, TypeDecl::public_manifest)
    }

    /// As [`Solver::expand_once`], also of a `private` abbreviation.
    pub fn expand_manifest(&mut self, ty: Ty) -> Option<Ty> {
        self.unfold(ty, |it| it.manifest.as_ref())
    }

    fn unfold(&mut self, ty: Ty, manifest: fn(&TypeDecl) -> Option<&Scheme>) -> Option<Ty> {
        let Term::App(Head::Named(path), args) = self.table.term(ty) else { return None };
        let member = self.env.type_declaration(path);
        let declaration = member.as_ref().and_then(Member::as_type);
        let Some(declaration) = declaration.filter(|it| it.arity() == args.len()) else {
            let unknown = self.env.why_undeclared(Namespace::Type, path);
            return Some(self.unknown(unknown));
        };
        let manifest = manifest(declaration)?;
        let mut arguments = Tys::from_slice(self.table.args(args));
        arguments.iter_mut().for_each(|it| *it = self.table.root(*it));
        let may_recur = self.rectypes || manifest.heads().any(Head::is_row);
        if may_recur && let Some(known) = self.expansions.get(&(path, arguments.clone())) {
            return Some(*known);
        }
        let level = self.table.level_of(ty).max(self.table.level());
        let newest = (!arguments.is_empty() && declaration.is_constrained()).then(|| self.var());
        let roots = self.instance_at(manifest, level);
        let expansion = roots[arguments.len()];
        if may_recur {
            self.expansions.insert((path, arguments.clone()), expansion);
        }
        for (&parameter, &argument) in roots.iter().zip(&arguments) {
            if let Some(newest) = newest {
                self.unfolding += 1;
                self.is_too_deep |= self.unfolding > MAX_UNFOLDING;
                self.take_apart(parameter, argument, newest);
                self.unfolding -= 1;
            } else {
                self.table.link(parameter, argument);
            }
        }
        Some(expansion)
    }

    /// Solves the variables of a constrained parameter, whose nodes are those after `newest`. The
    /// constraint was checked where the type was written; unifying again might never end.
    fn take_apart(&mut self, parameter: Ty, argument: Ty, newest: Ty) {
        let parameter = self.table.find(parameter);
        if parameter <= newest || self.is_exhausted() {
            return;
        }
        let Some(head) = self.table.head(parameter) else {
            return self.table.link(parameter, argument);
        };
        let whole =
            if self.table.head(argument) == Some(head) { argument } else { self.expand(argument) };
        let parts: Vec<(Ty, Ty)> =
            match (Object::of(&self.table, parameter), Object::of(&self.table, whole)) {
                _ if self.table.head(whole) == Some(head) && head != Head::Poly => self
                    .table
                    .children(parameter)
                    .into_iter()
                    .zip(self.table.children(whole))
                    .collect(),
                (Some(few), Some(many))
                    if few.methods.iter().all(|it| many.method(it.0).is_some()) =>
                {
                    few.methods.iter().filter_map(|it| Some((it.1, many.method(it.0)?))).collect()
                }
                _ => {
                    _ = self.unify_nodes(parameter, argument);
                    return;
                }
            };
        self.table.link(parameter, whole);
        parts
            .into_iter()
            .for_each(|(parameter, argument)| self.take_apart(parameter, argument, newest));
    }

    pub fn forget_expansions(&mut self) {
        if !self.expansions.is_empty() {
            self.expansions.clear();
        }
    }

    /// The variant, record or extensible type that `ty` stands for.
    pub fn concrete_declaration(&mut self, ty: Ty) -> Option<(Path, Member)> {
        let mut ty = ty;
        for _ in 0..MAX_DEPTH {
            let Some(Head::Named(path)) = self.table.head(ty) else { return None };
            let member = self.env.type_declaration(path)?;
            if !matches!(member.as_type()?.kind, TypeKind::Abstract | TypeKind::External(_)) {
                return Some((path, member));
            }
            ty = match self.equations.iter().rfind(|it| it.path == path) {
                Some(equation) => equation.ty,
                None => self.expand_once(ty)?,
            };
        }
        self.exceed_depth();
        None
    }

    pub fn is_unknown(&mut self, ty: Ty) -> bool {
        self.why_unknown(ty).is_some()
    }

    pub fn why_unknown(&mut self, ty: Ty) -> Option<Unknown> {
        let ty = self.expand(ty);
        unknown_at(&self.table, ty)
    }

    /// A type equal to `ty` that shares only its variables with it.
    pub fn copy_structure(&mut self, ty: Ty) -> Ty {
        let mut types = [ty];
        self.table.rewrite(&mut types, |table, node| match table.head(node) {
            Some(Head::Poly | Head::Universal(_) | Head::Rigid(_)) => Rewrite::Use(node),
            _ if is_flexible(table, node) => Rewrite::Use(node),
            _ => Rewrite::Copy,
        });
        types[0]
    }
}
