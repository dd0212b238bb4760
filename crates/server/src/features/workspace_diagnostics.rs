//! `workspace/diagnostic`: the diagnostics of the open files, and of the closed ones in scope.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use rustc_hash::FxHashMap;
use serde_json::json;
use tower_lsp::lsp_types::*;

use crate::{
    project::{self, Report},
    session::Session,
    state::State,
    uri,
};

/// The id of the last report that the editor has for each file, by canonical URI.
type Known = FxHashMap<Url, PreviousResultId>;

/// It is answered when the check is complete. An editor that takes partial results gets each as it
/// comes. Its later requests stay open, so that it hears of changes without asking every few seconds.
pub(crate) async fn pull(
    session: &Session,
    params: WorkspaceDiagnosticParams,
    was_answered: &AtomicBool,
) -> WorkspaceDiagnosticReport {
    let previous = params.previous_result_ids.into_iter();
    let mut known: Known = previous.map(|it| (uri::canonical(&it.uri), it)).collect();
    let token = params.partial_result_params.partial_result_token;
    let stays_open = token.is_some() && was_answered.load(Ordering::Relaxed);
    let mut news = session.news.subscribe();
    loop {
        let (is_over, items) = {
            let state = session.state();
            let is_complete = state.is_all_told() && project::is_current(&state);
            let is_over = is_complete && !stays_open || session.is_shut_down();
            let is_wanted = is_over || token.is_some();
            (is_over, if is_wanted { reports(&state, &mut known, is_complete) } else { Vec::new() })
        };
        was_answered.fetch_or(is_over, Ordering::Relaxed);
        match &token {
            Some(token) => stream(session, token, items),
            None if is_over => return WorkspaceDiagnosticReport { items },
            None => {}
        }
        if is_over || news.changed().await.is_err() {
            return WorkspaceDiagnosticReport::default();
        }
    }
}

fn stream(
    session: &Session,
    token: &ProgressToken,
    mut items: Vec<WorkspaceDocumentDiagnosticReport>,
) {
    items.retain(|it| matches!(it, WorkspaceDocumentDiagnosticReport::Full(_)));
    if !items.is_empty() {
        let params = json!({ "token": token, "value": { "items": items } });
        session.editor.notify("$/progress", params);
    }
}

/// Each file that has problems or had some. Only a complete check says that a file has none.
fn reports(
    state: &State,
    known: &mut Known,
    is_complete: bool,
) -> Vec<WorkspaceDocumentDiagnosticReport> {
    let mut current: FxHashMap<Url, (Report, Option<i64>)> = FxHashMap::default();
    if is_complete {
        let clean = |it: &PreviousResultId| Report::new(it.uri.clone(), Arc::default());
        current.extend(known.iter().map(|(key, it)| (key.clone(), (clean(it), None))));
    }
    let closed = state.project.reports.iter();
    current.extend(closed.map(|it| (uri::canonical(&it.uri), (it.clone(), None))));
    for (key, document) in &state.documents {
        let shown = document.shown.diagnostics.clone();
        if let Some(shown) = shown.filter(|it| !it.is_empty() || known.contains_key(key)) {
            let report = Report::new(document.uri.clone(), shown);
            current.insert(key.clone(), (report, Some(document.version.into())));
        }
    }
    let convert = |(key, (Report { uri, diagnostics, id }, version)): (Url, (Report, _))| {
        let old = known.insert(key, PreviousResultId { uri: uri.clone(), value: id.clone() });
        if old.is_some_and(|it| it.value == id) {
            let unchanged_document_diagnostic_report =
                UnchangedDocumentDiagnosticReport { result_id: id };
            return WorkspaceUnchangedDocumentDiagnosticReport {
                uri,
                version,
                unchanged_document_diagnostic_report,
            }
            .into();
        }
        let full_document_diagnostic_report =
            FullDocumentDiagnosticReport { result_id: Some(id), items: diagnostics.to_vec() };
        WorkspaceFullDocumentDiagnosticReport { uri, version, full_document_diagnostic_report }
            .into()
    };
    current.into_iter().map(convert).collect()
}
