//! Signatures and module types.

use hir::{Name, body::Namespace};

use super::{Printer, WIDTH};
use crate::{
    env::{Shape, applied},
    types::{Declaration, LocalKind, Member, ModuleType, Path, PathKind},
};

type WriteItem<P> = fn(&mut P, &Member, Option<&str>) -> String;

impl Printer<'_> {
    /// The members of a module of type `ty`, one item each.
    pub fn signature(&mut self, ty: &ModuleType) -> Vec<String> {
        self.items(ty, Printer::member)
    }

    /// The same, each written by `write`, which is like [`Printer::member`].
    pub(super) fn items(&mut self, ty: &ModuleType, write: WriteItem<Self>) -> Vec<String> {
        let root = self.solver.module(LocalKind::Inside, Name::default(), ty.clone());
        let (members, _) = self.solver.env.members_in(ty, root);
        let shadowed = self.paths.shadowed.len();
        let (mut items, mut group_end) = (Vec::new(), 0);
        for (index, member) in members.iter().enumerate() {
            // A class stands for its class type and its type.
            let is_implied = members
                .get(index + 1)
                .is_some_and(|next| next.name == member.name && next.as_class().is_some());
            if is_implied && matches!(member.namespace(), Namespace::Type | Namespace::ClassType) {
                continue;
            }
            let Some(left) = self.members_left.checked_sub(1) else {
                items.push("…".to_owned());
                break;
            };
            self.members_left = left;
            let (text, last_used) =
                self.signature_item(root, &members[index..], index < group_end, write);
            group_end = group_end.max(
                last_used
                    .map_or(0, |it| index + it + if member.as_class().is_some() { 3 } else { 1 }),
            );
            items.push(text);
        }
        self.paths.shadowed.truncate(shadowed);
        items
    }

    /// The first of `members`, and the index of the last one of its kind that it names.
    fn signature_item(
        &mut self,
        root: Path,
        members: &[Member],
        continues_group: bool,
        write: WriteItem<Self>,
    ) -> (String, Option<usize>) {
        let (member, first_path) = (&members[0], self.paths.printed.len());
        let namespace = member.namespace();
        if namespace == Namespace::Type {
            self.paths.shadow(namespace, member.name);
        }
        let mut text = write(self, member, continues_group.then_some("and"));
        let printed = self.paths.printed[first_path..].to_vec();
        let is_alike = |it: &&Member| {
            it.namespace() == namespace
                || member.as_class().is_some()
                    && it.as_module().is_none()
                    && it.namespace().has_paths()
        };
        let is_used = |it: &Member| {
            printed.iter().any(|path| path.any(&|part| part.kind() == PathKind::Dot(root, it.key)))
        };
        let can_recur = namespace.has_paths()
            && namespace != Namespace::ModuleType
            && printed.iter().any(|it| it.is_local());
        let used = members
            .iter()
            .take_while(|it| can_recur && is_alike(it))
            .enumerate()
            .filter(|it| it.1.as_class().is_none() && is_used(it.1));
        let last_used = used.last().map(|it| it.0);
        let names_namesake = |path: &Path| {
            *path != root.dot(member.key)
                && self.paths.text(Namespace::Type, *path) == member.name.as_str()
        };
        match namespace {
            Namespace::Module if last_used.is_some() && !continues_group => {
                text = text.replacen("module", "module rec", 1)
            }
            Namespace::Type
                if last_used.is_none()
                    && !continues_group
                    && printed.iter().any(names_namesake) =>
            {
                text = text.replacen("type", "type nonrec", 1);
            }
            _ => {}
        }
        if namespace.has_paths() {
            self.paths.shadow(namespace, member.name);
        }
        (text, last_used)
    }

    /// A member as an item of a signature. `keyword` replaces the one that starts it.
    pub fn member(&mut self, member: &Member, keyword: Option<&str>) -> String {
        let name = member.name;
        match &member.declaration {
            Declaration::Value { scheme, primitive } => self
                .value(name, scheme, primitive.as_deref().filter(|_| !self.hides_primitives))
                .wrapped(WIDTH),
            Declaration::Type(declaration) => {
                self.type_declaration(keyword.unwrap_or("type"), name, declaration).wrapped(WIDTH)
            }
            Declaration::Extension { constructor, private } => {
                self.extension(constructor, *private).wrapped(WIDTH)
            }
            Declaration::Module(ty) => self.module(keyword.unwrap_or("module"), &name, ty),
            Declaration::ModuleType(None) => format!("module type {name}"),
            Declaration::ModuleType(Some(ty)) => {
                format!("module type {name} = {}", self.module_type(ty))
            }
            Declaration::Class(class) => self.class(keyword.unwrap_or("class"), ':', name, class),
            Declaration::ClassType(class) => {
                self.class(keyword.unwrap_or("class type"), '=', name, class)
            }
        }
    }

    pub fn module(&mut self, keyword: &str, name: &str, ty: &ModuleType) -> String {
        match ty {
            ModuleType::Alias(path) => {
                format!("{keyword} {name} = {}", self.paths.text(Namespace::Module, *path))
            }
            _ => format!("{keyword} {name} : {}", self.module_type(ty)),
        }
    }

    pub(super) fn module_type(&mut self, ty: &ModuleType) -> String {
        if let ModuleType::Named(path) = ty {
            return self.paths.text(Namespace::ModuleType, *path);
        }
        match self.solver.env.shape(ty) {
            Shape::Unknown(unknown) => {
                self.paths.note_unknown(unknown);
                "sig (* unknown *) end".to_owned()
            }
            Shape::Abstract(path) => self.paths.text(Namespace::ModuleType, path),
            Shape::Signature => block("sig", &self.signature(ty)),
            Shape::Functor(functor) => {
                let Some(parameter) = &functor.parameter else {
                    return format!("functor () -> {}", self.module_type(&functor.result));
                };
                let (name, required) =
                    (parameter.name.unwrap_or("Arg".into()), self.module_type(&parameter.ty));
                let argument = self.solver.module(LocalKind::Parameter, name, parameter.ty.clone());
                self.paths.shadow(Namespace::Module, name);
                let result = self.module_type(&applied(&functor, argument));
                self.paths.shadowed.pop();
                format!("functor ({name} : {required}) -> {result}")
            }
        }
    }
}

/// `heading`, the indented items, and `end`.
pub(super) fn block(heading: &str, items: &[String]) -> String {
    match items {
        [] => format!("{heading} end"),
        _ => format!(
            "{heading}\n{}end",
            items
                .iter()
                .flat_map(|it| it.lines())
                .map(|line| format!("  {line}\n"))
                .collect::<String>()
        ),
    }
}
