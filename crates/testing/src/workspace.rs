//! A database over files in memory, with a log of the queries that it runs.

use std::{
    collections::BTreeMap,
    fmt, mem,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use base::{Database, Db, Diagnostic, File, Hint, Language, MemoryDisk, TextRange, TextSize};
use ide::{Snapshot, Source};
use salsa::{Database as _, EventKind};

/// Where relative paths start.
const ROOT: &str = "/project";

/// Files by their path, with the settings to check them under.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Project {
    pub files: BTreeMap<String, String>,
    pub options: BTreeMap<String, String>,
    pub environment: BTreeMap<String, String>,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let files = files.iter().map(|(path, text)| (path.to_string(), text.to_string()));
        Project { files: files.collect(), ..Project::default() }
    }
}

/// An editor and its disk. Run deep programs inside [`crate::on_big_stack`].
///
/// ```text
/// let mut workspace = Workspace::new(&Ocaml, &[("a.ml", "let x = 1\nlet y = x")]);
/// workspace.open("a.ml");
/// let executed = workspace.executed_by("a.ml", "= 1", "= 2");
/// assert_eq!(executed.count("infer_item"), 1, "{executed}");
/// ```
pub struct Workspace {
    pub db: Database,
    pub language: &'static dyn Language,
    disk: Arc<MemoryDisk>,
    log: Arc<Mutex<Log>>,
}

#[derive(Default)]
struct Log {
    executed: Vec<salsa::DatabaseKeyIndex>,
    verified: usize,
}

impl Workspace {
    /// The files are on disk, and none is open.
    pub fn new(language: &'static dyn Language, files: &[(&str, &str)]) -> Self {
        Workspace::of(language, &Project::new(files))
    }

    pub fn of(language: &'static dyn Language, project: &Project) -> Self {
        let disk = Arc::new(MemoryDisk::default());
        for (path, text) in &project.files {
            disk.write(absolute(path), text);
        }
        let log = Arc::new(Mutex::new(Log::default()));
        let writer = log.clone();
        let mut db = Database::observed(disk.clone(), move |event| match event.kind {
            EventKind::WillExecute { database_key } => {
                writer.lock().unwrap().executed.push(database_key)
            }
            EventKind::DidValidateMemoizedValue { .. } => writer.lock().unwrap().verified += 1,
            _ => {}
        });
        db.set_options(project.options.clone());
        db.set_environment(project.environment.clone());
        Workspace { db, language, disk, log }
    }

    pub fn file(&self, path: &str) -> File {
        self.db.file(&absolute(path))
    }

    pub fn text(&self, path: &str) -> &str {
        self.file(path).text(&self.db)
    }

    pub fn open(&mut self, path: &str) -> File {
        let text = self.text(path).to_owned();
        self.edit(path, &text)
    }

    /// Sets the editor's text of a file, opening it if need be.
    pub fn edit(&mut self, path: &str, text: &str) -> File {
        self.db.edit(self.language, &absolute(path), text)
    }

    /// Replaces the one occurrence of `old` in the editor.
    pub fn replace(&mut self, path: &str, old: &str, new: &str) -> File {
        let text = self.text(path);
        assert_eq!(text.matches(old).count(), 1, "`{old}` must occur once in {path}");
        let text = text.replace(old, new);
        self.edit(path, &text)
    }

    pub fn close(&mut self, path: &str) {
        self.db.close(&absolute(path));
    }

    /// Creates or changes a file on disk.
    pub fn write(&mut self, path: &str, text: &str) {
        self.disk.write(absolute(path), text);
        self.db.refresh(&absolute(path));
    }

    pub fn delete(&mut self, path: &str) {
        self.disk.remove(&absolute(path));
        self.db.refresh(&absolute(path));
    }

    pub fn diagnostics(&self, path: &str) -> Vec<Diagnostic> {
        self.language.diagnostics(&self.db, self.file(path))
    }

    pub fn diagnostics_to_fix(&self, path: &str) -> Vec<Diagnostic> {
        let all = TextRange::up_to(TextSize::of(self.text(path)));
        self.language.diagnostics_to_fix(&self.db, self.file(path), all)
    }

    pub fn hints(&self, path: &str) -> Vec<Hint> {
        let all = TextRange::up_to(TextSize::of(self.text(path)));
        self.language.hints(&self.db, self.file(path), all)
    }

    pub fn types(&self, path: &str) -> String {
        self.language.types(&self.db, self.file(path))
    }

    /// A file as `ide` takes it. A change waits until the snapshot is dropped.
    pub fn snapshot(&self, path: &str) -> (Snapshot, Source) {
        let source = Source { language: self.language, path: absolute(path) };
        (Snapshot::new(&self.db, &[ROOT.into()]), source)
    }

    /// The queries that ran since this was last called.
    pub fn take_executed(&self) -> Executed {
        let keys = mem::take(&mut self.log.lock().unwrap().executed);
        let name = |key: salsa::DatabaseKeyIndex| {
            self.db.ingredient_debug_name(key.ingredient_index()).into_owned()
        };
        Executed(keys.into_iter().map(name).collect())
    }

    /// How many memos were found to be still good since this was last called.
    pub fn take_verified(&self) -> usize {
        mem::take(&mut self.log.lock().unwrap().verified)
    }

    /// The queries that run to bring an open file's diagnostics and hints up to date after
    /// [`Workspace::replace`].
    pub fn executed_by(&mut self, path: &str, old: &str, new: &str) -> Executed {
        assert!(self.file(path).is_open(&self.db), "{path} must be open");
        _ = (self.diagnostics(path), self.hints(path), self.take_executed());
        self.replace(path, old, new);
        _ = (self.diagnostics(path), self.hints(path));
        self.take_executed()
    }
}

fn absolute(path: &str) -> PathBuf {
    Path::new(ROOT).join(path)
}

pub(crate) fn relative(path: &Path) -> String {
    path.strip_prefix(ROOT).unwrap_or(path).to_string_lossy().replace('\\', "/")
}

/// Whether a path has one of the language's extensions.
pub(crate) fn is_source(language: &dyn Language, path: &str) -> bool {
    path.rsplit_once('.').is_some_and(|(_, extension)| language.extensions().contains(&extension))
}

/// The names of the queries that ran, in order. Displays each with its count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Executed(pub Vec<String>);

impl Executed {
    pub fn count(&self, query: &str) -> usize {
        self.0.iter().filter(|name| *name == query).count()
    }
}

impl fmt::Display for Executed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts = BTreeMap::new();
        for name in &self.0 {
            *counts.entry(name).or_insert(0) += 1;
        }
        counts.iter().try_for_each(|(name, count)| writeln!(f, "{name}: {count}"))
    }
}
