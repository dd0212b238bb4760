//! Why a type is what it is: a code action, whose command opens a page of text in any editor, and
//! `hindsight/explain` for an editor that draws its own.

use std::path::Path;

use base::{Aspect, Line, Piece};
use ide::{Answer, Explanation, printable};
use serde::Serialize;
use serde_json::json;
use tower_lsp::{jsonrpc, lsp_types::*};

use super::{Question, Reach};
use crate::{copies, uri, view::View};

pub(crate) const COMMAND: &str = "hindsight.explain";
pub(crate) const KIND: CodeActionKind = CodeActionKind::new("explain");

/// Nearly everything has a type, so unasked it is offered for an error only.
pub(super) fn action(
    view: &View,
    params: &CodeActionParams,
    is_asked: bool,
) -> Answer<Option<CodeAction>> {
    let (position, diagnostics) = (params.range.start, &params.context.diagnostics);
    let is_error = diagnostics.iter().any(|it| {
        it.severity == Some(DiagnosticSeverity::ERROR)
            && (it.range.start..it.range.end).contains(&position)
    });
    let cursor = view.text.offsets(Range::new(position, position));
    let is_offered = view.abilities.shows_documents
        && (is_error || is_asked && view.snapshot.hover(&view.source, cursor)?.is_some());
    let title = if is_error { "Explain this error" } else { "Explain this type" }.to_owned();
    let place = TextDocumentPositionParams::new(params.text_document.clone(), position);
    let command = Some(Command::new(title.clone(), COMMAND.to_owned(), Some(vec![json!(place)])));
    Ok(is_offered.then(|| CodeAction { title, kind: Some(KIND), command, ..CodeAction::default() }))
}

/// The argument of the command.
pub(crate) fn place(params: ExecuteCommandParams) -> jsonrpc::Result<TextDocumentPositionParams> {
    let argument = params.arguments.into_iter().next();
    argument.and_then(|it| serde_json::from_value(it).ok()).ok_or_else(|| {
        jsonrpc::Error::invalid_params(format!("`{COMMAND}` takes a document and a position"))
    })
}

/// The reasons, the steps and the tree. `None` if there is nothing to explain.
fn aspects(view: &View, position: Position) -> Answer<Option<[Explanation; 3]>> {
    let offset = view.text.offsets(Range::new(position, position)).start();
    let explain = |aspect| view.snapshot.explain(&view.source, offset, aspect);
    let Some(reasons) = explain(Aspect::Reasons)? else { return Ok(None) };
    let others = explain(Aspect::Steps)?.zip(explain(Aspect::Tree)?);
    Ok(others.map(|(steps, tree)| [reasons, steps, tree]))
}

pub(crate) struct Explain(pub(crate) TextDocumentPositionParams);

#[derive(Serialize)]
pub(crate) struct Views {
    reasons: Vec<Row>,
    steps: Vec<Row>,
    tree: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    depth: usize,
    pieces: Vec<Span>,
    rule: Option<&'static str>,
    range: Option<Range>,
}

#[derive(Serialize)]
struct Span {
    kind: &'static str,
    text: String,
}

impl Question for Explain {
    type Reply = Option<Views>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.0.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Option<Views>> {
        let span = |piece| match piece {
            Piece::Words(text) => Span { kind: "words", text },
            Piece::Code(text) => Span { kind: "code", text },
            Piece::Formula(text) => Span { kind: "formula", text },
        };
        let row = |Line { depth, phrase, rule, range }| {
            let pieces = phrase.0.into_iter().map(span).collect();
            Row { depth, pieces, rule, range: range.map(|it| view.text.range(it)) }
        };
        Ok(aspects(view, self.0.position)?.map(|all| {
            let [reasons, steps, tree] = all.map(|it| it.lines.into_iter().map(row).collect());
            Views { reasons, steps, tree }
        }))
    }
}

/// A file of plain text, in which a line ends in its place as `path:line:column`.
pub(crate) struct Page(pub(crate) TextDocumentPositionParams);

impl Question for Page {
    type Reply = Option<ShowDocumentParams>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.0.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let Some(all) = aspects(view, self.0.position)? else { return Ok(None) };
        let path = printable(&view.source.path.to_string_lossy()).replace('\n', "␊");
        let mut text = String::new();
        for (heading, explanation) in ["Why", "Steps", "Derivation"].into_iter().zip(all) {
            text += &format!("{heading}\n{}\n", "=".repeat(heading.len()));
            for (row, line) in explanation.rows().into_iter().zip(&explanation.lines) {
                text += &match line.range.map(|it| view.text.range(it).start) {
                    Some(at) => format!("{row:<72}  {path}:{}:{}\n", at.line + 1, at.character + 1),
                    None => row + "\n",
                };
            }
            text.push('\n');
        }
        let name = Path::new("explanation.txt");
        let page = copies::write(&[(name, &text)]).and_then(|it| uri::from_path(&it.join(name)));
        Ok(page.map(|uri| ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: None,
        }))
    }
}
