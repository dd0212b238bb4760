//! Type formation: written types become types, if each part has the right kind and arity.
//!
//! A sequential type is the type of a value, and a concurrent type is the protocol of a channel.

use base::{items::Site, unknown::Origin};
use indexmap::IndexMap;
use infer::{Ty, Tys};
use rustc_hash::FxBuildHasher;

use super::{
    Arity, Counted, Head, Kind, ProblemKind, Target,
    builtins::{Former, builtin_type},
    checker::Checker,
    scope::Meaning,
};
use crate::{
    Word,
    items::body::{Annotation, Ident, TypeExprId, TypeExprKind},
};

/// The type variables in scope.
#[derive(Default)]
pub(super) struct Variables {
    pub by_name: IndexMap<Word, Variable, FxBuildHasher>,
    /// In an annotation, any name that is not a type's is a new variable.
    pub is_open: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub ty: Ty,
    pub kind: Kind,
    pub site: Site,
}

type Arguments<'a> = Option<&'a [TypeExprId]>;

impl Checker<'_> {
    pub fn written_type(&mut self, id: TypeExprId, kind: Kind, variables: &mut Variables) -> Ty {
        use Kind::{Concurrent, Sequential};
        let written = &self.body.types[id];
        let (head, found, arguments) = match &written.kind {
            TypeExprKind::Missing => return self.unknown(Origin::Syntax(written.site)),
            TypeExprKind::Named { name, values, channels } => {
                let arguments = [values.as_deref(), channels.as_deref()];
                return self.named_type(written.site, *name, arguments, kind, variables);
            }
            TypeExprKind::Tuple(parts) => {
                (Head::Tuple, Sequential, self.written_types(parts, Sequential, variables))
            }
            TypeExprKind::List(element) => {
                (Head::List, Sequential, self.written_types(&[*element], Sequential, variables))
            }
            TypeExprKind::Store(process) => {
                let (arity, arguments) = self.process_type(process, variables);
                (Head::Store(arity), Sequential, arguments)
            }
            &TypeExprKind::Tensor(left, right) => (
                Head::Tensor,
                Concurrent,
                self.written_types(&[left, right], Concurrent, variables),
            ),
            &TypeExprKind::Par(left, right) => {
                (Head::Par, Concurrent, self.written_types(&[left, right], Concurrent, variables))
            }
        };
        let ty = self.table.app(head, &arguments);
        self.with_kind(written.site, ty, [kind, found])
    }

    pub fn written_types(
        &mut self,
        ids: &[TypeExprId],
        kind: Kind,
        variables: &mut Variables,
    ) -> Tys {
        ids.iter().map(|&id| self.written_type(id, kind, variables)).collect()
    }

    pub fn process_type(
        &mut self,
        written: &Annotation,
        variables: &mut Variables,
    ) -> (Arity, Tys) {
        let mut all = self.written_types(&written.values, Kind::Sequential, variables);
        all.extend(self.written_types(&written.inputs, Kind::Concurrent, variables));
        all.extend(self.written_types(&written.outputs, Kind::Concurrent, variables));
        (Arity::new(written.values.len(), written.inputs.len()), all)
    }

    fn with_kind(&mut self, site: Site, ty: Ty, [expected, found]: [Kind; 2]) -> Ty {
        if expected == found {
            return ty;
        }
        self.report(site, ProblemKind::KindMismatch { expected });
        self.error(site)
    }

    fn named_type(
        &mut self,
        site: Site,
        name: Ident,
        arguments: [Arguments; 2],
        kind: Kind,
        variables: &mut Variables,
    ) -> Ty {
        let is_applied = arguments[0].is_some();
        let former = if let Some(former) = builtin_type(&name.text()) {
            self.resolved(name, Target::Builtin);
            former
        } else if let Some(&variable) = variables.by_name.get(&name.text()) {
            self.resolved(name, Target::Local(variable.site));
            if !is_applied {
                return self.with_kind(site, variable.ty, [kind, variable.kind]);
            }
            self.report(site, ProblemKind::AppliedVariable(name.text()));
            return self.error(site);
        } else {
            let meaning = match variables.is_open && !is_applied {
                // A file that could not be included is unlikely to define a type of one letter.
                true if name.text().len() == 1 && self.scope.is_unavailable(name.name) => None,
                true => self.try_lookup(name),
                false => Some(self.lookup(name)),
            };
            match meaning {
                Some(Meaning::Type(info)) => info.former(),
                Some(_) => return self.unknown_name(name),
                None => {
                    let ty = self.table.var();
                    variables.by_name.insert(name.text(), Variable { ty, kind, site: name.site });
                    self.resolved(name, Target::Local(name.site));
                    return ty;
                }
            }
        };
        match self.type_arguments(site, name, former, arguments, variables) {
            Some(arguments) => {
                let ty = self.table.app(former.head, &arguments);
                self.with_kind(site, ty, [kind, former.kind])
            }
            None => self.error(site),
        }
    }

    fn type_arguments(
        &mut self,
        site: Site,
        name: Ident,
        former: Former,
        [mut values, mut channels]: [Arguments; 2],
        variables: &mut Variables,
    ) -> Option<Tys> {
        let is_needed = former.kind == Kind::Concurrent && former.head != Head::Neg;
        if values.is_some() && channels.is_some() != is_needed {
            self.report(site, ProblemKind::Bar { name: name.text(), is_needed });
            return None;
        }
        if former.head == Head::Neg {
            channels = values.take();
        }
        let (values, channels) = (values.unwrap_or_default(), channels.unwrap_or_default());
        let origin = Some(name.site);
        let fits =
            self.check_count(site, Counted::SequentialTypes, [former.values, values.len()], origin)
                && self.check_count(
                    site,
                    Counted::ConcurrentTypes,
                    [former.channels, channels.len()],
                    origin,
                );
        if !fits {
            return None;
        }
        let mut all = self.written_types(values, Kind::Sequential, variables);
        all.extend(self.written_types(channels, Kind::Concurrent, variables));
        Some(all)
    }
}
