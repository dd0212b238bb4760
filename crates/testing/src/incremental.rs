//! Incremental equals fresh: after any history of edits, a database answers as a new one does.

use std::{collections::BTreeMap, env, fmt::Write};

use base::{Language, Location, Parse, Search, TextRange, TextSize};
use fastrand::Rng;

use crate::{
    Project, Workspace, catching, edits,
    invariants::{check_answers, cursors},
    on_big_stack,
    workspace::is_source,
};

const DEFAULT_ROUNDS: u64 = 40;
const STEPS: usize = 12;

/// Each round takes one of `projects` through random edits, saves, closings and deletions.
///
/// `HINDSIGHT_ROUNDS` is the number of rounds and `HINDSIGHT_SEED` the seed of the first. A failure
/// prints its seed and its history.
pub fn incremental_equals_fresh(language: &'static dyn Language, projects: &[Project]) {
    assert!(!projects.is_empty(), "no project to start from");
    let first = number("HINDSIGHT_SEED", 0);
    let rounds = number("HINDSIGHT_ROUNDS", DEFAULT_ROUNDS);
    on_big_stack(|| {
        for seed in first..first + rounds {
            let mut history = String::new();
            if let Err(failure) = catching(|| round(language, projects, seed, &mut history)) {
                panic!(
                    "{history}\n{failure}\nrepeat with HINDSIGHT_SEED={seed} HINDSIGHT_ROUNDS=1"
                );
            }
        }
    });
}

fn number(variable: &str, default: u64) -> u64 {
    let parse =
        |value: String| value.parse().unwrap_or_else(|_| panic!("{variable}: not a number"));
    env::var(variable).map_or(default, parse)
}

fn round(language: &'static dyn Language, projects: &[Project], seed: u64, history: &mut String) {
    let mut rng = Rng::with_seed(seed);
    // Projects of several files are the rarer and the harder ones.
    let larger: Vec<_> = projects.iter().filter(|it| it.files.len() > 1).collect();
    let any = &projects[rng.usize(..projects.len())];
    let original = rng.choice(larger).filter(|_| rng.bool()).unwrap_or(any);
    _ = writeln!(history, "{original:#?}");

    let mut paths: Vec<&str> = original.files.keys().map(String::as_str).collect();
    let mut editor = Editor {
        workspace: Workspace::of(language, original),
        disk: original.clone(),
        buffers: BTreeMap::new(),
    };
    editor.compare_with_fresh(&paths);
    for _ in 0..STEPS {
        rng.shuffle(&mut paths);
        let path = paths[0];
        let donor = rng.choice(projects).and_then(|it| rng.choice(it.files.values()));
        let mut edited = || {
            edits::random_edit(
                &mut rng,
                editor.workspace.text(path),
                donor.map_or("", String::as_str),
            )
        };
        let (edited, restored) = (edited(), original.files[path].clone());
        let action = match rng.u8(..16) {
            0 => Action::Close,
            1 => Action::Delete,
            2 => Action::Write(restored),
            3 => Action::Write(edited),
            // Only sources are ever open.
            4..=7 if !is_source(language, path) => Action::Write(restored),
            _ if !is_source(language, path) => Action::Write(edited),
            4..=7 => Action::Edit(restored),
            _ => Action::Edit(edited),
        };
        _ = writeln!(history, "{path}: {action:?}");
        editor.apply(path, action);
        // Memos must also survive revisions in which nobody asked for them.
        editor.compare_with_fresh(&paths[..rng.usize(..=paths.len() * 3).min(paths.len())]);
    }
    editor.compare_with_fresh(&paths);
}

#[derive(Debug)]
enum Action {
    Edit(String),
    Close,
    Write(String),
    Delete,
}

/// A workspace, and all that it takes to build the same one anew.
struct Editor {
    workspace: Workspace,
    disk: Project,
    buffers: BTreeMap<String, String>,
}

impl Editor {
    fn apply(&mut self, path: &str, action: Action) {
        match action {
            Action::Edit(text) => {
                self.workspace.edit(path, &text);
                self.buffers.insert(path.to_owned(), text);
            }
            Action::Close => {
                self.workspace.close(path);
                self.buffers.remove(path);
            }
            Action::Write(text) => {
                self.workspace.write(path, &text);
                self.disk.files.insert(path.to_owned(), text);
            }
            Action::Delete => {
                self.workspace.delete(path);
                self.disk.files.remove(path);
            }
        }
    }

    fn compare_with_fresh(&self, paths: &[&str]) {
        let language = self.workspace.language;
        let mut fresh = Workspace::of(language, &self.disk);
        for (path, text) in &self.buffers {
            fresh.edit(path, text);
        }
        for path in paths.iter().filter(|path| is_source(language, path)) {
            language.warm_up(&fresh.db, fresh.file(path));
            let (kept, new) = (Answers::of(&self.workspace, path), Answers::of(&fresh, path));
            assert!(kept.parse == new.parse, "{path}: the trees differ");
            for (kept, new) in kept.rest.iter().zip(&new.rest) {
                assert!(kept == new, "{path}:\nincremental: {kept}\n      fresh: {new}");
            }
            check_answers(language, &self.workspace.db, self.workspace.file(path));
        }
    }
}

/// What a language says of a file, in a form that two databases can compare.
struct Answers {
    parse: Parse,
    /// The same questions in the same order for equal texts.
    rest: Vec<String>,
}

impl Answers {
    fn of(workspace: &Workspace, path: &str) -> Self {
        let Workspace { db, language, .. } = workspace;
        let file = workspace.file(path);
        let diagnostics = workspace.diagnostics_to_fix(path).into_iter().map(|it| {
            let related = it.related.into_iter();
            let related =
                related.map(|it| (it.location.file.path(db), it.location.range, it.message));
            (it.severity, it.code, it.range, it.message, it.fixes, related.collect::<Vec<_>>())
        });
        let place = |it: Location| (it.file.path(db), it.range);
        let hints = workspace.hints(path).into_iter().map(|it| {
            let links: Vec<_> =
                it.links.into_iter().map(|it| (it.name, place(it.definition))).collect();
            (it.kind, it.offset, it.label, it.annotation, links)
        });
        let everywhere = Search::Touching(TextRange::up_to(TextSize::of(file.text(db))));
        let names = language.occurrences(db, file, everywhere).into_iter();
        let names = names.map(|it| (it.range, it.kind, it.definition.map(place)));
        let mut rest = vec![
            format!("names {:?}", names.collect::<Vec<_>>()),
            format!("diagnostics {:?}", diagnostics.collect::<Vec<_>>()),
            format!("types {:?}", workspace.types(path)),
            format!("hints {:?}", hints.collect::<Vec<_>>()),
            format!("signatures {:?}", language.signatures(db, file)),
        ];
        let describe = |at| format!("at {at:?} {:?}", language.describe(db, file, at));
        rest.extend(cursors(file.text(db)).map(describe));
        Answers { parse: language.parse(db, file).clone(), rest }
    }
}
