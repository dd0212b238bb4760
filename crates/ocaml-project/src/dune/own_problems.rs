//! The project's problems as a dune file shows them: each at the word that causes it.

use base::{Code, Db, Diagnostic, File, Location, TextRange};

use super::{
    Stanza,
    file::{PROGRAM_MARK, description},
    problems::{cycle, cycle_problem, misspelling, shared_module},
    spelling::misspelt,
    workspace::place,
};
use crate::{
    folders,
    library::membership,
    sexp::{self, Sexp},
};

pub fn dune_file_problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let text = file.text(db);
    if text.starts_with(PROGRAM_MARK) {
        return Vec::new();
    }
    let (stanzas, malformed) = sexp::parse(text);
    // The stanzas after an open parenthesis were read as parts of one.
    if let Some(malformed) = malformed {
        return vec![Diagnostic::error(Code::Project, malformed.range, malformed.message)];
    }
    let folder = folders::folder_of(db, file);
    let at = |stanza: Location, word: Option<&str>| {
        (stanza.file == file).then(|| word_in(&stanzas, stanza.range, word))
    };
    let mut all = Vec::new();
    for mistake in &description(db, folder).mistakes {
        let error = |range| Diagnostic::error(Code::Project, range, &mistake.message);
        all.extend(at(mistake.location, None).map(error));
    }
    let mut add = |mut problem: Diagnostic, stanza: Location, word: Option<&str>| {
        problem.related.retain(|it| it.location != stanza);
        all.extend(at(stanza, word).map(|range| Diagnostic { range, ..problem }));
    };
    for stanza in Stanza::all(db, folder).filter(|_| place(db, folder).is_some()) {
        let chain = cycle(db, folder, stanza.index);
        if let Some(problem) = cycle_problem(db, chain) {
            let used = chain.get(1).and_then(|it| Stanza::of(db, *it)).unwrap_or(stanza);
            add(problem, stanza.location(), Some(used.name()));
        }
        for (name, meant) in misspelt(db, folder, stanza.index) {
            add(misspelling(stanza, name, meant), stanza.location(), Some(name));
        }
    }
    // One module stands for all that two stanzas share, since one `modules` field mends them.
    let sources = folders::file_names(db, folder).filter(|it| it.ends_with(".ml"));
    let mut sources = sources.filter_map(|it| folders::file_in(db, folder, it));
    if let Some(problem) = sources.find_map(|it| shared_module(db, membership(db, it)))
        && let Some(second) = problem.related.last().map(|it| it.location)
    {
        add(problem, second, None);
    }
    all.sort_by_key(|it| it.range.start());
    all
}

/// The last atom that is `word` in the stanza at `range`, or else the stanza's first word.
fn word_in(items: &[Sexp], range: TextRange, word: Option<&str>) -> TextRange {
    let Some(around) = items.iter().find(|it| it.range.contains_range(range)) else { return range };
    if around.range != range {
        return word_in(around.list(), range, word);
    }
    let found = word.and_then(|word| last_atom(around, word));
    found.or(around.list().first()).map_or(range, |it| it.range)
}

fn last_atom<'a>(sexp: &'a Sexp, word: &str) -> Option<&'a Sexp> {
    if sexp.atom() == Some(word) {
        return Some(sexp);
    }
    sexp.list().iter().rev().find_map(|it| last_atom(it, word))
}
