//! Holds a language's answers against what one test claims.

use std::collections::BTreeMap;

use base::{Diagnostic, Language, Related, Severity, TextEdit, TextRange};

use super::{
    Failure,
    features::Document,
    markdown::{Block, Test},
    markers::{Change, Claim, Marker, Place, Pointer, Source, severity_name},
};
use crate::{
    Project, Workspace,
    invariants::{check_answers, check_dumps, check_every_hover},
    workspace::is_source,
};

/// `workspace` holds the test's project, with no file open.
pub(super) fn test(workspace: &mut Workspace, test: &Test, failures: &mut Vec<Failure>) {
    let language = workspace.language;
    let blocks: Vec<_> = test.blocks.iter().filter(|it| is_source(language, &it.path)).collect();
    if blocks.is_empty() {
        failures.push(Failure { line: test.line, message: "no source in this project".into() });
    }
    let closed: Vec<_> = blocks.iter().map(|it| workspace.diagnostics(&it.path)).collect();
    let related: Vec<_> = closed.iter().flatten().flat_map(|it| &it.related).collect();
    for block in &blocks {
        workspace.open(&block.path);
    }
    for (block, diagnostics) in blocks.iter().zip(&closed) {
        check_answers(language, &workspace.db, workspace.file(&block.path));
        check_every_hover(language, &workspace.db, workspace.file(&block.path));
        check_dumps(language, &workspace.db, workspace.file(&block.path));
        let open = workspace.diagnostics(&block.path);
        assert_eq!(open, *diagnostics, "{} has other diagnostics once it is open", block.path);
    }
    for block in &test.blocks {
        let claims_diagnostic = |it: &Marker| matches!(it.claim, Claim::Diagnostic { .. });
        if is_source(language, &block.path) || block.source.markers.iter().any(claims_diagnostic) {
            check_diagnostics(&block.source, workspace.diagnostics(&block.path), failures);
        }
        let document = Document::new(test, workspace, block);
        for marker in &block.source.markers {
            let failure = check_marker(&document, block, marker, &related).err();
            failures.extend(failure.map(|message| Failure { line: marker.line, message }));
        }
        failures.extend(compare("types", &block.types, || workspace.types(&block.path)));
        failures.extend(compare("symbols", &block.symbols, || document.outline()));
        failures.extend(compare("calm", &block.calm, || document.with_calm_hints(block)));
    }
    let mut markers = test.blocks.iter().flat_map(|it| &it.source.markers);
    let changes =
        |it: &Marker| matches!(it.claim, Claim::Change(Change::Rename | Change::Action, _));
    if !test.after.is_empty() && !markers.any(changes) {
        let message = "`after` needs a `rename` or an `action`".into();
        failures.push(Failure { line: test.line, message });
    }
    for block in blocks {
        check_annotations(workspace, block, failures);
    }
}

/// Pairs diagnostics with their markers, and reports what is left of either.
fn check_diagnostics(source: &Source, mut found: Vec<Diagnostic>, failures: &mut Vec<Failure>) {
    for Marker { line, place, claim } in &source.markers {
        let Claim::Diagnostic { severity, code, message } = claim else { continue };
        let index = found.iter().position(|it| {
            (it.severity, it.code.as_str()) == (*severity, code)
                && source.marks(*place, it.range)
                && contains(&it.message, message)
        });
        match index {
            Some(index) => _ = found.remove(index),
            None => {
                let message = format!("missing {}[{code}] {message}", severity_name(*severity));
                failures.push(Failure { line: *line, message: message.trim_end().to_owned() });
            }
        }
    }
    for diagnostic in found {
        let (line, excerpt) = source.excerpt(diagnostic.range);
        let message = format!("unexpected {}\n{excerpt}", show(&diagnostic));
        failures.push(Failure { line, message });
    }
}

fn check_marker(
    document @ Document { workspace, .. }: &Document,
    block: &Block,
    Marker { place, claim, .. }: &Marker,
    related: &[&Related],
) -> Result<(), String> {
    let Workspace { db, language, .. } = workspace;
    let file = workspace.file(&block.path);
    let described = || language.describe(db, file, selection(*place)).into_iter();
    let hints = || {
        let here = workspace.hints(&block.path).into_iter();
        let here = here.filter(|it| it.offset == place.range.end());
        here.map(|it| it.label.strip_prefix(':').unwrap_or(&it.label).trim().to_owned())
    };
    match claim {
        Claim::Hover(text) => expect("hover", text, equals, described().map(|it| it.at_use)),
        Claim::General(text) => {
            expect("general type", text, equals, described().filter_map(|it| it.general))
        }
        Claim::Unknown(text) => {
            expect("cause", text, contains, described().flat_map(|it| it.unknown))
        }
        Claim::Note(text) => expect("note", text, contains, described().flat_map(|it| it.notes)),
        Claim::Docs(text) => {
            let docs = described().filter_map(|it| ide::Prose::new(it.docs));
            expect("docs", text, contains, docs.flat_map(|it| [it.plain_text(), it.markdown()]))
        }
        Claim::NoHover => expect_none("hover", described().map(|it| it.at_use)),
        Claim::Hint(text) => expect("hint", text, equals, hints()),
        Claim::NoHint => expect_none("hint", hints()),
        Claim::Lens(text) => {
            let all = language.signatures(db, file).into_iter();
            let here = all.filter(|it| it.range.contains(place.range.start()));
            expect("lens", text, equals, here.map(|it| it.text))
        }
        Claim::Related(text) => {
            let in_file = || related.iter().filter(|it| it.location.file == file);
            let here = in_file().filter(|it| block.source.marks(*place, it.location.range));
            expect("related place", text, contains, here.map(|it| it.message.clone())).map_err(
                |failure| {
                    in_file().fold(failure, |failure, it| {
                        let (_, excerpt) = block.source.excerpt(it.location.range);
                        format!("{failure}\n{excerpt} {}", it.message)
                    })
                },
            )
        }
        Claim::Diagnostic { .. } => Ok(()),
        Claim::Feature(feature, text) => document.check(*place, *feature, text),
        Claim::Change(change, text) => match document.change(*place, *change, text)? {
            Some(texts) => check_result(*language, document.test, texts),
            None => Ok(()),
        },
    }
}

/// A change may leave only holes, and errors of the codes that its test marks.
fn check_result(
    language: &'static dyn Language,
    test: &Test,
    texts: BTreeMap<String, String>,
) -> Result<(), String> {
    let errors = |project: &Project| {
        let workspace = Workspace::of(language, project);
        let sources = project.files.keys().filter(|it| is_source(language, it));
        let all = sources.flat_map(|path| workspace.diagnostics(path));
        all.filter(|it| it.severity == Severity::Error).collect::<Vec<_>>()
    };
    let mut project = test.project();
    let known = errors(&project);
    project.files.extend(texts);
    let new = errors(&project)
        .into_iter()
        .find(|it| it.code != base::Code::Hole && known.iter().all(|old| old.code != it.code));
    new.map_or(Ok(()), |it| Err(format!("the result has {}", show(&it))))
}

pub(super) fn selection(place: Place) -> TextRange {
    match place.pointer {
        Pointer::Arrow | Pointer::Caret => TextRange::empty(place.range.start()),
        Pointer::Carets => place.range,
    }
}

pub(super) fn expect(
    what: &str,
    expected: &str,
    agrees: fn(&str, &str) -> bool,
    found: impl Iterator<Item = String>,
) -> Result<(), String> {
    let found: Vec<_> = found.collect();
    if found.iter().any(|it| agrees(it, expected)) {
        return Ok(());
    }
    let found = if found.is_empty() { "none".to_owned() } else { squeeze(&found.join(" | ")) };
    Err(format!("wrong {what}\n    expected: {expected}\n       found: {found}"))
}

fn expect_none(what: &str, mut found: impl Iterator<Item = String>) -> Result<(), String> {
    found.next().map_or(Ok(()), |it| Err(format!("unexpected {what}: {it}")))
}

fn compare(
    what: &str,
    block: &Option<(usize, String)>,
    found: impl Fn() -> String,
) -> Option<Failure> {
    let ((line, expected), found) = (block.as_ref()?, found());
    let message = format!("wrong {what}; found:\n{}", found.trim_end());
    (!equals(&found, expected)).then_some(Failure { line: *line, message })
}

/// Accepts each hint of a program that has no error, one at a time.
fn check_annotations(workspace: &mut Workspace, block: &Block, failures: &mut Vec<Failure>) {
    let Block { path, source, .. } = block;
    let first_error = |workspace: &Workspace| {
        workspace.diagnostics(path).into_iter().find(|it| it.severity == Severity::Error)
    };
    if first_error(workspace).is_some() {
        return;
    }
    for hint in workspace.hints(path).into_iter().filter(|it| !it.annotation.is_empty()) {
        let annotated = TextEdit::apply(&hint.annotation, &source.text);
        workspace.edit(path, &annotated);
        if let Some(error) = first_error(workspace) {
            let (line, _) = source.excerpt(TextRange::empty(hint.offset));
            let message = format!("accepting `{}` gives {}", hint.label, show(&error));
            failures
                .push(Failure { line, message: format!("{message}\n{}", annotated.trim_end()) });
        }
    }
    workspace.edit(path, &source.text);
}

fn show(diagnostic: &Diagnostic) -> String {
    format!("{}[{}]: {}", severity_name(diagnostic.severity), diagnostic.code, diagnostic.message)
}

pub(super) fn equals(found: &str, expected: &str) -> bool {
    squeeze(found) == squeeze(expected)
}

pub(super) fn contains(found: &str, expected: &str) -> bool {
    squeeze(found).contains(&squeeze(expected))
}

fn squeeze(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
