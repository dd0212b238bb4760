//! The declarations of a file that nothing uses.
//!
//! A declaration is used if an item names it, or a signature that its module is matched with asks
//! for it. A file without an interface exports all that can be reached from outside.
//!
//! This reads only each item's [`Usage`], so it infers nothing that the diagnostics would not. It
//! takes an item at its word. Its caller drops what an item in doubt may use after all.

use std::sync::Arc;

use base::{Db, File};
use hir::{ItemId, ItemTree, Name, Order, ScopeId, item_tree, source_kind};
use ocaml_syntax::SourceKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cutoff, enabled_warnings, file_problems, members::module_names, solver};
use crate::{
    env::Shape,
    inference::{
        Number, Usage,
        warnings::{Access, Declared, DeclaredKind, Use},
    },
    solver::Solver,
    types::{Completeness, LocalKind, ModuleType, Origin, Owner, Path, PathKind, Reading},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unused {
    Declaration(Declared, Lack),
    Open(Order),
    /// The `rec` of a long group, by its first part.
    Rec(Order),
}

/// The use that a declaration lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    Any,
    Building,
    Reading,
    Assignment,
}

impl DeclaredKind {
    pub fn number(self) -> Number {
        match self {
            DeclaredKind::Value => Number::UnusedValueDeclaration,
            DeclaredKind::Type => Number::UnusedTypeDeclaration,
            DeclaredKind::Module => Number::UnusedModule,
            DeclaredKind::Constructor { .. } => Number::UnusedConstructor,
            DeclaredKind::Extension { .. } => Number::UnusedExtension,
            DeclaredKind::Field { .. } => Number::UnusedField,
        }
    }
}

fn are_declarations_checked(db: &dyn Db, file: File) -> bool {
    use Number::*;
    let numbers = [
        UnusedValueDeclaration,
        UnusedTypeDeclaration,
        UnusedConstructor,
        UnusedExtension,
        UnusedModule,
        UnusedField,
    ];
    numbers.into_iter().any(|it| enabled_warnings(db, file).is_enabled(it))
        && source_kind(db, file) != SourceKind::Interface
}

/// What the world outside a file uses of it. It depends on the items' exports alone.
#[salsa::tracked(returns(clone))]
pub fn exported(db: &dyn Db, file: File) -> Arc<[Use]> {
    if !are_declarations_checked(db, file) {
        return Arc::default();
    }
    if let Some(uses) = &file_problems(db, file).exported {
        return uses[..].into();
    }
    let scope = ScopeId::file(file);
    let solver = solver(db, Owner::Scope(scope), Cutoff::End, Reading::Certain);
    let mut walk = Exports { solver, file, seen: FxHashSet::default(), uses: Vec::new() };
    walk.module(Path::scope(scope), 0);
    walk.uses.into()
}

/// Modules within recursive ones may go on for ever.
const MAX_DEPTH: u32 = 32;

struct Exports<'db> {
    solver: Solver<'db>,
    file: File,
    seen: FxHashSet<Path>,
    uses: Vec<Use>,
}

impl Exports<'_> {
    fn module(&mut self, path: Path, depth: u32) {
        let path = self.solver.env.canonical(path);
        let is_here = |it: Path| match it.kind() {
            PathKind::Scope(scope) => scope.source() == self.file,
            kind => matches!(kind, PathKind::Local(_)),
        };
        if depth > MAX_DEPTH || !path.any(&is_here) || !self.seen.insert(path) {
            return;
        }
        let ty = self.solver.env.module_type(path);
        if let Shape::Functor(functor) = self.solver.env.shape(&ty) {
            let result =
                self.solver.module(LocalKind::Inside, Name::default(), functor.result.clone());
            return self.module(result, depth + 1);
        }
        for member in self.solver.env.members_in(&ty, path).0 {
            let is_own = member.origin.is_some_and(|it| it.item.source() == self.file);
            if is_own {
                self.uses.extend(Use::of_match(&member, &member));
            }
            if member.as_module().is_some_and(|it| is_own || matches!(it, ModuleType::Alias(_))) {
                self.module(path.dot(member.key), depth + 1);
            }
        }
    }
}

/// `usages` are those of the items, in order.
pub fn unused(db: &dyn Db, file: File, usages: &[&Usage], exported: &[Use]) -> Vec<Unused> {
    let (enabled, tree) = (enabled_warnings(db, file), item_tree(db, file));
    let mut found = Vec::new();
    if enabled.is_enabled(Number::UnusedOpen) || enabled.is_enabled(Number::UnusedOpenBang) {
        found.extend(unused_opens(db, tree, usages).map(Unused::Open));
    }
    if enabled.is_enabled(Number::UnusedRecFlag) {
        found.extend(idle_groups(tree, usages).map(Unused::Rec));
    }
    let declared = usages.iter().flat_map(|it| &it.declared);
    let mut declared = declared.filter(|it| enabled.is_enabled(it.kind.number())).peekable();
    if !are_declarations_checked(db, file) || declared.peek().is_none() {
        return found;
    }
    let accesses = accesses(usages.iter().flat_map(|it| &it.uses).chain(exported));
    let lack = |it: &Declared| lack(it.kind, accesses.get(&key(it.origin)).copied().unwrap_or(0));
    found.extend(declared.filter_map(|it| Some(Unused::Declaration(*it, lack(it)?))));
    found
}

fn key(origin: Origin) -> (ItemId, u32) {
    (origin.item, origin.ordinal)
}

/// For each declaration that is used, a bit for each [`Access`].
fn accesses<'a>(uses: impl Iterator<Item = &'a Use>) -> FxHashMap<(ItemId, u32), u8> {
    let (mut accesses, mut waiting) = (FxHashMap::default(), FxHashMap::<_, Vec<&Use>>::default());
    let mut pending = Vec::new();
    for it in uses {
        match it.by {
            Some(user) => waiting.entry(key(user)).or_default().push(it),
            None => pending.push(it),
        }
    }
    while let Some(it) = pending.pop() {
        *accesses.entry(key(it.origin)).or_default() |= 1 << it.access as u8;
        pending.extend(waiting.remove(&key(it.origin)).into_iter().flatten());
    }
    accesses
}

fn lack(kind: DeclaredKind, accesses: u8) -> Option<Lack> {
    let has = |access: Access| accesses & 1 << access as u8 != 0;
    match kind {
        _ if accesses == 0 => Some(Lack::Any),
        _ if has(Access::Export) => None,
        DeclaredKind::Constructor { is_private } | DeclaredKind::Extension { is_private } => {
            (!is_private && !has(Access::Build)).then_some(Lack::Building)
        }
        DeclaredKind::Field { .. } if !has(Access::Read) && !has(Access::ExportPrivately) => {
            Some(Lack::Reading)
        }
        DeclaredKind::Field { is_mutable: true, is_private: false } if !has(Access::Assign) => {
            Some(Lack::Assignment)
        }
        _ => None,
    }
}

fn unused_opens(
    db: &dyn Db,
    tree: &ItemTree<'_>,
    usages: &[&Usage],
) -> impl Iterator<Item = Order> {
    // Each with its module, and whether it is used.
    let mut opens: Vec<(Order, Path, bool)> = Vec::new();
    for (order, usage) in (0..).zip(usages) {
        let entry = tree.at(order);
        let is_in_sight =
            |open: Order| tree.around(entry.id.scope()).any(|it| it.openers.contains(&open));
        // Generated code may use whatever is open.
        if usage.has_extension || entry.header.extends.is_some() {
            opens.iter_mut().filter(|it| !it.2 && is_in_sight(it.0)).for_each(|it| it.2 = true);
        }
        for module in &usage.through {
            if let Some(open) = opens.iter_mut().rfind(|it| it.1 == *module && is_in_sight(it.0)) {
                open.2 = true;
            }
        }
        opens.extend(usage.opened.map(|module| (order, module, false)));
    }
    opens.retain(|it| {
        !it.2 && module_names(db, it.1, Reading::Certain).completeness == Completeness::Complete
    });
    opens.into_iter().map(|it| it.0)
}

fn idle_groups(tree: &ItemTree<'_>, usages: &[&Usage]) -> impl Iterator<Item = Order> {
    let is_idle = |part: Order| {
        let usage = usages[part as usize];
        !usage.is_in_doubt && usage.uses.iter().all(|it| it.by.is_none())
    };
    (0..tree.end()).filter(move |order| {
        tree.group(*order).is_some_and(|mut parts| parts.start == *order && parts.all(is_idle))
    })
}
