//! From a top-level name to the item that defines it, its place and its doc comment.

use base::{Db, File, Location, NameKind, TextSize, TypeLink};
use rustc_hash::FxHashMap;

use super::View;
use crate::{
    inference::{declared::Scheme, interface, names::principal, record::Namespace, ty::Ty},
    items::{Role, hir::Name},
    project::{resolve, scope},
    syntax::{SyntaxKind, parse},
};

pub(super) fn kind_of(role: Role) -> Option<NameKind> {
    Some(match (role, Namespace::of(role)?) {
        (Role::Member | Role::Constructor, _) => NameKind::Constructor,
        (_, Namespace::Value) => NameKind::Variable,
        (_, Namespace::Function) => NameKind::Function,
        (_, Namespace::Type) => NameKind::Type,
        (_, Namespace::TypeVariable) => NameKind::TypeVariable,
    })
}

impl<'db> View<'db> {
    /// The item that gives a top-level name its type here: an earlier one, or this one.
    pub(super) fn owner(self, name: Name, namespace: Namespace) -> Option<Self> {
        let own = interface(self.db, self.unit);
        let is_own = match namespace {
            Namespace::Value => own.values.contains_key(&name),
            Namespace::Function => {
                own.functions.contains_key(&name) || own.overloads.contains_key(&name)
            }
            Namespace::Type => own.types.contains_key(&name),
            Namespace::TypeVariable => own.type_variables.contains_key(&name),
        };
        if is_own {
            Some(self)
        } else {
            View::of(self.db, principal(&resolve(self.db, self.unit, name), namespace)?.unit)
        }
    }

    /// The first item of the program that defines a name. Later ones only add to it.
    pub(super) fn origin(self, name: Name, namespace: Namespace) -> Option<(Self, Role)> {
        let program = self.unit.program(self.db);
        let mut all = scope(self.db, program).definitions(name);
        let (unit, role) = all.find(|(_, role)| Namespace::of(*role) == Some(namespace))?;
        Some((View::of(self.db, unit)?, role))
    }

    pub(super) fn scheme(self, function: Name) -> Option<&'db Scheme> {
        let owner = self.owner(function, Namespace::Function)?;
        interface(self.db, owner.unit).functions.get(&function)
    }

    /// What an overload stands for here, in order.
    pub(super) fn members(self, overload: Name) -> Vec<Name> {
        let earlier = resolve(self.db, self.unit, overload).into_iter();
        let units = earlier.filter(|it| it.role == Role::Overload).map(|it| it.unit);
        let interfaces = units.chain([self.unit]).map(|it| interface(self.db, it));
        interfaces.filter_map(|it| it.overloads.get(&overload)).flatten().copied().collect()
    }

    pub(super) fn docs(self) -> Option<base::Docs> {
        doc_comments(self.db, self.file()).get(&self.start).cloned().map(Into::into)
    }

    /// The structs, unions, enums and bitfields in `ty`, the outermost first.
    pub(super) fn type_links(self, ty: &Ty) -> Vec<TypeLink> {
        let (mut links, mut pending) = (Vec::<TypeLink>::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            if let Ty::Named(name, _) = ty
                && links.iter().all(|it| *name != it.name)
            {
                let link = |definition| TypeLink { name: name.to_string(), definition };
                links.extend(self.locate(*name, Namespace::Type).map(link));
            }
            pending.extend(ty.parts().collect::<Vec<_>>().into_iter().rev());
        }
        links
    }

    /// The name in the first definition of `name`, or the one that it is derived from.
    pub(super) fn locate(self, name: Name, namespace: Namespace) -> Option<Location> {
        let (origin, role) = self.origin(name, namespace)?;
        Some(origin.name_at(origin.defining_site(name, role)?))
    }
}

/// The doc comments just before each item that has any, without their marks, by the item's start.
#[salsa::tracked]
fn doc_comments(db: &dyn Db, file: File) -> FxHashMap<TextSize, String> {
    let (mut all, mut comments) = (FxHashMap::default(), Vec::new());
    for element in parse(db, file).root::<SyntaxKind>().elements() {
        match (element.as_token(), element.as_node()) {
            (Some(leaf), _) if leaf.kind() == SyntaxKind::DocComment => comments.push(leaf.text()),
            (Some(leaf), _) if leaf.text().matches('\n').count() > 1 => comments.clear(),
            (_, Some(item)) => {
                let lines =
                    comments.drain(..).flat_map(|it| it[3..].trim_end_matches("*/").lines());
                let lines = lines.map(|it| it.trim().trim_start_matches('*').trim_start());
                let text = lines.collect::<Vec<_>>().join("\n").trim().to_owned();
                all.extend((!text.is_empty()).then_some((item.range().start(), text)));
            }
            _ => {}
        }
    }
    all
}
