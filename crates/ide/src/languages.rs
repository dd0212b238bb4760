//! Which language a file is in.

use std::{
    hash::{Hash, Hasher},
    path::{Path, PathBuf},
};

use base::Language;

#[derive(Clone, Copy)]
pub struct Languages(pub &'static [&'static dyn Language]);

/// A file, and the language to read it in.
#[derive(Clone)]
pub struct Source {
    pub language: &'static dyn Language,
    pub path: PathBuf,
}

impl Languages {
    pub fn iter(self) -> impl Iterator<Item = &'static dyn Language> {
        self.0.iter().copied()
    }

    /// A file that the user named.
    pub fn named(self, path: &Path) -> Option<Source> {
        let language = self.iter().find(|it| has_extension(path, it.extensions()));
        language.map(|language| Source { language, path: path.to_owned() }).or(self.by_name(path))
    }

    fn by_name(self, path: &Path) -> Option<Source> {
        let name = path.file_name()?.to_str()?;
        let language = self.iter().find(|it| it.file_names().contains(&name))?;
        Some(Source { language, path: path.to_owned() })
    }

    /// A description of a project that the user named.
    pub fn project(self, path: &Path) -> Option<Source> {
        let language = self.iter().find(|it| it.is_project(path))?;
        Some(Source { language, path: path.to_owned() })
    }

    /// A file that was only come across. No build takes an `.ML` for an `.ml`, so neither does this.
    pub fn found(self, path: &Path) -> Option<Source> {
        let extension = path.extension()?.to_str()?;
        self.surely_ours(path).filter(|it| it.language.extensions().contains(&extension))
    }

    fn surely_ours(self, path: &Path) -> Option<Source> {
        self.named(path).filter(|source| source.language.owns_extensions())
    }

    /// A buffer that an editor opened under a language id, which outranks its extension.
    ///
    /// Languages tell their kinds of file apart by extension, so the buffer's path gains one where
    /// its own does not fit the id. The first id fits them all: some editors know no other.
    pub fn opened(self, id: &str, path: &Path) -> Option<Source> {
        if let Some(source) = self.by_name(path) {
            return Some(source);
        }
        let kind =
            |it: &'static dyn Language| Some((it, it.ids().iter().position(|it| *it == id)?));
        let Some((language, kind)) = self.iter().find_map(kind) else {
            return self.surely_ours(path);
        };
        let fitting = match language.extensions() {
            all if kind == 0 || kind >= all.len() => all,
            all => &all[kind..=kind],
        };
        let path = match fitting.first() {
            Some(extension) if !has_extension(path, fitting) => {
                path.with_added_extension(extension)
            }
            _ => path.to_owned(),
        };
        Some(Source { language, path })
    }
}

impl Source {
    /// Whether a change to one could change the answers for the other.
    pub fn may_affect(&self, other: &Source) -> bool {
        let describes = |name| other.language.project_files().contains(name);
        self.language.ids() == other.language.ids()
            || self.language.file_names().iter().any(describes)
    }
}

/// A language as the key of a query.
#[derive(Clone, Copy)]
pub(crate) struct ById(pub(crate) &'static dyn Language);

impl PartialEq for ById {
    fn eq(&self, other: &Self) -> bool {
        self.0.ids() == other.0.ids()
    }
}

impl Eq for ById {}

impl Hash for ById {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.ids().hash(state);
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|it| base::has_extension(path, it))
}
