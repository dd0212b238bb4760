//! `textDocument/codeAction`, and `codeAction/resolve` for the action that is chosen.
//!
//! For an editor that cannot resolve, a costly action is a command that sends the edit back. Only
//! for one that cannot take that either is it worked out when it is listed.

use std::hash::BuildHasher;

use base::{AssistKind, Change, NewFile};
use ide::{Answer, Refusal};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::{jsonrpc, lsp_types::*};

use super::{Question, Reach, counterpart, diagnostics, explanation};
use crate::{uri, view::View};

pub(crate) const COMMAND: &str = "hindsight.applyAction";

pub(crate) const KINDS: [CodeActionKind; 8] = [
    CodeActionKind::QUICKFIX,
    CodeActionKind::REFACTOR_REWRITE,
    CodeActionKind::REFACTOR_EXTRACT,
    CodeActionKind::REFACTOR_INLINE,
    WRITE,
    UPDATE,
    counterpart::KIND,
    explanation::KIND,
];

const WRITE: CodeActionKind = CodeActionKind::new("source.writeInterface");
const UPDATE: CodeActionKind = CodeActionKind::new("source.updateInterface");

impl Question for CodeActionParams {
    type Reply = CodeActionResponse;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let is_wanted = |kind: &CodeActionKind| {
            let parts = || kind.as_str().split('.');
            let covers = |it: &CodeActionKind| {
                let wanted = it.as_str().split_terminator('.');
                wanted.clone().eq(parts().take(wanted.count()))
            };
            self.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
        };
        // An editor asks by itself whenever the cursor moves.
        let is_asked = self.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
        let range = view.text.offsets(self.range);
        let mut actions = Vec::new();
        for action in view.snapshot.code_actions(&view.source, range, is_asked)? {
            let is_possible =
                action.kind != AssistKind::WriteCounterpart || view.abilities.creates_files;
            if is_possible && is_wanted(&kind(action.kind)) {
                actions.extend(convert(view, self, action)?);
            }
        }
        if is_asked {
            actions.extend(counterpart::action(view, &self.text_document)?);
        }
        actions.extend(explanation::action(view, self, is_asked)?);
        actions.retain(|it| it.kind.as_ref().is_some_and(is_wanted));
        Ok(actions.into_iter().map(Into::into).collect())
    }
}

fn kind(kind: AssistKind) -> CodeActionKind {
    match kind {
        AssistKind::Fix => CodeActionKind::QUICKFIX,
        AssistKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        AssistKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        AssistKind::Inline => CodeActionKind::REFACTOR_INLINE,
        AssistKind::WriteCounterpart => WRITE,
        AssistKind::UpdateInterface => UPDATE,
    }
}

fn convert(
    view: &View,
    params: &CodeActionParams,
    ide::CodeAction { title, kind: own, diagnostic, is_preferred, change }: ide::CodeAction,
) -> Answer<Option<CodeAction>> {
    let mut action = CodeAction {
        title: title.clone(),
        kind: Some(kind(own)),
        diagnostics: diagnostic.map(|it| diagnostics::convert(view, vec![it]).collect()),
        is_preferred: is_preferred.then_some(true),
        ..CodeAction::default()
    };
    let uri = &params.text_document.uri;
    if let Some(change) = change {
        return Ok(edit(view, uri, change).map(|it| CodeAction { edit: Some(it), ..action }));
    }
    let chosen = Chosen { uri: uri.clone(), range: params.range, title, text: fingerprint(view) };
    if view.abilities.resolves_actions {
        action.data = Some(json!(chosen));
    } else if view.abilities.applies_edits {
        let arguments = Some(vec![json!(chosen)]);
        action.command = Some(Command::new(chosen.title, COMMAND.to_owned(), arguments));
    } else {
        let Ok(edit) = chosen.answer(view)? else { return Ok(None) };
        action.edit = Some(edit);
    }
    Ok(Some(action))
}

/// All that it takes to find an action again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Chosen {
    uri: Url,
    range: Range,
    title: String,
    /// A fingerprint of the text in which `range` was meant.
    text: String,
}

impl Chosen {
    pub(crate) fn from_json(data: Option<Value>) -> jsonrpc::Result<Chosen> {
        serde_json::from_value(data.unwrap_or_default()).map_err(|_| {
            jsonrpc::Error::invalid_params("this is no action that the server has offered")
        })
    }
}

impl Question for Chosen {
    type Reply = Result<WorkspaceEdit, Refusal>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        if self.text != fingerprint(view) {
            return Ok(Err("The file has changed since that action was offered.".to_owned()));
        }
        let range = view.text.offsets(self.range);
        let change = view.snapshot.resolve_action(&view.source, range, &self.title)?;
        Ok(change.and_then(|it| {
            edit(view, &self.uri, it).ok_or_else(|| "That file cannot be edited.".to_owned())
        }))
    }
}

fn fingerprint(view: &View) -> String {
    format!("{:x}", FxBuildHasher.hash_one(view.text.source()))
}

fn edit(view: &View, document: &Url, change: Change) -> Option<WorkspaceEdit> {
    let (file, edits) = match change {
        Change::Create(_) if !view.abilities.creates_files => return None,
        Change::Create(file) => return creation(file),
        Change::Edit(file, edits) => (file, edits),
    };
    if view.snapshot.path(file) == view.source.path {
        let edits = edits.iter().map(|it| view.text_edit(it)).collect();
        return Some(WorkspaceEdit::new([(document.clone(), edits)].into()));
    }
    super::rename::convert(view, vec![ide::FileEdit { file, edits }]).ok()
}

/// It fails if the file has appeared meanwhile.
fn creation(NewFile { path, text }: NewFile) -> Option<WorkspaceEdit> {
    let uri = uri::from_path(&path)?;
    let create = CreateFile { uri: uri.clone(), options: None, annotation_id: None };
    let fill = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
        edits: vec![OneOf::Left(TextEdit::new(Range::default(), text))],
    };
    let operations = vec![
        DocumentChangeOperation::Op(ResourceOp::Create(create)),
        DocumentChangeOperation::Edit(fill),
    ];
    let document_changes = Some(DocumentChanges::Operations(operations));
    Some(WorkspaceEdit { document_changes, ..WorkspaceEdit::default() })
}
