//! Constructors, list literals and polymorphic variant tags.

use hir::{
    Name,
    body::{Expr, ExprId, Ident, Label, LongName, Namespace, Site},
};
use infer::{Ty, Tys};

use crate::{
    inference::{Checker, Expected, ProblemKind, Rule, Target, names::Meanings, scope::Meaning},
    solver::{Tag, Variant},
    types::{Constructor, Declaration, Head, Member, PREDEFINED, Presence, Scheme, Unknown},
};

/// A constructor, with what declares it.
pub(in crate::inference) struct Chosen {
    pub owner: Member,
    pub index: usize,
}

impl Chosen {
    pub fn constructor(&self) -> &Constructor {
        &self.owner.constructors()[self.index]
    }

    pub fn is_private(&self) -> bool {
        match &self.owner.declaration {
            Declaration::Extension { private, .. } => *private,
            _ => self.owner.as_type().is_some_and(|it| it.private),
        }
    }

    /// Whether it belongs to the predefined `list`, or to a copy of that.
    pub fn is_plain_list(&self) -> bool {
        self.owner.origin.is_none()
    }

    fn of(owner: Member, name: Name) -> Option<Chosen> {
        let index = owner.constructors().iter().position(|it| it.name == name)?;
        Some(Chosen { owner, index })
    }
}

impl Checker<'_> {
    /// The constructor of the expected type if that is known, and else the latest of its name.
    pub(in crate::inference) fn choose_constructor(
        &mut self,
        name: &LongName,
        expected: Ty,
    ) -> Result<Chosen, Unknown> {
        let known = self.solver.concrete_declaration(expected).map(|it| it.1);
        if name.module.is_none()
            && let Some(chosen) = known.clone().and_then(|it| Chosen::of(it, name.last.name))
        {
            let public = chosen.is_private().then(|| self.constructor_in_scope(name, expected));
            return Ok(public.flatten().unwrap_or(chosen));
        }
        if name.module.is_none()
            && let Some(unknown) = self.solver.why_unknown(expected)
        {
            return Err(unknown);
        }
        let (module, meanings) = self.meanings(Namespace::Constructor, name);
        let needs_type = meanings.len() > 1 || meanings.is_empty() && name.module.is_none();
        if needs_type && let Some(unknown) = self.stop_waiting(expected) {
            return Err(unknown);
        }
        if meanings.is_empty() {
            let nearby = known.iter().flat_map(|it| it.constructors()).map(|it| it.name).collect();
            return Err(self.report_unbound(Namespace::Constructor, module, name.last, nearby));
        }
        let (owners, unseen) = candidates(meanings);
        let mut candidates: Vec<Chosen> =
            owners.into_iter().filter_map(|it| Chosen::of(it, name.last.name)).collect();
        if candidates.len() > 1
            && let Some(unknown) = self.solver.why_unknown(expected)
        {
            return Err(unknown);
        }
        let is_choice = known.is_some() && (candidates.len() > 1 || unseen.is_some());
        let fitting = candidates
            .iter()
            .position(|it| is_choice && self.builds(&it.constructor().scheme, expected));
        match (fitting, unseen) {
            (Some(index), _) => Ok(candidates.swap_remove(index)),
            // One that we cannot see is nearer than the others, or may be the one that fits.
            (None, Some((unknown, is_nearest)))
                if candidates.is_empty()
                    || (is_nearest || is_choice) && !self.may_guess(unknown) =>
            {
                Err(unknown)
            }
            _ => candidates.into_iter().next().ok_or(Unknown::UNDECLARED),
        }
    }

    /// Within a recursive module, its own variant is the same type as the private one of its signature.
    fn constructor_in_scope(&mut self, name: &LongName, expected: Ty) -> Option<Chosen> {
        let (_, meanings) = self.quietly(|this| this.meanings(Namespace::Constructor, name));
        let owners = candidates(meanings).0.into_iter();
        let mut constructors = owners.filter_map(|it| Chosen::of(it, name.last.name));
        constructors.find(|it| self.builds(&it.constructor().scheme, expected))
    }

    /// Whether the first root of `scheme` is the same named type as `ty`, whatever its arguments.
    pub(super) fn builds(&mut self, scheme: &Scheme, ty: Ty) -> bool {
        let own = self.solver.instance(scheme)[0];
        let (own, ty) = (self.solver.expand(own), self.solver.expand(ty));
        self.solver.table.head(own) == self.solver.table.head(ty)
    }

    /// An instance of a constructor: its result, then its arguments.
    pub(in crate::inference) fn use_constructor(&mut self, name: Ident, chosen: &Chosen) -> Tys {
        let types = self.solver.instance(&chosen.constructor().scheme);
        self.note_target(name.site, Target::Constructor(chosen.owner.clone(), chosen.index as u32));
        if self.keeps_details() {
            let argument = match types[1..] {
                [] => None,
                [only] => Some(only),
                _ => Some(self.solver.tuple(&types[1..])),
            };
            let ty = argument.map_or(types[0], |it| self.solver.arrow(Label::None, it, types[0]));
            self.note_type(name.site, ty);
        }
        types
    }

    pub(super) fn construct(
        &mut self,
        site: Site,
        name: &LongName,
        argument: Option<ExprId>,
        expected: Expected,
    ) {
        let chosen = match self.choose_constructor(name, expected.ty) {
            Ok(chosen) => chosen,
            // The constructor may take an inline record, which a variable may then stand for.
            Err(unknown) if let Some(Expr::Value(_)) = argument.map(|it| &self.nodes[it]) => {
                let found = argument.map(|it| self.record_operand(it));
                if !self.may_guess(unknown) {
                    found.into_iter().for_each(|it| self.solver.poison(it, unknown));
                }
                return self.give_up(site, None, expected, unknown);
            }
            Err(unknown) => return self.give_up(site, argument, expected, unknown),
        };
        let arity = chosen.constructor().arity();
        let arguments = match argument.map(|it| &self.nodes[it]) {
            Some(Expr::Tuple(parts)) if arity > 1 => parts,
            _ => argument.as_slice(),
        };
        let types = self.use_constructor(name.last, &chosen);
        if arguments.len() != arity {
            let unknown = self.give_cause(
                site,
                ProblemKind::ConstructorArity {
                    name: name.last.name,
                    expected: arity,
                    found: arguments.len(),
                },
            );
            // In `None x`, the constructor is as likely to be the mistake as its argument.
            if arity == 0 {
                return self.give_up(site, argument, expected, unknown);
            }
            self.fits(site, types[0], expected);
            return self.check_loosely(argument, unknown);
        }
        if chosen.is_private() {
            let ty = self.snapshot(types[0]);
            self.report(site, ProblemKind::Private(ty));
        }
        if let (Some(tuple), 2.., true) = (argument, arity, self.keeps_details()) {
            let ty = self.solver.tuple(&types[1..]);
            self.note_type(tuple.site, ty);
        }
        self.shaped(site, types[0], expected, |this, _| {
            for (argument, ty) in arguments.iter().zip(&types[1..]) {
                // An argument that the expected type settles is expected for that type's reason.
                let is_inherited = this.solver.table.was_var(*ty)
                    && !this.solver.table.is_var(*ty)
                    && expected.rule != Rule::Free;
                let expected = if is_inherited {
                    expected.part(*ty)
                } else {
                    Expected::new(*ty, Rule::Constructor(name.last.site))
                };
                match this.solver.table.head(*ty) {
                    Some(Head::InlineRecord(_)) => this.inline_record(*argument, expected),
                    _ => this.check_argument(*argument, expected),
                }
            }
        });
    }

    fn inline_record(&mut self, argument: ExprId, expected: Expected) {
        match &self.nodes[argument] {
            Expr::Record { .. } | Expr::Missing | Expr::Extension(..) | Expr::Wrapped(..) => {
                self.check(argument, expected)
            }
            Expr::Value(_) => {
                let found = self.record_operand(argument);
                self.require(argument.site, found, expected);
            }
            _ => self.report(argument.site, ProblemKind::InlineRecordExpected),
        }
    }

    /// For a form whose type cannot be known: its parts are still checked.
    pub(super) fn give_up(
        &mut self,
        site: Site,
        parts: impl IntoIterator<Item = ExprId>,
        expected: Expected,
        unknown: Unknown,
    ) {
        // After an error the rest of the expected type is still right. What we cannot see might have told it.
        if self.solver.table.is_var(expected.ty) || unknown.is_unseen() && !self.may_guess(unknown)
        {
            let found = self.solver.unknown(unknown);
            self.require(site, found, expected);
        }
        self.check_loosely(parts, unknown);
    }

    /// For expressions of which we do not know what is expected.
    pub(super) fn check_loosely(
        &mut self,
        parts: impl IntoIterator<Item = ExprId>,
        unknown: Unknown,
    ) {
        for part in parts {
            let expected = self.anything_or_unknown(unknown);
            self.check(part, expected);
        }
    }

    /// The `::` or the `[]` that a list literal stands for where `expected` is.
    pub(in crate::inference) fn list_constructor(
        &mut self,
        site: Site,
        name: &str,
        expected: Ty,
    ) -> Result<Chosen, Unknown> {
        self.choose_constructor(
            &LongName { module: None, last: Ident { name: name.into(), site } },
            expected,
        )
    }

    /// The `::` that a list literal means here, unless it is that of plain lists.
    pub(in crate::inference) fn custom_cons(
        &mut self,
        site: Site,
        expected: Ty,
    ) -> Result<Option<Chosen>, Unknown> {
        match self.list_constructor(site, "::", expected) {
            Ok(chosen) => {
                Ok(Some(chosen).filter(|it| !it.is_plain_list() && it.constructor().arity() == 2))
            }
            Err(unknown) if !unknown.is_unseen() || self.may_guess(unknown) => Ok(None),
            Err(unknown) => Err(unknown),
        }
    }

    /// A literal may be of any type that has constructors named `::` and `[]`.
    pub(super) fn list(&mut self, site: Site, elements: &[ExprId], expected: Expected) {
        let mut rest = expected;
        for (index, element) in elements.iter().enumerate() {
            let cons = match self.custom_cons(site, rest.ty) {
                Ok(Some(cons)) => cons,
                Ok(None) => {
                    self.collection(site, PREDEFINED.list, &elements[index..], rest);
                    if index > 0 {
                        self.note_type(site, expected.ty);
                    }
                    return;
                }
                Err(unknown) => {
                    return self.give_up(site, elements[index..].iter().copied(), rest, unknown);
                }
            };
            let types = self.solver.instance(&cons.constructor().scheme);
            self.require(site, types[0], rest);
            self.check_argument(*element, expected.part(types[1]));
            rest = expected.part(types[2]);
        }
        if let Ok(nil) = self.list_constructor(site, "[]", rest.ty) {
            let ty = self.solver.instance(&nil.constructor().scheme)[0];
            self.require(site, ty, rest);
        }
    }

    pub(super) fn tagged(
        &mut self,
        site: Site,
        tag: Ident,
        argument: Option<ExprId>,
        expected: Expected,
    ) {
        let expanded = self.solver.expand(expected.ty);
        let known = Variant::of(&self.solver.table, expanded)
            .and_then(|it| it.tag(tag.name).filter(|it| it.is_present()).cloned());
        if let Some(known) = known.filter(|it| it.arguments.len() == argument.iter().len()) {
            self.note_other(tag, expected.ty);
            return argument
                .into_iter()
                .for_each(|it| self.check_argument(it, expected.part(known.arguments[0])));
        }
        let inner = match self.solver.why_unknown(expanded) {
            Some(unknown) => self.unknown(unknown),
            None => self.anything(),
        };
        argument.into_iter().for_each(|it| self.check(it, inner));
        let arguments = argument.map(|_| inner.ty).into_iter().collect();
        let ty = self
            .solver
            .variant(vec![Tag { name: tag.name, presence: Presence::Present, arguments }], false);
        self.note_other(tag, ty);
        self.note_type(site, ty);
        self.require(site, ty, expected);
    }
}

/// The declarations among what a constructor or a field may mean. If there may be more: why, and
/// whether such a one would be the nearest.
pub(super) fn candidates(meanings: Meanings) -> (Vec<Member>, Option<(Unknown, bool)>) {
    let (mut members, mut unseen) = (Vec::new(), None);
    for meaning in meanings {
        match meaning {
            Meaning::Member(member) => members.push(member),
            Meaning::Unseen(unknown) => _ = unseen.get_or_insert((unknown, members.is_empty())),
            _ => {}
        }
    }
    (members, unseen)
}
