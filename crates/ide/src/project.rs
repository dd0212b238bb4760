//! The sources that belong together, for the features that search across files.

use std::path::Path;

use base::{Db, File, Language};

use crate::{Languages, Snapshot};

/// They hold copies of the sources, and other people's.
const SKIPPED_FOLDERS: [&str; 3] = ["_build", "_opam", "node_modules"];

/// More than any project has. An editor that was opened on a home folder must still answer.
const MAX_FOLDERS: usize = 20_000;

/// Whether a search for sources passes over a file or a folder of this name.
pub fn is_skipped(name: &str) -> bool {
    name.starts_with('.') || SKIPPED_FOLDERS.contains(&name)
}

pub(crate) struct Project {
    /// In order of depth, then of name.
    pub(crate) files: Vec<File>,
    /// Those that may use its names, but that the language cannot read.
    pub(crate) unread: Vec<File>,
    /// Whether all of it was searched.
    pub(crate) is_complete: bool,
}

impl Snapshot {
    /// The sources in the project of `file` and in the editor's folders around it, and `file`
    /// itself. None of them is part of an installed library unless `file` is.
    pub(crate) fn project(&self, language: &'static dyn Language, file: File) -> Project {
        let (db, path) = (&self.db, file.path(&self.db));
        let own = language.project_root(db, file).map(|it| it.path(db));
        let holds_file = |root: &&Path| {
            let below = path.strip_prefix(root);
            below.is_ok_and(|it| it.iter().all(|name| !is_skipped(&name.to_string_lossy())))
        };
        let around = self.roots.iter().map(|it| &**it).filter(holds_file);
        let mut project = Project { files: Vec::new(), unread: Vec::new(), is_complete: true };
        if let Some(own) = own {
            let outermost = around.chain([own]).min_by_key(|it| it.as_os_str().len());
            project = sources(db, language, outermost.unwrap_or(own));
            if !project.is_complete && outermost != Some(own) {
                project = sources(db, language, own);
            }
        }
        if !project.files.contains(&file) {
            project.files.insert(0, file);
        }
        project
    }

    /// The sources in the editor's folders that are surely in their language.
    pub(crate) fn workspace(&self, languages: Languages) -> Vec<(&'static dyn Language, File)> {
        let mut found = Vec::new();
        for language in languages.iter().filter(|it| it.owns_extensions()) {
            let files = self.roots.iter().flat_map(|root| sources(&self.db, language, root).files);
            found.extend(files.map(|file| (language, file)));
        }
        found
    }
}

fn sources(db: &dyn Db, language: &dyn Language, root: &Path) -> Project {
    let (mut files, mut unread) = (Vec::new(), Vec::new());
    let is_complete = walk(db, root, |folder, name| {
        let extension = name.rsplit_once('.').map(|(_, it)| it);
        if extension.is_some_and(|it| language.extensions().contains(&it)) {
            files.push(db.file(&folder.join(name)));
        } else if extension.is_some_and(|it| language.unread_extensions().contains(&it)) {
            unread.push(db.file(&folder.join(name)));
        }
    });
    Project { files, unread, is_complete }
}

/// Visits the folder and the name of each file below `root`. Returns whether it got through them all.
pub(crate) fn walk(db: &dyn Db, root: &Path, mut visit: impl FnMut(&Path, &str)) -> bool {
    let mut folders = vec![root.to_owned()];
    for index in 0..MAX_FOLDERS {
        db.unwind_if_revision_cancelled();
        let Some(folder) = folders.get(index).map(|it| db.folder(it)) else { return true };
        for entry in folder.entries(db).iter().filter(|it| !is_skipped(&it.name)) {
            if entry.is_folder {
                folders.push(folder.path(db).join(&entry.name));
            } else {
                visit(folder.path(db), &entry.name);
            }
        }
    }
    false
}

impl Project {
    /// The files in which any of `names` stands as a word.
    pub(crate) fn mentioning(&self, db: &dyn Db, names: &[&str]) -> Vec<File> {
        let has_any = |file: &File| names.iter().any(|name| has_word(file.text(db), name));
        self.files.iter().copied().filter(has_any).collect()
    }
}

pub(crate) fn has_word(text: &str, word: &str) -> bool {
    let in_word = |it: char| it.is_alphanumeric() || it == '_';
    let is_operator = !word.starts_with(in_word) || !word.ends_with(in_word);
    memchr::memmem::find_iter(text.as_bytes(), word).any(|at| {
        // A number may come right before a name.
        is_operator
            || !text[..at].ends_with(char::is_alphabetic)
                && !text[at + word.len()..].starts_with(in_word)
    })
}
