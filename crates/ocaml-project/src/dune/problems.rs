//! What dune would refuse in the description of a file's library.

use std::collections::VecDeque;

use base::{Code, Db, Diagnostic, File, Folder, Severity, TextRange};
use rustc_hash::FxHashMap;

use super::{
    Stanza,
    file::{Mistake, description, settings_file},
    sources::{destination, sure_claimants},
    spelling::misspelt,
    workspace::place,
};
use crate::{
    folders,
    library::{Kind, Library, Membership, membership},
};

pub fn problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let folder = folders::folder_of(db, file);
    let Some(place) = place(db, folder) else { return Vec::new() };
    let member = membership(db, file);

    // With `include_subdirs`, several dune files describe it.
    let holder = destination(db, folder).holder;
    let above =
        folders::ancestors(db, folder).take_while(|it| it.path(db).starts_with(holder.path(db)));
    let mistakes = above.filter_map(|it| description(db, it).mistakes.first());
    let settings = [(place.project, "dune-project"), (place.root, "dune-workspace")];
    let settings = settings.iter().filter_map(|&(it, name)| settings_file(db, it, name).1.as_ref());
    let mut problems: Vec<_> =
        mistakes.chain(settings).map(|it| malformed(db, place.root, it)).collect();

    problems.extend(shared_module(db, member));
    if let Kind::Dune(index) = member.library.kind {
        problems.extend(cycle_problem(db, cycle(db, member.library.folder, index)));
    }
    if let Some(stanza) = Stanza::of(db, member.library) {
        let suspects = misspelt(db, stanza.folder, stanza.index);
        problems.extend(suspects.iter().map(|(name, meant)| misspelling(stanza, name, meant)));
    }
    problems
}

/// Only a library needs its modules to itself.
pub(super) fn shared_module(db: &dyn Db, member: Membership) -> Option<Diagnostic> {
    let claimants: Vec<Stanza> = sure_claimants(db, member).collect();
    let [first, second, ..] = claimants[..] else { return None };
    if !claimants.iter().any(|it| it.is_library()) {
        return None;
    }
    let message = format!(
        "module `{}` is in both `{}` and `{}`: list it in the `modules` of only one",
        member.name,
        first.name(),
        second.name()
    );
    let problem = Diagnostic::error(Code::Project, TextRange::default(), message);
    Some([first, second].iter().fold(problem, |problem, stanza| {
        problem.with_related(stanza.location(), format!("`{}` takes it", stanza.name()))
    }))
}

pub(super) fn misspelling(stanza: Stanza, name: &str, meant: &str) -> Diagnostic {
    let message = format!("there is no library `{name}`; did you mean `{meant}`?");
    Diagnostic::new(Severity::Warning, Code::Project, TextRange::default(), message)
        .with_related(stanza.location(), format!("`{}` lists it", stanza.name()))
}

fn malformed(db: &dyn Db, root: Folder, Mistake { location, message }: &Mistake) -> Diagnostic {
    let path = location.file.path(db);
    let path = path.strip_prefix(root.path(db)).unwrap_or(path).display();
    Diagnostic::error(
        Code::Project,
        TextRange::default(),
        format!("`{path}` is malformed: {message}"),
    )
    .with_related(*location, message)
}

pub(super) fn cycle_problem(db: &dyn Db, cycle: &[Library]) -> Option<Diagnostic> {
    let stanzas: Vec<Stanza> = cycle.iter().filter_map(|it| Stanza::of(db, *it)).collect();
    let round = stanzas.iter().chain([stanzas.first()?]);
    let names: Vec<String> = round.map(|it| format!("`{}`", it.name())).collect();
    let message = format!("libraries depend on each other: {}", names.join(" -> "));
    let problem = Diagnostic::error(Code::ImportCycle, TextRange::default(), message);
    Some(stanzas.iter().zip(names.windows(2)).fold(problem, |problem, (stanza, pair)| {
        problem.with_related(stanza.location(), pair.join(" uses "))
    }))
}

/// The shortest chain of libraries from this one back to itself; empty if there is none.
#[salsa::tracked(returns(deref))]
pub(super) fn cycle(db: &dyn Db, folder: Folder, index: usize) -> Vec<Library> {
    let start = Library { folder, kind: Kind::Dune(index) };
    let mut users = FxHashMap::default();
    let mut pending = VecDeque::from([start]);
    while let Some(user) = pending.pop_front() {
        let required = user.requirements(db).into_iter().flat_map(|it| &it.libraries);
        for used in required.filter_map(|it| it.library.ok()) {
            if used == start {
                let mut chain: Vec<_> =
                    std::iter::successors(Some(user), |it| users.get(it).copied()).collect();
                chain.reverse();
                return chain;
            }
            if matches!(used.kind, Kind::Dune(_)) && !users.contains_key(&used) {
                users.insert(used, user);
                pending.push_back(used);
            }
        }
    }
    Vec::new()
}
