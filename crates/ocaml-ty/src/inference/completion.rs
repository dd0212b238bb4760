//! What could be written at one place of an item, from a run of the checker that stops there.
//!
//! The names in scope are gathered as the run passes the place. Their types are compared with the
//! expected one when it ends, since later code may still tell what that is.

mod ranking;
mod site;

use std::mem;

use base::{Completions, Fit, NameKind};
use hir::{
    Name,
    body::{Ident, LongName, ModulePath, Namespace, Site},
};
use indexmap::IndexSet;
use infer::Level;
use rustc_hash::FxBuildHasher;

use self::ranking::Ranking;
use super::{
    Checker, Mode,
    scope::{Meaning, Open},
};
use crate::{
    print::Paths,
    solver::Equation,
    types::{Origin, Path},
};

pub use self::site::{CompletionSite, MARK};

pub struct Candidate {
    pub name: Name,
    pub kind: NameKind,
    pub fit: Fit,
    /// Its type, on one line.
    pub detail: String,
    pub origin: Option<Origin>,
}

/// The checker's instructions, and what it saw.
pub struct CompletionContext {
    target: CompletionSite,
    typed: String,
    /// The names from outside the item that match what is typed.
    pub(crate) outer: Vec<(Namespace, Name)>,
    snapshot: Option<ScopeSnapshot>,
}

struct ScopeSnapshot {
    names: Vec<Visible>,
    level: Level,
    equations: Vec<Equation>,
}

struct Visible {
    namespace: Namespace,
    name: Name,
    meaning: Meaning,
    /// For a variable: whether it was generalised by then.
    is_polymorphic: bool,
}

const NAMESPACES: [Namespace; 8] = [
    Namespace::Value,
    Namespace::Constructor,
    Namespace::Field,
    Namespace::Type,
    Namespace::Module,
    Namespace::ModuleType,
    Namespace::Class,
    Namespace::ClassType,
];

impl CompletionContext {
    /// `visible` gives the names of a namespace that are in scope outside the item.
    pub fn new(
        target: CompletionSite,
        typed: &str,
        visible: impl Fn(Namespace) -> Vec<Name>,
    ) -> Self {
        let mut outer = Vec::new();
        for namespace in NAMESPACES.into_iter().filter(|it| target.may_take(*it)) {
            let matching =
                visible(namespace).into_iter().filter(|it| Completions::matches(typed, it));
            outer.extend(matching.map(|it| (namespace, it)));
        }
        CompletionContext { target, typed: typed.to_owned(), outer, snapshot: None }
    }
}

impl<'db> Checker<'db> {
    /// The names that fit at least as well as `worst`, the nearest first. `None` if the checker never
    /// came by.
    pub(crate) fn into_candidates(
        mut self,
        paths: Paths<'db>,
        worst: Fit,
    ) -> Option<Vec<Candidate>> {
        let Mode::Complete(context) = mem::replace(&mut self.mode, Mode::Details) else {
            return None;
        };
        let CompletionContext { target, typed, snapshot, .. } = *context;
        let ranking = Ranking {
            checker: self,
            paths,
            target: &target,
            typed: &typed,
            worst,
            found: Vec::new(),
        };
        Some(ranking.rank(snapshot?))
    }

    /// Called for every expression and pattern.
    #[inline]
    pub(super) fn pass_site(&mut self, site: Site) {
        if self.awaited_site().is_some_and(|it| it.site == Some(site)) {
            self.take_snapshot(|this, context| {
                this.look(context, context.target.namespaces, context.target.qualifier.as_deref())
            });
        }
    }

    /// Called for every name that is looked up.
    #[inline]
    pub(super) fn pass_name(&mut self, namespace: Namespace, name: &LongName) {
        if self.awaited_site().is_some() && name.last.name.contains(MARK) {
            let namespaces = [namespace, Namespace::Module];
            let count = if namespace == Namespace::Module { 1 } else { 2 };
            self.take_snapshot(|this, context| {
                this.look(context, &namespaces[..count], name.module.as_deref())
            });
        }
    }

    #[inline]
    fn awaited_site(&self) -> Option<&CompletionSite> {
        match &self.mode {
            Mode::Complete(context) if context.snapshot.is_none() => Some(&context.target),
            _ => None,
        }
    }

    /// The mode is set aside meanwhile, since looking passes names too.
    fn take_snapshot(&mut self, look: impl FnOnce(&mut Self, &CompletionContext) -> ScopeSnapshot) {
        let mut mode = mem::replace(&mut self.mode, Mode::Details);
        if let Mode::Complete(context) = &mut mode {
            context.snapshot = Some(look(self, context));
        }
        self.mode = mode;
    }

    /// Gives `(type a)`, which no member declares, something to refer to.
    pub(super) fn note_abstract_type(&mut self, name: Ident, path: Path) {
        if self.keeps_details()
            && matches!(path.kind(), crate::types::PathKind::Local(_))
            && let Some(member) = self.solver.env.type_declaration(path)
        {
            self.note_target(name.site, super::Target::Declared(member, path));
        }
    }

    #[cold]
    fn look(
        &mut self,
        context: &CompletionContext,
        namespaces: &[Namespace],
        qualifier: Option<&ModulePath>,
    ) -> ScopeSnapshot {
        let module = qualifier.map(|it| self.module_path(it).ok());
        let mut names: IndexSet<(Namespace, Name), FxBuildHasher> = IndexSet::default();
        let mut modules = Vec::from_iter(module.flatten());
        if module.is_none() {
            names.extend(&context.outer);
            for &namespace in namespaces {
                names.extend(self.scope.names(namespace).map(|it| (namespace, it)));
            }
            modules.extend(self.scope.opens().iter().filter_map(|(_, open)| match open {
                Open::Module(module) => Some(*module),
                Open::Extension(_) | Open::Inherited(_) => None,
            }));
        }
        for module in modules {
            let ty = self.solver.env.module_type(module);
            names.extend(&self.solver.env.names_in(&ty).names);
        }
        names.retain(|(namespace, name)| {
            namespaces.contains(namespace) && is_offered(&context.typed, name)
        });

        let mut visible = Vec::with_capacity(names.len());
        for (namespace, name) in names {
            let meaning = match module.flatten() {
                Some(module) => {
                    let member = self.solver.env.member(module, namespace, name).first();
                    member.map(|it| self.meaning(module, namespace, it))
                }
                None => self.search(namespace, name).into_iter().next(),
            };
            let is_polymorphic = matches!(meaning, Some(Meaning::Variable(id)) if self.solver.table.is_generic(self.scope[id].ty));
            visible.extend(meaning.map(|meaning| Visible {
                namespace,
                name,
                meaning,
                is_polymorphic,
            }));
        }
        let (level, equations) = (self.solver.table.level(), self.solver.equations.clone());
        ScopeSnapshot { names: visible, level, equations }
    }
}

/// Operators only once one is begun; never the names that a build makes up.
fn is_offered(typed: &str, name: &str) -> bool {
    if typed.starts_with(|it: char| it.is_ascii_punctuation() && it != '_') {
        return name.starts_with(typed);
    }
    let is_word = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && !name.contains(['/', '*', '+']);
    let is_internal = name.contains("__") || name.starts_with("Camlinternal");
    (is_word || matches!(name, "[]" | "()"))
        && name != "_"
        && !name.contains(MARK)
        && Completions::matches(typed, name)
        && (!is_internal || !typed.is_empty() && name.starts_with(typed))
}
