//! One file has many paths: through links, and in any letter case where its file system ignores
//! that. Only the disk can tell which paths are one file.

use std::{
    collections::{HashMap, HashSet},
    ffi::{OsStr, OsString},
    fs::{self, Metadata},
    path::{Component, Path, PathBuf},
};

/// The same for every path of one file, whether or not the file is there yet. It has no links, and
/// is in lower case wherever that means the same.
pub(super) fn identity(path: &Path) -> PathBuf {
    respell(&without_links(path), in_lower_case)
}

/// `None` unless that is another spelling of `name`.
fn in_lower_case(folder: &Path, name: &OsStr) -> Option<OsString> {
    let lower = name.to_str()?.to_lowercase();
    is_other_spelling(folder, name, &lower).then(|| lower.into())
}

/// Answers for many files of a few folders, with the work on each folder done once. It does not
/// notice changes to the disk.
#[derive(Default)]
pub struct Spellings {
    locations: HashMap<(PathBuf, &'static [&'static str]), PathBuf>,
    identities: HashMap<PathBuf, PathBuf>,
}

impl Spellings {
    /// As [`locate`].
    pub fn locate(&mut self, path: &Path, project_files: &'static [&'static str]) -> PathBuf {
        let Some((folder, name)) = plain_file(path).filter(|it| listed_name(it.0, it.1).is_none())
        else {
            return locate(path, project_files);
        };
        let key = (folder.to_owned(), project_files);
        self.locations
            .entry(key)
            .or_insert_with(|| locate(path, project_files))
            .with_file_name(name)
    }

    /// As [`Disk::identity`](crate::Disk::identity).
    pub fn identity(&mut self, path: &Path) -> PathBuf {
        let Some((folder, name)) = plain_file(path) else { return identity(path) };
        self.folder_identity(folder).join(in_lower_case(folder, name).as_deref().unwrap_or(name))
    }

    pub fn folder_identity(&mut self, folder: &Path) -> &Path {
        self.identities.entry(folder.to_owned()).or_insert_with(|| identity(folder))
    }
}

/// The folder and the name of a file that is no link, and whose name has no other form but for its
/// letter case. `MAIN~1.ML` may be short for another, and so may `é` be.
fn plain_file(path: &Path) -> Option<(&Path, &OsStr)> {
    let name =
        path.file_name().filter(|it| it.is_ascii() && !it.as_encoded_bytes().contains(&b'~'))?;
    let is_plain = path.is_absolute() && fs::symlink_metadata(path).is_ok_and(|it| it.is_file());
    Some((path.parent().filter(|_| is_plain)?, name))
}

/// An absolute path with each name as its folder lists it, so `BIN\MAIN.ml` may be `bin\main.ml`.
/// A project is found by walking listings, and would not know the file under another name.
pub fn as_listed(path: &Path) -> PathBuf {
    respell(dunce::simplified(path), listed_name)
}

/// The path under which to check a file that the user named. `project_files` are the patterns of
/// the names that describe a project.
///
/// A link inside a project stays, since the build takes it as a part of that project:
/// `app/vendor/x/a.ml` is compiled with `app`'s libraries wherever `x` leads. A link from outside
/// is followed if it hides some of the project, as `~/bin -> app/bin` hides `app/dune-project`.
pub fn locate(path: &Path, project_files: &[&str]) -> PathBuf {
    let listed = as_listed(path);
    let real = without_links(&listed);
    if real == listed || real.extension() != listed.extension() {
        return listed;
    }
    let [seen, all] = [&listed, &real].map(|it| described_folders(it, project_files));
    if seen.len() < all.len() && seen.is_subset(&all) { as_listed(&real) } else { listed }
}

/// The identities of the folders above `path` that have one of `project_files`.
fn described_folders(path: &Path, project_files: &[&str]) -> HashSet<PathBuf> {
    let describes = |name: OsString| {
        project_files.iter().any(|it| fast_glob::glob_match(it, name.as_encoded_bytes()))
    };
    path.ancestors().skip(1).filter(|it| names_in(it).any(describes)).map(identity).collect()
}

fn without_links(path: &Path) -> PathBuf {
    if path.is_relative() {
        return path.to_owned();
    }
    let resolve = |there: &Path| {
        let mut real = dunce::canonicalize(there).ok()?;
        real.extend(path.strip_prefix(there).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolve).unwrap_or_else(|| path.to_owned())
}

/// Replaces each name for which `other`, given the folder that it is in, has another.
fn respell(path: &Path, other: impl Fn(&Path, &OsStr) -> Option<OsString>) -> PathBuf {
    let mut respelt = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) if respelt.is_absolute() => {
                let other = other(&respelt, name);
                respelt.push(other.as_deref().unwrap_or(name));
            }
            _ => respelt.push(component),
        }
    }
    respelt
}

/// `None` if `name` is right as it is, or is not there.
fn listed_name(folder: &Path, name: &OsStr) -> Option<OsString> {
    let text = name.to_str()?;
    let (lower, upper) = (text.to_lowercase(), text.to_uppercase());
    // Most file systems tell cases apart, and that is quicker to learn than a listing is to read.
    let other_case = if text == lower { &upper } else { &lower };
    if text.is_ascii() && !is_other_spelling(folder, name, other_case) {
        return None;
    }
    let path = folder.join(name);
    let metadata = fs::symlink_metadata(&path).ok()?;
    let names: Vec<_> = names_in(folder).collect();
    if names.iter().any(|it| it == name) {
        return None;
    }
    let in_any_case = names.into_iter().find(|it| it.to_string_lossy().to_lowercase() == lower);
    if in_any_case.is_some() || metadata.is_symlink() {
        return in_any_case;
    }
    // macOS also takes `é` for `e` and an accent.
    Some(path.canonicalize().ok()?.file_name()?.to_owned())
}

fn names_in(folder: &Path) -> impl Iterator<Item = OsString> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.file_name())
}

/// Whether two names differ, and yet are one entry of `folder`.
fn is_other_spelling(folder: &Path, name: &OsStr, other: &str) -> bool {
    if name == other {
        return false;
    }
    let Ok(theirs) = fs::symlink_metadata(folder.join(other)) else { return false };
    fs::symlink_metadata(folder.join(name)).is_ok_and(|ours| is_same(&ours, &theirs))
}

#[cfg(unix)]
fn is_same(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

/// Stable Rust does not give a file's number here. Few folders tell cases apart, and in those two
/// files would also have to be made and written in the same instant.
#[cfg(not(unix))]
fn is_same(one: &Metadata, other: &Metadata) -> bool {
    let marks = |it: &Metadata| (it.created().ok(), it.modified().ok(), it.len());
    marks(one) == marks(other)
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    fn folder_with(files: &[&str]) -> (TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let root = as_listed(&without_links(folder.path()));
        for file in files {
            fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            fs::write(root.join(file), file).unwrap();
        }
        (folder, root)
    }

    fn assert_spellings_agree(paths: &[PathBuf]) {
        let mut spellings = Spellings::default();
        for path in paths {
            assert_eq!(spellings.locate(path, &["dune*"]), locate(path, &["dune*"]));
            assert_eq!(spellings.identity(path), identity(path));
        }
    }

    #[test]
    fn letter_case_matters_as_it_does_to_the_file_system() {
        let (_folder, root) = folder_with(&["Élan/Main.ml"]);
        let (listed, shouted) = (root.join("Élan/Main.ml"), root.join("ÉLAN/MAIN.ML"));
        let ignores_case = shouted.exists();
        assert!(ignores_case || !cfg!(windows));
        assert_eq!(identity(&shouted) == identity(&listed), ignores_case);
        assert_eq!(as_listed(&shouted) == listed, ignores_case);
        assert_eq!(as_listed(&root.join("élan/New.ml")) == root.join("Élan/New.ml"), ignores_case);
        assert_eq!(as_listed(&listed), listed);
        assert_spellings_agree(&[listed, shouted, root.join("Élan/MAIN.ML")]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn two_files_that_differ_in_case_stay_two() {
        let (_folder, root) = folder_with(&["a.ml", "A.ml"]);
        assert_ne!(identity(&root.join("a.ml")), identity(&root.join("A.ml")));
        assert_eq!(as_listed(&root.join("A.ml")), root.join("A.ml"));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_only_to_find_more_of_a_project() {
        let files = ["app/dune-project", "app/bin/dune", "app/bin/a.ml", "x/dune", "x/b.ml"];
        let (_folder, root) = folder_with(&files);
        for (link, target) in [
            ("whole", "app"),
            ("part", "app/bin"),
            ("a.ml", "app/bin/a.ml"),
            ("app/vendor", "x"),
            ("app/bin/c.ml", "x/b.ml"),
            ("knot.ml", "knot.ml"),
        ] {
            std::os::unix::fs::symlink(root.join(target), root.join(link)).unwrap();
        }
        let located = |path| locate(&root.join(path), &["dune*"]);
        for kept in ["whole/bin/a.ml", "app/vendor/b.ml", "app/bin/c.ml", "knot.ml"] {
            assert_eq!(located(kept), root.join(kept));
        }
        for followed in ["part/a.ml", "a.ml"] {
            assert_eq!(located(followed), root.join("app/bin/a.ml"));
        }
        assert_eq!(identity(&root.join("part/new.ml")), identity(&root.join("whole/bin/new.ml")));
        let paths = ["part/dune", "part/a.ml", "part/c.ml", "app/bin/c.ml", "app/bin/a.ml", "a.ml"];
        assert_spellings_agree(&paths.map(|it| root.join(it)));
    }
}
