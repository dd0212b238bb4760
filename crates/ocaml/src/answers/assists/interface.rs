//! Keeps an implementation and its interface in step.
//!
//! An interface hides things on purpose. So to update it only mends what it already declares, and
//! to export more is an action of its own.

use base::{
    Assist, AssistKind, Change, Db, File, Language, NewFile, Severity, TextEdit, TextRange,
    TextSize,
};
use hir::{Name, ScopeId, body::Namespace, file_items, item_tree, source_kind};
use ocaml_syntax::{Node, SourceKind, SyntaxKind as K};
use ocaml_ty::{
    print::Printer,
    queries::{self, Cutoff, file_problems},
    solver::inclusion::InclusionError,
    types::{
        Completeness, Declaration, Head, Member, Members, ModuleType, Owner, Path, PathKind,
        Reading, Substitution,
    },
};
use project::Interface;

use super::{
    declarations::{removal, replacement},
    layout, listed,
    members::seen_from_inside,
};
use crate::answers::{Ocaml, ancestors, files::counterpart, locate};

/// An abbreviation may be recursive.
const MAX_ABBREVIATIONS: usize = 100;

#[derive(Clone, Copy)]
struct Halves<'db> {
    db: &'db dyn Db,
    implementation: File,
    interface: File,
}

pub(super) fn assists(
    db: &dyn Db,
    file: File,
    range: TextRange,
    is_asked: bool,
) -> Vec<Assist<'_>> {
    let Some(other) = counterpart(db, file) else { return Vec::new() };
    let (implementation, interface) = match source_kind(db, file) {
        SourceKind::Implementation => (file, other),
        SourceKind::Interface => (other, file),
    };
    let halves = Halves { db, implementation, interface };
    if other.contents(db) == &Err(base::ReadError::Missing) {
        return Vec::from_iter(is_asked.then(|| halves.write(file, other)).flatten());
    }
    let is_readable = project::context(db, implementation).interface == Interface::File(interface)
        && project::root(db, interface).is_some()
        && [implementation, interface].iter().all(|it| hir::parse(db, *it).errors.is_empty());
    if !is_readable {
        return Vec::new();
    }
    let mut all = Vec::new();
    if file == implementation {
        all.extend(halves.at_name(range, is_asked));
    }
    if is_asked {
        all.extend(halves.update_all());
        all.extend(halves.export_all());
    }
    all
}

impl<'db> Halves<'db> {
    fn name(self) -> std::path::Display<'db> {
        std::path::Path::new(self.interface.path(self.db).file_name().unwrap_or_default()).display()
    }

    fn root(file: File) -> Path {
        Path::scope(ScopeId::file(file))
    }

    fn members(self, file: File) -> Vec<Member> {
        let ty = ModuleType::of_scope(ScopeId::file(file));
        queries::env(self.db, Reading::Certain).members_in(&ty, Halves::root(file)).0
    }

    fn names(self, file: File) -> std::sync::Arc<ocaml_ty::env::Names> {
        queries::env(self.db, Reading::Certain).names_in(&ModuleType::of_scope(ScopeId::file(file)))
    }

    /// Writes the half that is `missing`. Only a file whose every type is known can tell it.
    fn write(self, file: File, missing: File) -> Option<Assist<'db>> {
        let (db, context) = (self.db, project::context(self.db, file));
        let is_wanted = !context.is_script
            && project::root(db, file).is_some()
            && context.implementation.is_none()
            && !matches!(context.interface, Interface::File(_))
            && Ocaml.diagnostics(db, file).iter().all(|it| it.severity == Severity::Warning);
        let path = missing.path(db).to_owned();
        let title = format!("Write `{}`", path.file_name().filter(|_| is_wanted)?.display());
        Some(Assist::deferred(AssistKind::WriteCounterpart, title, move || {
            let scope = ScopeId::file(file);
            let mut printer = queries::printer(db, scope, 0, Reading::Certain);
            let items = if file == self.interface {
                printer.stubs(Halves::root(file), self.members(file))
            } else {
                // An `external` would have to repeat every attribute of its definition.
                printer.hides_primitives = true;
                printer.signature(&ModuleType::of_scope(scope))
            };
            let text = items.into_iter().map(|item| item + "\n").collect();
            vec![Change::Create(NewFile { path, text })]
        }))
    }

    /// On a name that the implementation defines: mends its declaration, or writes one.
    fn at_name(self, range: TextRange, is_asked: bool) -> Option<Assist<'db>> {
        let (db, file) = (self.db, self.implementation);
        let is_here = |member: &Member| {
            let name = member.origin.and_then(|it| locate(db, it)).map(|it| it.0);
            name.is_some_and(|it| it.file == file && it.range.intersect(range).is_some())
        };
        let mut errors = file_problems(db, file).errors.iter();
        if let Some(error) = errors.find(|it| it.provided.as_ref().is_some_and(is_here)) {
            let title = format!("Update `{}` in `{}`", error.provided.as_ref()?.name, self.name());
            self.declaration(error)?;
            return Some(Assist::deferred(AssistKind::Fix, title, move || self.updated(&[error])));
        }
        let is_top = |it: &&hir::Placed| {
            it.range.contains_range(range) && it.item.id(db).scope().owner().is_none()
        };
        let placed = file_items(db, file).placed.iter().find(is_top).filter(|_| is_asked)?;
        let mut own = queries::exports(db, placed.item, Reading::Certain).members();
        let name = own.rfind(|it| is_here(it)).map(|it| (it.namespace(), it.name))?;
        // A later definition of the same name is the one that would be exported.
        let last = queries::env(db, Reading::Certain)
            .member(Halves::root(file), name.0, name.1)
            .first()?;
        if !is_here(&last) || self.names(self.interface).names.contains(&name) {
            return None;
        }
        let title = format!("Export `{}` in `{}`", name.1, self.name());
        Some(Assist::deferred(AssistKind::Rewrite, title, move || self.exported(&[name])))
    }

    fn update_all(self) -> Option<Assist<'db>> {
        let mut errors: Vec<_> =
            file_problems(self.db, self.implementation).errors.iter().collect();
        errors.retain(|it| self.declaration(it).is_some());
        let title = format!("Update `{}` to match its implementation", self.name());
        let is_wanted = !errors.is_empty();
        is_wanted.then(|| {
            Assist::deferred(AssistKind::UpdateInterface, title, move || self.updated(&errors))
        })
    }

    fn export_all(self) -> Option<Assist<'db>> {
        let (declared, tree) =
            (self.names(self.interface), item_tree(self.db, self.implementation));
        let defined = tree.scope(ScopeId::file(self.implementation))?.exported_names();
        let is_wanted = |it: &(Namespace, Name)| {
            it.0 == Namespace::Value && !it.1.starts_with('_') && !declared.names.contains(it)
        };
        let mut hidden: Vec<_> = defined.filter(is_wanted).collect();
        if hidden.is_empty() || declared.completeness != Completeness::Complete {
            return None;
        }
        hidden.sort();
        let names: Vec<Name> = hidden.iter().map(|it| it.1).collect();
        let title = format!("Update `{}` to export {}", self.name(), listed(&names, "more values"));
        Some(Assist::deferred(AssistKind::UpdateInterface, title, move || self.exported(&hidden)))
    }

    /// The declaration that an error is about and the nodes around it, if the interface has it.
    fn declaration(self, error: &InclusionError) -> Option<(TextSize, Vec<Node<'db>>)> {
        let (name, _) = locate(self.db, error.required.as_ref()?.origin?)?;
        let mut around = ancestors(
            self.db,
            Some(name.file).filter(|it| *it == self.interface)?,
            name.range.start(),
        );
        let is_declaration = |it: &Node| {
            matches!(
                it.kind(),
                K::ValueItem
                    | K::TypeDeclaration
                    | K::ExceptionItem
                    | K::ModuleTypeItem
                    | K::ModuleDeclarationItem
            )
        };
        around
            .drain(..around.iter().position(|it| is_declaration(it) || it.kind() == K::Attribute)?);
        // A named signature may be that of other modules too.
        let is_shared = around[1..].iter().any(|it| it.kind() == K::ModuleTypeItem);
        (is_declaration(&around[0]) && !is_shared).then_some((name.range.start(), around))
    }

    fn updated(self, errors: &[&InclusionError]) -> Vec<Change> {
        let (text, mut edits, mut added) = (self.interface.text(self.db), Vec::new(), Vec::new());
        let mut found: Vec<_> =
            errors.iter().filter_map(|it| Some((*it, self.declaration(it)?))).collect();
        found.sort_by_key(|it| it.1.0);
        for (error, (name, around)) in found {
            let Some((provided, module)) = error.provided.as_ref().zip(error.module) else {
                edits.extend(removal(self.db, self.interface, name, &around));
                continue;
            };
            let (root, inside) = seen_from_inside(module, error.within.len());
            let (provided, item) = (
                inside.member(&self.without_hidden_abbreviations(provided)),
                around[around.len() - 2],
            );
            let needed = self.needed_by(std::slice::from_ref(&provided), &mut added);
            let start = layout::start_with_comments(text, item.range().start());
            let printed = [needed, vec![provided]].map(|it| self.printed(root, it, start));
            let [Some(needed), Some(new)] = printed else { return Vec::new() };
            edits.extend(
                (!needed.is_empty()).then(|| TextEdit::insert(start, needed.join("\n") + "\n\n")),
            );
            edits.push(replacement(text, around[0], &new.join("\n")));
        }
        vec![Change::Edit(self.interface, edits)]
    }

    /// Adds declarations at the end, after those of the types that they mention.
    fn exported(self, names: &[(Namespace, Name)]) -> Vec<Change> {
        let text = self.interface.text(self.db);
        let mut all = self.members(self.implementation);
        let is_named = |it: &Member| !it.is_hidden() && names.contains(&(it.namespace(), it.name));
        for member in all.iter_mut().filter(|it| is_named(it)) {
            *member = self.without_hidden_abbreviations(member);
        }
        let wanted: Vec<Member> = all.iter().filter(|it| is_named(it)).cloned().collect();
        let needed = self.needed_by(&wanted, &mut Vec::new());
        // A class comes with types of its name.
        let is_class = |name| wanted.iter().any(|it| it.name == name && it.as_class().is_some());
        all.retain(|it| {
            is_named(it) || needed.contains(it) || is_class(it.name) && it.namespace().has_paths()
        });
        let end = TextSize::of(text);
        let Some(items) = self.printed(Halves::root(self.implementation), all, end) else {
            return Vec::new();
        };
        let gap = if text.trim().is_empty() { "" } else { "\n\n" };
        let edit = TextEdit::replace(
            layout::space_before(text, end),
            format!("{gap}{}\n", items.join("\n")),
        );
        vec![Change::Edit(self.interface, vec![edit])]
    }

    /// A value, with each abbreviation spelt out that is in a submodule and not in the interface.
    fn without_hidden_abbreviations(self, member: &Member) -> Member {
        let Declaration::Value { scheme, primitive } = &member.declaration else {
            return member.clone();
        };
        if scheme.heads().any(|it| matches!(it, Head::Weak(_))) {
            return member.clone();
        }
        let [own, shown] = [self.implementation, self.interface].map(Halves::root);
        let mut solver = queries::solver(self.db, Owner::Scratch, Cutoff::Sealed, Reading::Certain);
        let ty = solver.instance(scheme)[0];
        for _ in 0..MAX_ABBREVIATIONS {
            let expansion = solver.table.reachable(&[ty]).into_iter().find_map(|node| {
                let Some(Head::Named(path)) = solver.table.head(node) else { return None };
                let is_nested = matches!(path.kind(), PathKind::Dot(module, _) if module != own && module.any(&|it| it == own));
                if !is_nested || solver.env.type_declaration(Substitution::single(own, shown).path(path)).is_some() {
                    return None;
                }
                Some((node, solver.expand_once(node)?))
            });
            let Some((node, expansion)) = expansion else { break };
            solver.table.link(node, expansion);
        }
        member
            .with(Declaration::Value { scheme: solver.table.freeze(&[ty]), primitive: *primitive })
    }

    /// The implementation's types and modules that `users` mention, at any remove, and that neither
    /// the interface nor `added` has. They join `added`.
    fn needed_by(self, users: &[Member], added: &mut Vec<Name>) -> Vec<Member> {
        let (mut own, declared) = (self.members(self.implementation), self.names(self.interface));
        own.retain(|it| {
            it.namespace().has_paths() && !declared.names.contains(&(it.namespace(), it.name))
        });
        let (root, known, mut pending) =
            (Halves::root(self.implementation), added.len(), users.to_vec());
        while let Some(user) = pending.pop() {
            let mut paths = Vec::new();
            user.declaration.map_schemes(&mut |scheme| {
                paths.extend(scheme.heads().filter_map(Head::path));
                scheme.clone()
            });
            for member in &own {
                let is_it = |part: Path| part.kind() == PathKind::Dot(root, member.key);
                if !added.contains(&member.key) && paths.iter().any(|it| it.any(&is_it)) {
                    added.push(member.key);
                    pending.push(member.clone());
                }
            }
        }
        own.retain(|it| added[known..].contains(&it.key));
        own
    }

    /// Members of the module `root`, as they must be written at `offset` of the interface. `None`
    /// if a type is not known in full.
    fn printed(self, root: Path, members: Vec<Member>, offset: TextSize) -> Option<Vec<String>> {
        let (db, scope) = (self.db, ScopeId::file(self.interface));
        let order =
            file_items(db, self.interface).placed.partition_point(|it| it.range.end() <= offset);
        let mut printer: Printer = queries::printer(db, scope, order as u32, Reading::Certain);
        printer.hides_primitives = true;
        let renamed = Substitution::single(root, Path::scope(scope));
        let members = Members::new(
            members.iter().map(|it| renamed.member(it)).collect(),
            Completeness::Complete,
        );
        let items = printer.signature(&ModuleType::of_members(Path::scope(scope), members));
        printer.paths.unknown.is_empty().then_some(items)
    }
}
