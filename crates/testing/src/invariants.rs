//! What every language promises for every text, however broken.

use base::{
    Db, Description, Diagnostic, File, Language, Location, Parse, Search, TextRange, TextSize,
    dump::Stage,
};

use crate::Workspace;

/// How many cursors of a file are described.
const CURSORS: usize = 64;

/// One in so many of them is also completed, which costs more.
const COMPLETED: usize = 13;

/// Up to this many bytes, a page or a fuzzed text is also described at every word.
const MAX_FULLY_HOVERED: usize = 4096;

/// Panics unless the tree of `text` prints back, its errors lie within the text, and reparsing
/// gives the same tree as parsing. Tries each of the language's extensions. Call it on a big stack.
pub fn check_syntax(language: &'static dyn Language, text: &str) {
    let mut workspace = Workspace::new(language, &[]);
    for extension in language.extensions() {
        let (path, other) = (format!("main.{extension}"), format!("other.{extension}"));
        // Each step is a small edit, as reparsing expects: a hole is filled, made, and filled again.
        for step in [&with_hole(text, 3), text, &with_hole(text, 2), text] {
            let file = workspace.edit(&path, step);
            // Nothing is reused from a file that was closed.
            workspace.close(&other);
            let fresh = workspace.edit(&other, step);
            let [parse, expected] = [file, fresh].map(|it| language.parse(&workspace.db, it));
            check_tree(parse, step);
            assert!(parse == expected, "reparsing differs from parsing {step:?}");
        }
    }
}

/// Both [`check_syntax`] and [`check_meaning`].
pub fn check_text(language: &'static dyn Language, text: &str) {
    check_syntax(language, text);
    check_meaning(&mut Workspace::new(language, &[]), text);
}

/// Calls every method of the language on `text`, and panics unless all answers are in order, within
/// their file and on character boundaries, and each unknown type has a reason. Call it on a big
/// stack.
pub fn check_meaning(workspace: &mut Workspace, text: &str) {
    let language = workspace.language;
    for (number, extension) in language.extensions().iter().enumerate() {
        let file = workspace.edit(&format!("main{number}.{extension}"), text);
        check_answers(language, &workspace.db, file);
        check_every_hover(language, &workspace.db, file);
        check_dumps(language, &workspace.db, file);
    }
}

/// `text` without a few characters, some `1 / part` of the way in.
fn with_hole(text: &str, part: usize) -> String {
    let start = text.floor_char_boundary(text.len() / part);
    let end = text.ceil_char_boundary(start + 1 + text.len() % 7);
    [&text[..start], &text[end..]].concat()
}

fn check_tree(parse: &Parse, text: &str) {
    assert!(parse.green.to_string() == text, "the tree does not print back as {text:?}");
    assert!(parse.errors.is_sorted_by_key(|it| it.range.start()), "syntax errors are out of order");
    for error in &parse.errors {
        check_range(text, error.range, error);
    }
}

pub(crate) fn check_answers(language: &dyn Language, db: &dyn Db, file: File) {
    check_tree(language.parse(db, file), file.text(db));
    check_diagnostics(language, db, file);
    check_hints(language, db, file);
    check_names(language, db, file);
    check_assistance(language, db, file);
    let text = file.text(db);
    for signature in language.signatures(db, file) {
        check_range(text, signature.range, &signature);
        assert!(!signature.text.contains('\n'), "not on one line: {signature:?}");
    }
    for cursor in cursors(text) {
        if let Some(description) = language.describe(db, file, cursor) {
            check_range(text, description.range, &description);
            check_unknown(language, text, &description);
        }
    }
    let types = language.types(db, file);
    assert!(types.is_empty() || types.ends_with('\n'), "the last line is not ended: {types:?}");
}

/// Hovers over every word of a file, where [`check_answers`] takes a sample.
pub(crate) fn check_every_hover(language: &dyn Language, db: &dyn Db, file: File) {
    let text = file.text(db);
    if language.unknown_type().is_none() || text.len() > MAX_FULLY_HOVERED {
        return;
    }
    let is_within_word = |at: usize| {
        text[..at].ends_with(char::is_alphanumeric) && text[at..].starts_with(char::is_alphanumeric)
    };
    for (at, _) in text.char_indices().filter(|it| !it.1.is_whitespace() && !is_within_word(it.0)) {
        if let Some(description) = language.describe(db, file, TextRange::empty(offset(at))) {
            check_unknown(language, text, &description);
        }
    }
}

/// A hover that shows an unknown type says why.
fn check_unknown(language: &dyn Language, text: &str, description: &Description) {
    let Some(unknown) = language.unknown_type() else { return };
    let shown = &description.at_use;
    let ty = shown.split_once(" :").map_or(&**shown, |(_, ty)| ty);
    // A declaration may be quoted, with whatever its author wrote.
    let is_quoted = |line: &&str| line.trim().len() > unknown.len() && text.contains(line.trim());
    let mut lines = ty.lines().filter(|it| !is_quoted(it));
    let has_unknown = |line: &str| line.split(|it| " ()[]{},".contains(it)).any(|it| it == unknown);
    assert!(
        !description.unknown.is_empty() || !lines.any(has_unknown),
        "no reason for the unknown type of {:?}: {description:?}",
        &text[description.range]
    );
}

/// Apart from [`check_answers`], since it prints every type in full.
pub(crate) fn check_dumps(language: &dyn Language, db: &dyn Db, file: File) {
    for stage in [Stage::Tree, Stage::Items, Stage::Types] {
        for row in language.dump(db, file, stage) {
            row.range.into_iter().for_each(|range| check_range(file.text(db), range, &row));
        }
    }
}

fn check_diagnostics(language: &dyn Language, db: &dyn Db, file: File) {
    let all = TextRange::up_to(TextSize::of(file.text(db)));
    let plain = language.diagnostics(db, file);
    plain.iter().for_each(|it| check_range(file.text(db), it.range, it));
    let diagnostics = language.diagnostics_to_fix(db, file, all);
    let said = |it: &Diagnostic| (it.range, it.message.clone());
    assert!(
        diagnostics.iter().map(said).eq(plain.iter().map(said)),
        "looking for fixes changes the diagnostics: {diagnostics:#?}"
    );
    assert!(
        diagnostics.is_sorted_by_key(|it| it.range.start()),
        "diagnostics are out of order: {diagnostics:#?}"
    );
    for diagnostic in &diagnostics {
        assert!(!diagnostic.message.is_empty(), "no message: {diagnostic:?}");
        for edit in diagnostic.fixes.iter().flat_map(|it| &it.edits) {
            check_range(file.text(db), edit.range, diagnostic);
        }
        for related in &diagnostic.related {
            check_range(related.location.file.text(db), related.location.range, diagnostic);
        }
    }
}

fn check_hints(language: &dyn Language, db: &dyn Db, file: File) {
    let text = file.text(db);
    let hints = language.hints(db, file, TextRange::up_to(TextSize::of(text)));
    assert!(hints.is_sorted_by_key(|it| it.offset), "hints are out of order: {hints:#?}");
    for hint in &hints {
        check_range(text, TextRange::empty(hint.offset), hint);
        assert!(!hint.label.contains('\n'), "not on one line: {hint:?}");
        for edit in &hint.annotation {
            check_range(text, edit.range, hint);
        }
    }
    let calm = language.calm_hints(db, file, TextRange::up_to(TextSize::of(text)));
    assert!(calm.is_sorted_by_key(|it| it.hint.offset), "calm hints are out of order: {calm:#?}");
    for it in &calm {
        check_range(text, TextRange::new(it.opening.unwrap_or(it.hint.offset), it.hint.offset), it);
    }
    // A hint on the edge of a window may count as inside or outside.
    let third = |n: usize| offset(text.floor_char_boundary(text.len() * n / 3));
    let window = TextRange::new(third(1), third(2));
    let visible = language.hints(db, file, window);
    for hint in hints.iter().filter(|it| window.start() < it.offset && it.offset < window.end()) {
        assert!(visible.contains(hint), "missing from the hints of {window:?}: {hint:?}");
    }
    for hint in &visible {
        assert!(window.contains_inclusive(hint.offset), "outside {window:?}: {hint:?}");
    }
}

fn check_names(language: &dyn Language, db: &dyn Db, file: File) {
    let text = file.text(db);
    let check_place = |it: Location| check_range(it.file.text(db), it.range, &it);
    let all =
        language.occurrences(db, file, Search::Touching(TextRange::up_to(TextSize::of(text))));
    assert!(all.is_sorted_by_key(|it| it.range.start()), "occurrences are out of order: {all:#?}");
    for occurrence in &all {
        check_range(text, occurrence.range, occurrence);
        occurrence.definition.into_iter().for_each(check_place);
        let own = occurrence.definition.filter(|it| it.file == file && !it.range.is_empty());
        let is_defined = own.is_none_or(|own| all.iter().any(|it| it.range == own.range));
        assert!(is_defined, "no occurrence defines {:?}: {occurrence:?}", &text[occurrence.range]);
    }
    for name in all.iter().step_by(all.len() / 4 + 1).map(|it| &text[it.range]) {
        let named = all.iter().filter(|it| text[it.range] == *name);
        let found = language.occurrences(db, file, Search::Named(name));
        assert!(named.eq(&found), "a search for {name:?} finds other occurrences");
        let links = language.declaration_links(db, file, name).into_iter();
        links.flat_map(|it| [it.declaration, it.implementation]).for_each(check_place);
    }
    for symbol in language.symbols(db, file) {
        check_range(text, symbol.range, &symbol);
        assert!(symbol.range.contains_range(symbol.name), "a name outside its symbol: {symbol:?}");
    }
}

fn check_assistance(language: &dyn Language, db: &dyn Db, file: File) {
    let text = file.text(db);
    for cursor in cursors(text).skip(text.len() % COMPLETED).step_by(COMPLETED).map(|it| it.start())
    {
        if let Some(completions) = language.completions(db, file, cursor) {
            check_range(text, completions.typed, &cursor);
            assert_eq!(completions.typed.end(), cursor, "what is typed ends at the cursor");
        }
        if let Some(call) = language.call(db, file, cursor) {
            call.parameters.iter().for_each(|it| check_range(&call.signature, *it, &call));
            assert!(call.active.is_none_or(|it| it < call.parameters.len()), "{call:?}");
        }
        for it in language.type_definitions(db, file, cursor) {
            check_range(it.file.text(db), it.range, &it);
        }
    }
}

fn check_range(text: &str, range: TextRange, owner: &dyn std::fmt::Debug) {
    let inside = text.get(usize::from(range.start())..usize::from(range.end())).is_some();
    assert!(inside, "{range:?} is outside the text or splits a character: {owner:?}");
}

/// Cursors spread evenly over a text, and one at its end.
pub(crate) fn cursors(text: &str) -> impl Iterator<Item = TextRange> {
    let starts = text.char_indices().map(|(start, _)| start).step_by(text.len() / CURSORS + 1);
    starts.chain([text.len()]).map(|start| TextRange::empty(offset(start)))
}

pub(crate) fn offset(bytes: usize) -> TextSize {
    bytes.try_into().expect("a text of 4 GiB")
}
