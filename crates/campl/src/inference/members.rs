//! Constructors, destructors and handles, and the terms made of them: records, `fold` and `unfold`.

use std::sync::Arc;

use base::{items::Site, unknown::Origin};
use infer::{Scheme, Ty, Tys};

use super::{
    Head, ProblemKind, Rule, TypeId,
    checker::{Checker, Expected},
    scope::Meaning,
};
use crate::{
    Word,
    items::body::{ExprId, Ident, NamedClause, Seed, Sort},
};

/// Types joined by `and`. They share their parameters.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Family {
    pub sort: Sort,
    pub parameters: usize,
    pub types: Vec<Declared>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Declared {
    pub id: TypeId,
    pub members: Vec<DeclaredMember>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct DeclaredMember {
    pub name: Word,
    /// How many patterns follow it in a clause.
    pub arity: usize,
    /// The family's parameters, its state variables, then the member's [`Instance::parts`].
    /// `None` if the declaration is wrong.
    pub scheme: Option<Scheme<Head>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct MemberRef {
    pub family: Arc<Family>,
    /// Indices of a type in the family, and of a member in that type.
    pub ty: usize,
    pub index: usize,
}

impl MemberRef {
    pub fn owner(&self) -> &Declared {
        &self.family.types[self.ty]
    }

    pub fn declared(&self) -> &DeclaredMember {
        &self.owner().members[self.index]
    }
}

/// One use of a member.
pub(super) struct Instance {
    /// The type that it belongs to.
    pub owner: Ty,
    /// A constructor's arguments; a destructor's other arguments, then its result; or the protocol
    /// that follows a handle.
    pub parts: Tys,
    /// How it is called.
    pub signature: Ty,
}

/// What stands for a family's variables in one term.
struct Substitution {
    /// The first member that the term names.
    leader: MemberRef,
    parameters: Tys,
    states: Tys,
}

impl Checker<'_> {
    /// The member that a name stands for, if it is known and belongs to the right sort of type.
    pub fn member_of(&mut self, name: Ident, sort: Sort) -> Option<MemberRef> {
        let Meaning::Member(member) = self.lookup(name) else { return None };
        if member.family.sort != sort {
            self.report(name.site, ProblemKind::WrongSort { name: name.text(), expected: sort });
            return None;
        }
        Some(member)
    }

    pub fn instantiate_member(&mut self, site: Site, member: &MemberRef) -> Instance {
        let substitution = self.as_declared(member);
        self.substitute(site, member, &substitution)
    }

    /// Records the type of a member at its own declaration, where unknown parts keep their origins.
    pub fn declare_member(&mut self, site: Site, member: &MemberRef) {
        let substitution = self.as_declared(member);
        self.instance(site, member, member.declared().scheme.as_ref(), &substitution);
    }

    /// Fresh parameters, with each state variable standing for its own type.
    fn as_declared(&mut self, leader: &MemberRef) -> Substitution {
        let parameters = self.vars(leader.family.parameters);
        let types = leader.family.types.iter();
        let states = types.map(|it| self.table.app(Head::Named(it.id), &parameters)).collect();
        Substitution { leader: leader.clone(), parameters, states }
    }

    fn substitute(&mut self, site: Site, member: &MemberRef, with: &Substitution) -> Instance {
        let unknown = Head::Error(Origin::Name(site));
        let scheme = member.declared().scheme.as_ref().map(|it| it.with_errors(unknown));
        self.instance(site, member, scheme.as_ref(), with)
    }

    fn instance(
        &mut self,
        site: Site,
        member: &MemberRef,
        scheme: Option<&Scheme<Head>>,
        with: &Substitution,
    ) -> Instance {
        let (sort, declared) = (member.family.sort, member.declared());
        let parts = match scheme {
            Some(scheme) if self.has_room(site) => {
                let mut roots = self.table.thaw(scheme).into_iter();
                for (&ty, variable) in with.parameters.iter().chain(&with.states).zip(&mut roots) {
                    self.table.link(variable, ty);
                }
                roots.collect()
            }
            _ => self.errors(site, declared.arity + usize::from(sort != Sort::Data)),
        };
        let owner = with.states[member.ty];
        let mut all = parts.clone();
        all.insert(all.len() - usize::from(sort.is_coinductive()), owner);
        let head = if sort.is_concurrent() { Head::Handle } else { Head::Function };
        let signature = self.table.app(head, &all);
        self.record(site, signature);
        Instance { owner, parts, signature }
    }

    /// The type of a term, at `site`, none of whose members is known.
    fn unknown_leader(&mut self, site: Site, first: Option<&NamedClause<ExprId>>) -> Ty {
        self.unknown(first.map_or(Origin::Syntax(site), |(name, _)| Origin::Name(name.site)))
    }

    fn clause_members(
        &mut self,
        clauses: &[NamedClause<ExprId>],
        sort: Sort,
    ) -> Vec<Option<MemberRef>> {
        let member = |(name, clause): &NamedClause<_>| {
            self.muted_unless(clause.is_whole, |this| this.member_of(*name, sort))
        };
        clauses.iter().map(member).collect()
    }

    /// Forgets the members that do not belong with `leader`: to its type, or else to its family.
    fn keep_related(
        &mut self,
        clauses: &[NamedClause<ExprId>],
        members: &mut [Option<MemberRef>],
        leader: &MemberRef,
        within_type: bool,
    ) {
        let is_related = |member: &MemberRef| {
            member.family.types[0].id == leader.family.types[0].id
                && (!within_type || member.ty == leader.ty)
        };
        for ((name, clause), member) in clauses.iter().zip(members) {
            if member.take_if(|member| !is_related(member)).is_some() && clause.is_whole {
                let kind =
                    ProblemKind::ForeignMember { name: name.text(), ty: leader.owner().id.name };
                self.report(name.site, kind);
            }
        }
    }

    /// Checks `Member patterns -> expression`. A destructor says what type the expression has; for
    /// a constructor, `results` does, by the constructor's type.
    fn member_clauses(
        &mut self,
        clauses: &[NamedClause<ExprId>],
        members: &[Option<MemberRef>],
        with: Option<&Substitution>,
        results: &mut [Expected],
    ) {
        for ((name, clause), member) in clauses.iter().zip(members) {
            let rule = Rule::Signature(name.site);
            let Some((member, with)) = member.as_ref().zip(with) else {
                let mut result = Rule::Anything.expects(self.unknown_name(*name));
                let mut columns = vec![result; clause.patterns.len()];
                self.expression_clause(clause, &mut columns, &mut result, name.site);
                continue;
            };
            let parts = self.substitute(name.site, member, with).parts;
            let mut columns: Vec<_> = parts.iter().map(|&part| rule.expects(part)).collect();
            let (columns, result) = match (member.family.sort, columns.split_last_mut()) {
                (Sort::Codata, Some((result, columns))) => (columns, result),
                _ => (&mut columns[..], &mut results[member.ty]),
            };
            self.expression_clause(clause, columns, result, name.site);
        }
    }

    /// `(Destructor := patterns -> expression, ...)` has the type of its destructors.
    pub fn record_term(
        &mut self,
        site: Site,
        clauses: &[NamedClause<ExprId>],
        expected: Expected,
    ) -> Ty {
        let errors = self.errors;
        let mut members = self.clause_members(clauses, Sort::Codata);
        let with = members.iter().flatten().next().cloned().map(|it| self.as_declared(&it));
        let ty = match &with {
            Some(with) => {
                self.keep_related(clauses, &mut members, &with.leader, true);
                with.states[with.leader.ty]
            }
            None => self.unknown_leader(site, clauses.first()),
        };
        self.demand(site, expected, ty);
        self.member_clauses(clauses, &members, with.as_ref(), &mut []);
        if self.errors == errors {
            self.cover_members(clauses[0].0.site, clauses.iter().zip(&members), true);
        }
        ty
    }

    /// In `fold`, each state variable is the type of a result. The first clause says which type is
    /// folded.
    pub fn fold(
        &mut self,
        keyword: Site,
        subject: ExprId,
        arms: &[NamedClause<ExprId>],
        expected: Expected,
    ) {
        let errors = self.errors;
        let mut members = self.clause_members(arms, Sort::Data);
        let Some(leader) = members.iter().position(Option::is_some) else {
            self.infer(subject);
            let unknown = self.unknown_leader(keyword, arms.first());
            self.give_up(keyword, expected.ty, unknown);
            return self.member_clauses(arms, &members, None, &mut []);
        };
        let rule = Rule::Signature(arms[leader].0.site);
        let Some(mut with) = members[leader].as_ref().map(|it| self.as_declared(it)) else {
            return;
        };
        self.keep_related(arms, &mut members, &with.leader, false);
        self.check(subject, rule.expects(with.states[with.leader.ty]));

        let mut results: Vec<_> = with.states.iter().map(|_| self.anything()).collect();
        results[with.leader.ty] = expected;
        with.states = results.iter().map(|result| result.ty).collect();
        self.member_clauses(arms, &members, Some(&with), &mut results);
        if self.errors == errors {
            self.cover_members(keyword, arms.iter().zip(&members), true);
        }
    }

    /// In `unfold`, each state variable is the type of a seed. The first destructor says which type
    /// is built, and the subject is its seed.
    pub fn unfold(&mut self, keyword: Site, subject: ExprId, seeds: &[Seed]) -> Ty {
        let errors = self.errors;
        let members = seeds.iter().map(|seed| {
            self.muted_unless(seed.is_whole, |this| {
                this.clause_members(&seed.destructors, Sort::Codata)
            })
        });
        let mut members: Vec<_> = members.collect();
        let mut with = members.iter().flatten().flatten().next().map(|it| self.as_declared(it));
        let first_seed = self.infer(subject);
        let mut ty =
            self.unknown_leader(keyword, seeds.iter().flat_map(|it| &it.destructors).next());
        if let Some(with) = &mut with {
            ty = with.states[with.leader.ty];
            with.states = self.vars(with.states.len());
            with.states[with.leader.ty] = first_seed;
        }
        let rule = Rule::Subject(self.body.exprs[subject].site);
        for (seed, members) in seeds.iter().zip(&mut members) {
            self.muted_unless(seed.is_whole, |this| {
                let unknown = this.unknown_leader(keyword, seed.destructors.first());
                let mut expected = Rule::Anything.expects(unknown);
                if let Some(with) = &with {
                    this.keep_related(&seed.destructors, members, &with.leader, false);
                    if let Some(first) = members.iter().flatten().next().cloned() {
                        this.keep_related(&seed.destructors, members, &first, true);
                        expected = rule.expects(with.states[first.ty]);
                    }
                }
                let mark = this.scope.mark();
                this.pattern(seed.pattern, expected, mark);
                this.member_clauses(&seed.destructors, members, with.as_ref(), &mut []);
                this.scope.reset(mark);
            });
        }
        if self.errors == errors && seeds.iter().all(|seed| seed.is_whole) {
            let clauses = seeds.iter().flat_map(|seed| &seed.destructors);
            // A destructor may come again under another seed.
            self.cover_members(keyword, clauses.zip(members.iter().flatten()), false);
        }
        ty
    }
}
