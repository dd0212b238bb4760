//! The programs that a folder's Makefile or CMakeLists.txt gives to the compiler.
//!
//! Both are read as text and never run. What only running them could tell, such as the output of a
//! shell command, is taken to be empty.

mod cmake;
mod make;
pub(super) mod words;

use std::path::Path;

use base::{Db, File, Folder};
use rustc_hash::FxHashSet;

use super::{installation::library, is_source, options};

pub(crate) const MAKEFILES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
pub(crate) const CMAKE_LISTS: &str = "CMakeLists.txt";

/// The most text that reading one build file may produce, so that loops and doubling end.
const MAX_WORK: usize = 16 << 20;
/// How deeply variables, blocks and included files may nest.
const MAX_DEPTH: usize = 64;

/// Sources in order, as a build file lists them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Listing {
    pub(super) build_file: File,
    pub(super) sources: Vec<File>,
    /// The compiler's options that change what is reported.
    pub(super) options: Vec<String>,
    /// Whether the compiler is seen to be run on it. If not, it is only the value of a variable.
    pub(super) is_compiled: bool,
}

/// The likeliest first: commands in their order, then variables from the longest.
#[salsa::tracked(returns(deref))]
pub(super) fn listings(db: &dyn Db, folder: Folder) -> Vec<Listing> {
    let find = |name: &str| {
        let is_there = folder.entries(db).iter().any(|it| it.name == name && !it.is_folder);
        is_there.then(|| Reader::new(db, db.file(&folder.path(db).join(name))))
    };
    let mut all = Vec::new();
    all.extend(find(CMAKE_LISTS).into_iter().flat_map(cmake::read));
    all.extend(MAKEFILES.into_iter().find_map(find).into_iter().flat_map(make::read));
    all.sort_by_key(|it| if it.is_compiled { 0 } else { usize::MAX - it.sources.len() });
    let mut seen = FxHashSet::default();
    all.retain(|it| seen.insert(it.sources.clone()));
    all
}

/// What reading either kind of build file takes.
struct Reader<'db> {
    db: &'db dyn Db,
    build_file: File,
    folder: &'db Path,
    listings: Vec<Listing>,
    /// The files that some `*` stood for. Their order is that of the alphabet.
    globbed: FxHashSet<File>,
    work_left: usize,
}

impl<'db> Reader<'db> {
    fn new(db: &'db dyn Db, build_file: File) -> Self {
        let folder = build_file.path(db).parent().unwrap_or(Path::new(""));
        let (listings, globbed) = Default::default();
        Reader { db, build_file, folder, listings, globbed, work_left: MAX_WORK }
    }

    /// Whether there is budget for this many more bytes.
    fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work.saturating_add(16));
        self.work_left > 0
    }

    fn file(&self, path: &str) -> File {
        self.db.file(&words::path(self.folder, path))
    }

    /// What build files mean by `SAIL_DIR`.
    fn sail_dir(&self) -> String {
        let parent = library(self.db).as_ref().ok().and_then(|it| it.parent());
        parent.map(words::word).unwrap_or_default()
    }

    /// The paths that match a pattern with one `*` in its last part, as seen from `folder`.
    fn glob(&mut self, folder: &Path, pattern: &str) -> Vec<String> {
        let (directory, name) = pattern.split_at(pattern.rfind('/').map_or(0, |it| it + 1));
        let folder = words::path(folder, directory);
        let entries = self.db.folder(&folder).entries(self.db).iter();
        let matching = entries.filter(|it| stem(name, '*', &it.name).is_some());
        let names: Vec<_> = matching.map(|it| &it.name).collect();
        if name.contains('*') {
            let sources = names.iter().map(|it| folder.join(it)).filter(|it| is_source(it));
            self.globbed.extend(sources.map(|it| self.db.file(&it)));
        }
        names.into_iter().map(|it| directory.to_owned() + &words::word(it.as_ref())).collect()
    }

    /// Notes the arguments of a run of the compiler in `folder`.
    fn compile(&mut self, folder: &Path, arguments: &[String]) {
        let (mut paths, mut splices) = (Vec::new(), Vec::new());
        let mut arguments_left = arguments.iter();
        while let Some(argument) = arguments_left.next() {
            match argument.as_str() {
                "-fmt" | "--fmt" => return,
                "-splice" | "--splice" => {
                    splices.extend(arguments_left.next().map(|it| words::path(folder, it)))
                }
                ">" | "1>" | "2>" => _ = arguments_left.next(),
                _ if !is_source(argument.as_ref()) => {}
                pattern if pattern.contains('*') => {
                    paths.extend(
                        self.glob(folder, pattern).iter().map(|it| words::path(folder, it)),
                    );
                }
                path => paths.push(words::path(folder, path)),
            }
        }
        let [sources, splices] =
            [paths, splices].map(|all| Vec::from_iter(all.iter().map(|it| self.db.file(it))));
        let options = options::relevant(arguments, folder);
        self.add(sources.clone(), options.clone(), true);
        if !splices.is_empty() {
            self.add(
                [sources, splices].concat(),
                [options, vec![options::SPLICED.to_owned()]].concat(),
                true,
            );
        }
    }

    /// Notes the value of a variable, in case no command is seen to use it.
    fn variable<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        let paths = words.filter(|it| is_source(it.as_ref()));
        let sources: Vec<_> = paths.map(|it| self.file(it)).collect();
        let is_known = |it: &File| !self.globbed.contains(it) && super::exists(self.db, *it);
        if sources.len() > 1 && sources.iter().all(is_known) {
            self.add(sources, Vec::new(), false);
        }
    }

    fn add(&mut self, mut sources: Vec<File>, options: Vec<String>, is_compiled: bool) {
        let mut seen = FxHashSet::default();
        sources.retain(|it| seen.insert(*it));
        if !sources.is_empty() {
            let build_file = self.build_file;
            self.listings.push(Listing { build_file, sources, options, is_compiled });
        }
    }
}

/// Whether a command that starts with this word, as `$(SAIL)` or `isla-sail`, runs the compiler.
fn names_compiler(word: &str) -> bool {
    let name = word.rsplit('/').next().unwrap_or(word);
    name.to_ascii_lowercase().contains("sail") && !is_source(name.as_ref())
}

/// What the `wildcard` in `pattern` stands for, if `word` matches.
fn stem<'a>(pattern: &str, wildcard: char, word: &'a str) -> Option<&'a str> {
    match pattern.split_once(wildcard) {
        Some((prefix, suffix)) => word.strip_prefix(prefix)?.strip_suffix(suffix),
        None => (pattern == word).then_some(""),
    }
}
