//! Checking a whole project: which files, and which first.

use std::{
    collections::VecDeque,
    mem,
    path::{Path, PathBuf},
};

use base::{Db, Diagnostic, File, Severity};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database as _;

use crate::{
    Answer, Languages, Snapshot, Source,
    project::{has_word, walk},
};

impl Source {
    /// Whether it is surely in its language: by its extension, or because it is in or below the
    /// folder of one that the user has `opened` as such.
    pub fn is_vouched_for(&self, opened: &[Source]) -> bool {
        let vouches = |it: &Source| {
            it.may_affect(self) && it.path.parent().is_some_and(|it| self.path.starts_with(it))
        };
        self.language.owns_extensions() || opened.iter().any(vouches)
    }
}

impl Snapshot {
    /// The sources in the editor's folders that are [vouched for](Source::is_vouched_for). They are
    /// listed, but not read.
    pub fn project_sources(&self, languages: Languages, opened: &[Source]) -> Answer<Vec<Source>> {
        let project_files: Vec<_> =
            languages.iter().flat_map(|it| it.project_files()).copied().collect();
        self.guard(|| {
            let (mut sources, mut seen) = (Vec::new(), FxHashSet::default());
            for root in self.roots.iter() {
                // A file gets the same path as when it is opened.
                let within = base::locate(&root.join("new file"), &project_files);
                walk(&self.db, within.parent().unwrap_or(root), |folder, name| {
                    let Some(language) = languages.named(name.as_ref()).map(|it| it.language)
                    else {
                        return;
                    };
                    let source = Source { language, path: folder.join(name) };
                    // No build takes an `.ML` for an `.ml`.
                    let is_source = language.extensions().iter().any(|it| name.ends_with(it));
                    if is_source
                        && source.is_vouched_for(opened)
                        && seen.insert(source.path.clone())
                    {
                        sources.push(source);
                    }
                });
            }
            sources
        })
    }

    /// The errors and warnings of a file that nobody is looking at. One that is gone has none.
    pub fn problems(&self, source: &Source) -> Answer<Vec<Diagnostic>> {
        if self.contents(&source.path) == Err(&base::ReadError::Missing) {
            return Ok(Vec::new());
        }
        let mut all = self.diagnostics(source)?;
        all.retain(|it| it.severity != Severity::Information);
        Ok(all)
    }

    /// Whether the project around a source leaves it out of its build.
    pub fn is_left_out(&self, source: &Source) -> Answer<bool> {
        self.ask(source, |language, db, file| language.is_left_out(db, file))
    }

    /// The indices of `sources`, each after those that it is likely to need.
    ///
    /// A file that is needed before its turn is checked only in part, and memory is freed meanwhile.
    /// So in any other order it would be parsed again for each of its users.
    pub fn dependencies_first(&self, sources: &[&Source]) -> Answer<Vec<usize>> {
        self.guard(|| {
            let db = &self.db;
            let files: Vec<File> = sources.iter().map(|it| db.file(&it.path)).collect();
            let indices: FxHashMap<File, usize> = files.iter().copied().zip(0..).collect();
            let (mut order, mut is_seen) = (Vec::new(), vec![false; sources.len()]);
            // Each comes off twice: before its dependencies, and after them.
            let mut pending: Vec<_> = (0..sources.len()).rev().map(|it| (it, false)).collect();
            while let Some((index, is_ready)) = pending.pop() {
                if is_ready {
                    order.push(index);
                } else if !mem::replace(&mut is_seen[index], true) {
                    pending.push((index, true));
                    let used = sources[index].language.likely_dependencies(db, files[index]);
                    pending.extend(used.iter().filter_map(|it| Some((*indices.get(it)?, false))));
                }
            }
            order
        })
    }

    /// Puts first the sources that a change is likeliest to affect, and keeps the order of equals.
    ///
    /// What a file depends on is known only once it is checked. But the users of `val find` in
    /// `table.mli` have the words `find` and `Table`, and the rarer a word is, the more it says.
    pub fn likeliest_first(&self, sources: Vec<Source>, clues: &Clues) -> Answer<Vec<Source>> {
        let scores = self.guard(|| {
            let has_changed = |it: &Source| clues.stems.contains(&it.path.with_extension(""));
            let mut scores: Vec<f64> = sources.iter().map(|it| has_changed(it).into()).collect();
            for word in &clues.words {
                let mentions = |index: &usize| {
                    self.db.unwind_if_revision_cancelled();
                    has_word(self.db.file(&sources[*index].path).text(&self.db), word)
                };
                let found: Vec<usize> = (0..sources.len()).filter(mentions).collect();
                found.iter().for_each(|it| scores[*it] += 1.0 / found.len() as f64);
            }
            scores
        })?;
        let mut scored: Vec<_> = scores.into_iter().zip(sources).collect();
        scored.sort_by(|one, other| other.0.total_cmp(&one.0));
        Ok(scored.into_iter().map(|(_, source)| source).collect())
    }
}

/// What the latest changes say of the files that they may affect. No result depends on it.
#[derive(Clone, Default)]
pub struct Clues {
    /// The changed files, without their extensions, so that an interface stands for its module.
    stems: FxHashSet<PathBuf>,
    words: VecDeque<String>,
}

impl Clues {
    /// Each costs a search of the whole project.
    const MAX_WORDS: usize = 8;
    /// Shorter ones are everywhere.
    const MIN_WORD_LENGTH: usize = 3;

    pub fn add_file(&mut self, path: &Path) {
        self.stems.insert(path.with_extension(""));
        let Some(stem) = path.file_stem().and_then(|it| it.to_str()) else { return };
        let (initial, rest) = stem.split_at(stem.ceil_char_boundary(1));
        self.add_word(stem);
        self.add_word(&(initial.to_uppercase() + rest));
    }

    /// Takes text that is about to be edited. A definition has its name among its first words.
    pub fn add_text(&mut self, text: &str) {
        let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
        let telling = words.filter(|it| it.len() >= Self::MIN_WORD_LENGTH);
        telling.take(Self::MAX_WORDS / 2).for_each(|it| self.add_word(it));
    }

    fn add_word(&mut self, word: &str) {
        self.words.retain(|it| it != word);
        self.words.push_front(word.to_owned());
        self.words.truncate(Self::MAX_WORDS);
    }
}
