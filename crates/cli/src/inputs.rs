//! From the paths on the command line to the sources that they stand for.

use std::{
    collections::HashSet,
    fs, io,
    mem::ManuallyDrop,
    path::{self, Path, PathBuf},
    sync::Arc,
};

use base::{FileSystem, ReadError, Spellings};
use ide::{Host, Languages, Snapshot, Source};

use crate::commands::Failure;

/// Never dropped: the process is about to end, and freeing a project's trees takes time.
pub(crate) fn host() -> ManuallyDrop<Host> {
    host_on(Arc::default())
}

pub(crate) fn host_on(disk: Arc<FileSystem>) -> ManuallyDrop<Host> {
    ManuallyDrop::new(Host::new(disk).with_environment())
}

pub(crate) struct Input {
    /// As the user wrote it.
    pub(crate) name: PathBuf,
    pub(crate) source: Source,
}

impl Input {
    pub(crate) fn named(name: &Path) -> Result<Input, Failure> {
        Input::file(name, &mut Spellings::default())
    }

    fn file(name: &Path, spellings: &mut Spellings) -> Result<Input, Failure> {
        let metadata = fs::metadata(name).map_err(|error| cannot_read(name, error))?;
        let path = absolute(name).map_err(|error| cannot_read(name, error))?;
        if metadata.is_dir() {
            return Err(Failure(format!("`{}` is a folder, not a file", name.display())));
        }
        let source = Languages(languages::ALL).named(&path).ok_or_else(|| {
            let known = extensions(|_| true);
            Failure(format!("cannot tell the language of `{}`: expected {known}", name.display()))
        })?;
        Ok(Input::located(name, source, spellings))
    }

    fn project(name: &Path, spellings: &mut Spellings) -> Option<Input> {
        let source = Languages(languages::ALL).project(&absolute(name).ok()?)?;
        Some(Input::located(name, source, spellings))
    }

    fn located(name: &Path, Source { language, path }: Source, spellings: &mut Spellings) -> Input {
        let path = spellings.locate(&path, language.project_files());
        Input { name: name.to_owned(), source: Source { language, path } }
    }

    /// Itself, then its sources if it is a project. They are named from where its own name starts.
    fn with_sources(self, host: &Host) -> Vec<Input> {
        let [written, folder] =
            [&self.name, &self.source.path].map(|it| it.parent().unwrap_or(it).to_owned());
        let sources = host.project_sources(&self.source).into_iter().map(|source| {
            let name = source
                .path
                .strip_prefix(&folder)
                .map_or(source.path.clone(), |it| written.join(it));
            Input { name, source }
        });
        [self].into_iter().chain(sources).collect()
    }

    pub(crate) fn text<'a>(&self, snapshot: &'a Snapshot) -> Result<&'a str, Failure> {
        snapshot.contents(&self.source.path).map_err(|it| cannot_read(&self.name, it.clone()))
    }
}

pub(crate) struct Gathered {
    pub(crate) inputs: Vec<Input>,
    pub(crate) failures: Vec<Failure>,
    /// Lines for stderr.
    pub(crate) notes: String,
    /// Those that were searched.
    pub(crate) folders: Vec<PathBuf>,
}

/// The sources in and among `paths`, each once, which `host` is told of. Files keep the order
/// given, and a project is followed by its sources.
pub(crate) fn gather(paths: &[PathBuf], host: &mut Host) -> Gathered {
    let (mut inputs, mut failures, mut named) = (Vec::new(), Vec::new(), Vec::new());
    let (mut notes, mut folders) = (String::new(), Vec::new());
    let spellings = &mut Spellings::default();
    for path in paths {
        if path.is_dir() {
            let found = search(path, &mut folders, &mut failures);
            if found.is_empty() {
                let known = extensions(|it| it.owns_extensions());
                failures.push(Failure(format!("found no {known} file in `{}`", path.display())));
            }
            inputs.extend(without_left_out(path, found, host, &mut notes));
        } else {
            match Input::project(path, spellings).map_or_else(|| Input::file(path, spellings), Ok) {
                Ok(input) => {
                    named.push(input.source.path.clone());
                    inputs.push(input);
                }
                Err(failure) => failures.push(failure),
            }
        }
    }
    host.set_named(named.clone());
    let mut inputs: Vec<_> = inputs.into_iter().flat_map(|it| it.with_sources(host)).collect();
    drop_repeats(&mut inputs, &named);
    host.set_reported(inputs.iter().map(|it| it.source.path.clone()).collect());
    Gathered { inputs, failures, notes, folders }
}

/// Keeps one path of each file. But a link that a search found in another folder stays: the build
/// compiles it there too, where its names may mean something else.
fn drop_repeats(inputs: &mut Vec<Input>, named: &[PathBuf]) {
    let (mut spellings, mut files, mut places) =
        (Spellings::default(), HashSet::new(), HashSet::new());
    inputs.retain(|Input { source: Source { path, .. }, .. }| {
        let file = spellings.identity(path);
        let folder = path.parent().map(|it| spellings.folder_identity(it).to_owned());
        let is_new_place = places.insert((file.clone(), folder));
        files.insert(file) || is_new_place && !named.contains(path)
    });
}

/// For each language, a source that a folder would have if one were added to it.
pub(crate) fn new_sources(folder: &Path) -> Result<Vec<Source>, Failure> {
    let path = locate_folder(folder).map_err(|error| cannot_read(folder, error))?.join("new");
    let languages = Languages(languages::ALL);
    let extensions = languages.iter().filter_map(|it| it.extensions().first());
    Ok(extensions.filter_map(|it| languages.named(&path.with_extension(it))).collect())
}

/// Links to folders are followed last, and only to what has not been seen under its own name.
fn search(root: &Path, searched: &mut Vec<PathBuf>, failures: &mut Vec<Failure>) -> Vec<Input> {
    let (mut folders, mut links) = (vec![root.to_owned()], Vec::new());
    let (mut inputs, mut seen) = (Vec::new(), HashSet::new());
    let real_root = root.canonicalize().unwrap_or_default();
    while let Some(folder) = folders.pop().or_else(|| links.pop()) {
        let Ok(real) = folder.canonicalize() else { continue };
        let is_above = real != real_root && real_root.starts_with(&real);
        if is_above || !seen.insert(real) {
            continue;
        }
        let (location, entries) =
            match locate_folder(&folder).and_then(|it| Ok((it, list(&folder)?))) {
                Ok(listing) => listing,
                Err(error) => {
                    failures.push(cannot_read(&folder, error));
                    continue;
                }
            };
        searched.push(location.clone());
        for entry in entries {
            let (name, path) = (entry.file_name(), entry.path());
            if ide::is_skipped(&name.to_string_lossy()) {
                continue;
            }
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                folders.push(path);
            } else if path.is_dir() {
                links.push(path);
            } else if let Some(source) = Languages(languages::ALL).found(&location.join(name))
                && path.is_file()
            {
                let name = path.strip_prefix(".").unwrap_or(&path).to_owned();
                inputs.push(Input { name, source });
            }
        }
    }
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    inputs
}

fn list(folder: &Path) -> io::Result<Vec<fs::DirEntry>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    Ok(entries)
}

/// The path under which the files of a folder are checked.
fn locate_folder(folder: &Path) -> io::Result<PathBuf> {
    let languages = Languages(languages::ALL).iter();
    let project_files: Vec<_> = languages.flat_map(|it| it.project_files()).copied().collect();
    let mut path = base::locate(&absolute(folder)?.join("new file"), &project_files);
    path.pop();
    Ok(path)
}

/// Without `..`, so that a path's ancestors are the folders above it.
fn absolute(path: &Path) -> io::Result<PathBuf> {
    let path = path::absolute(path)?;
    // The user's `link/..` means what it does to their shell's other commands, so the disk decides.
    let Some(stem) = path.ancestors().find(|it| it.ends_with("..")) else {
        return Ok(base::normalize(&path));
    };
    let rest = path.strip_prefix(stem).map_err(io::Error::other)?;
    Ok(base::normalize(&dunce::canonicalize(stem)?.join(rest)))
}

fn cannot_read(name: &Path, error: impl Into<ReadError>) -> Failure {
    Failure(format!("cannot read `{}`: {}", name.display(), error.into()))
}

/// As in "`.ml`, `.mli` or `.sail`".
fn extensions(wanted: impl Fn(&&dyn base::Language) -> bool) -> String {
    let all = Languages(languages::ALL).iter().filter(wanted).flat_map(|it| it.extensions());
    let list = all.map(|it| format!("`.{it}`")).collect::<Vec<_>>().join(", ");
    list.rsplit_once(", ").map_or(list.clone(), |(most, last)| format!("{most} or {last}"))
}

/// Drops the sources that their project does not build, unless `folder` has no others.
fn without_left_out(
    folder: &Path,
    found: Vec<Input>,
    host: &Host,
    notes: &mut String,
) -> Vec<Input> {
    let (left_out, built): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|it| host.is_left_out(&it.source));
    match left_out.first() {
        Some(_) if built.is_empty() => return left_out,
        Some(first) => notes.push_str(&format!(
            "skipped {} in `{}` that the project does not build, such as `{}`; name them to check them\n",
            if left_out.len() == 1 {
                "1 file".to_owned()
            } else {
                format!("{} files", left_out.len())
            },
            ide::printable(&folder.to_string_lossy()),
            ide::printable(&first.name.to_string_lossy()),
        )),
        None => {}
    }
    built
}
