//! From an implementation to its interface and back: a code action whose command opens the other
//! file in any editor, and `hindsight/counterpart` for an editor that opens it by itself.

use ide::Answer;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::{jsonrpc, lsp_types::*};

use super::{Question, Reach};
use crate::{uri, view::View};

pub(crate) const COMMAND: &str = "hindsight.openCounterpart";
pub(crate) const KIND: CodeActionKind = CodeActionKind::new("source.openCounterpart");

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CounterpartParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub(crate) struct Counterpart {
    pub(crate) uri: Url,
    pub(crate) exists: bool,
}

impl CounterpartParams {
    pub(crate) fn from_json(argument: Option<Value>) -> jsonrpc::Result<Self> {
        serde_json::from_value(argument.unwrap_or_default())
            .map_err(|_| jsonrpc::Error::invalid_params(format!("`{COMMAND}` takes a document")))
    }
}

impl Question for CounterpartParams {
    type Reply = Option<Counterpart>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let Some(file) = view.snapshot.counterpart(&view.source)? else { return Ok(None) };
        let path = view.snapshot.path(file);
        if view.snapshot.contents(path).is_err() {
            return Ok(uri::from_path(path).map(|uri| Counterpart { uri, exists: false }));
        }
        let start = view.locator()(base::Location { file, range: Default::default() });
        Ok(start.map(|it| Counterpart { uri: it.uri, exists: true }))
    }
}

pub(super) fn action(view: &View, document: &TextDocumentIdentifier) -> Answer<Option<CodeAction>> {
    let Some(file) = view.snapshot.counterpart(&view.source)? else { return Ok(None) };
    let path = view.snapshot.path(file);
    if !view.abilities.shows_documents || view.snapshot.contents(path).is_err() {
        return Ok(None);
    }
    let title = format!("Open `{}`", path.file_name().unwrap_or_default().display());
    let arguments = Some(vec![json!({ "textDocument": document })]);
    let command = Some(Command::new(title.clone(), COMMAND.to_owned(), arguments));
    Ok(Some(CodeAction { title, kind: Some(KIND), command, ..CodeAction::default() }))
}
