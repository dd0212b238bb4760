//! `data`, `codata`, `protocol` and `coprotocol`.
//!
//! Each type has a state variable, which stands for the type itself in the types of its members.
//! It stays a variable in a member's scheme, since `fold` and `unfold` put other types there.

use std::sync::Arc;

use infer::{Scheme, Tys};
use salsa::plumbing::AsId;

use super::{
    Head, Kind, ProblemKind, Target, TypeId,
    builtins::{Former, boolean, builtin_type},
    checker::Checker,
    kinds::{Variable, Variables},
    members::{Declared, DeclaredMember, Family, MemberRef},
    scope::{Mark, Meaning},
};
use crate::{
    Word,
    items::body::{Ident, Member, Sort, TypeClause, TypeDefinition, TypeExprId, TypeExprKind},
};

/// What it takes to write a declared type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TypeInfo {
    id: TypeId,
    parameters: usize,
}

impl TypeInfo {
    pub fn former(self) -> Former {
        let values = self.id.bar.map_or(self.parameters, |bar| bar as usize);
        let kind = if self.id.bar.is_some() { Kind::Concurrent } else { Kind::Sequential };
        Former { head: Head::Named(self.id), kind, values, channels: self.parameters - values }
    }
}

/// What precedes the `=` of a type.
struct Header {
    id: TypeId,
    parameters: Vec<(Ident, Kind)>,
    state: Ident,
}

fn kind_of(sort: Sort) -> Kind {
    if sort.is_concurrent() { Kind::Concurrent } else { Kind::Sequential }
}

impl Checker<'_> {
    /// Binds the types of a group, which may mention each other, and their members.
    pub fn type_definitions(&mut self, definitions: &[TypeDefinition], siblings: Mark) {
        let headers: Vec<_> = definitions.iter().map(|it| self.headers(it, siblings)).collect();
        for (definition, headers) in definitions.iter().zip(headers) {
            let family = headers.map(|headers| Arc::new(self.family(definition, &headers)));
            let own = self.scope.mark();
            for (ty, clause) in definition.clauses.iter().enumerate() {
                for (index, written) in clause.members.iter().enumerate() {
                    let member = family.clone().map(|family| MemberRef { family, ty, index });
                    self.muted_unless(written.is_whole, |this| {
                        this.define_member(written, member, own)
                    });
                }
            }
        }
    }

    fn define_member(&mut self, written: &Member, member: Option<MemberRef>, siblings: Mark) {
        let name = written.name;
        let is_handle = member.as_ref().is_none_or(|it| it.family.sort.is_concurrent());
        if !is_handle && boolean(name.name).is_some() {
            return self.report(name.site, ProblemKind::Reserved(name.text()));
        }
        let member = member.filter(|member| member.declared().scheme.is_some());
        if let Some(member) = &member {
            self.declare_member(name.site, member);
        }
        self.define(name, member.map_or(Meaning::Unknown, Meaning::Member), siblings);
    }

    /// Binds the names of types joined by `and`. If one header is wrong, all are unknown.
    fn headers(&mut self, definition: &TypeDefinition, siblings: Mark) -> Option<Vec<Header>> {
        let headers = self.muted_unless(definition.is_whole, |this| {
            let headers = definition.clauses.iter().map(|it| this.header(definition.sort, it));
            let headers: Vec<_> = headers.collect::<Option<_>>()?;
            let spelled =
                |it: &Header| Vec::from_iter(it.parameters.iter().map(|p| (p.0.name, p.1)));
            let odd = headers.iter().position(|header| spelled(header) != spelled(&headers[0]));
            let Some(odd) = odd else { return definition.is_whole.then_some(headers) };
            let [first, odd] = [0, odd].map(|it| this.body.types[definition.clauses[it].head].site);
            this.report(odd, ProblemKind::ParametersDiffer { first });
            None
        });
        for (index, clause) in definition.clauses.iter().enumerate() {
            let meaning = headers.as_ref().map_or(Meaning::Unknown, |headers| {
                let Header { id, parameters, .. } = &headers[index];
                Meaning::Type(TypeInfo { id: *id, parameters: parameters.len() })
            });
            self.muted_unless(definition.is_whole, |this| {
                this.define(clause.name, meaning, siblings)
            });
        }
        headers
    }

    fn header(&mut self, sort: Sort, clause: &TypeClause) -> Option<Header> {
        let head = &self.body.types[clause.head];
        let TypeExprKind::Named { name, values, channels } = &head.kind else {
            self.report(head.site, ProblemKind::ExpectedTypeName);
            return None;
        };
        if builtin_type(&name.text()).is_some() {
            self.report(name.site, ProblemKind::Reserved(name.text()));
            return None;
        }
        let is_needed = sort.is_concurrent();
        if values.is_some() && channels.is_some() != is_needed {
            self.report(head.site, ProblemKind::Bar { name: name.text(), is_needed });
            return None;
        }
        let mut parameters = Vec::new();
        for (written, kind) in [(values, Kind::Sequential), (channels, Kind::Concurrent)] {
            for &parameter in written.iter().flatten() {
                parameters.push((self.type_variable(parameter)?, kind));
            }
        }
        let state = self.type_variable(clause.state)?;
        let earlier = self.declared.entry(name.text()).or_default();
        let id = TypeId {
            name: name.text(),
            item: self.item.as_id(),
            shadows: std::mem::replace(earlier, *earlier + 1),
            bar: is_needed.then(|| values.iter().flatten().count() as u32),
        };
        Some(Header { id, parameters, state })
    }

    fn bare_name(&self, id: TypeExprId) -> Option<Ident> {
        match self.body.types[id].kind {
            TypeExprKind::Named { name, values: None, .. } => Some(name),
            _ => None,
        }
    }

    fn type_variable(&mut self, id: TypeExprId) -> Option<Ident> {
        let name = self.bare_name(id).filter(|name| builtin_type(&name.text()).is_none());
        if name.is_none() {
            self.report(self.body.types[id].site, ProblemKind::ExpectedTypeVariable);
        }
        name
    }

    fn family(&mut self, definition: &TypeDefinition, headers: &[Header]) -> Family {
        let sort = definition.sort;
        let states = headers.iter().map(|header| (header.state, kind_of(sort)));
        let mut variables = Variables::default();
        let mut quantified = Tys::new();
        for (name, kind) in headers[0].parameters.iter().copied().chain(states) {
            let variable = Variable { ty: self.table.var(), kind, site: name.site };
            self.resolved(name, Target::Local(name.site));
            if let Some(Variable { site: first, .. }) =
                variables.by_name.insert(name.text(), variable)
            {
                self.report(name.site, ProblemKind::Duplicate { name: name.text(), first });
            }
            quantified.push(variable.ty);
        }
        let types = definition.clauses.iter().zip(headers).map(|(clause, header)| {
            let members = clause.members.iter().map(|member| {
                let parts = self.muted_unless(member.is_whole, |this| {
                    this.member_parts(sort, header.state.text(), member, &mut variables)
                });
                let scheme: Option<Scheme<Head>> = (parts.as_ref().filter(|_| member.is_whole))
                    .map(|parts| self.table.freeze(&[&quantified[..], parts].concat()));
                let arity = parts.map_or(0, |it| it.len() - usize::from(sort != Sort::Data));
                DeclaredMember { name: member.name.text(), arity, scheme }
            });
            Declared { id: header.id, members: members.collect() }
        });
        Family { sort, parameters: headers[0].parameters.len(), types: types.collect() }
    }

    /// The types that a member mentions, but for the state variable that it must have: as a
    /// constructor's result, a destructor's last argument, or one side of a handle.
    fn member_parts(
        &mut self,
        sort: Sort,
        state: Word,
        member: &Member,
        variables: &mut Variables,
    ) -> Option<Tys> {
        let (own, parts) = match (sort.is_coinductive(), member.from.split_last()) {
            (false, _) => (Some(member.to), member.from.to_vec()),
            (true, Some((last, others))) => (Some(*last), [others, &[member.to]].concat()),
            (true, None) => (None, Vec::new()),
        };
        let Some(name) = own.and_then(|own| self.bare_name(own)).filter(|it| it.text() == state)
        else {
            let site = own.map_or(member.name.site, |own| self.body.types[own].site);
            self.report(site, ProblemKind::ExpectedState(state));
            return None;
        };
        self.resolved(name, Target::Local(variables.by_name[&state].site));
        Some(self.written_types(&parts, kind_of(sort), variables))
    }
}
