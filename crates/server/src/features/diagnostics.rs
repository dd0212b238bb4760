//! `textDocument/diagnostic`, and the diagnostics that the checker pushes.

use std::sync::Arc;

use base::{Code, Severity};
use ide::{Answer, Source};
use serde_json::json;
use tower_lsp::{
    jsonrpc::{Error, ErrorCode, Result},
    lsp_types::{
        CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
        DiagnosticTag, DocumentDiagnosticParams, NumberOrString, Url,
        error_codes::SERVER_CANCELLED,
    },
};

use super::{Feature, Reach};
use crate::{
    document::Document,
    manual,
    session::Session,
    uri,
    view::{View, World},
};

impl Feature for DocumentDiagnosticParams {
    type Reply = Arc<[Diagnostic]>;
    type Kept = Arc<[Diagnostic]>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)> {
        diagnostics(view).map(|all| (all.clone(), all))
    }

    fn deliver(_: Self::Reply, found: Self::Kept, document: &mut Document) -> Self::Reply {
        document.show(found)
    }

    fn outdated() -> Error {
        let data = Some(json!({ "retriggerRequest": true }));
        Error { code: ErrorCode::ServerError(SERVER_CANCELLED), data, ..Error::content_modified() }
    }
}

/// An editor that cannot be told to ask again would never learn of what is held back. Its answer
/// waits for the pause instead.
pub(crate) async fn pull(
    session: &Arc<Session>,
    params: DocumentDiagnosticParams,
) -> Result<Vec<Diagnostic>> {
    let key = uri::canonical(&params.text_document.uri);
    let changed_at = || session.state().documents.get(&key).map(|it| it.changed_at);
    let asked_at = changed_at();
    loop {
        let hold = session.state().end_of_hold();
        let given = session.answer(params.clone()).await?.unwrap_or_default();
        let is_whole = {
            let state = session.state();
            let found = state.documents.get(&key).and_then(|it| it.shown.found.as_ref());
            state.abilities.refreshes_diagnostics || found.is_none_or(|it| it.len() == given.len())
        };
        if is_whole {
            let is_note = |it: &Diagnostic| it.severity == Some(DiagnosticSeverity::INFORMATION);
            let shown = given.iter().filter(|it| asked_at.is_some() || !is_note(it));
            return Ok(shown.cloned().collect());
        }
        if let Some(mut hold) = hold {
            _ = hold.changed().await;
        }
        if changed_at() != asked_at {
            return Err(<DocumentDiagnosticParams as Feature>::outdated());
        }
    }
}

pub(crate) fn of_closed_file(world: World, source: &Source) -> Answer<Arc<[Diagnostic]>> {
    if !world.config.diagnostics {
        return Ok(Arc::default());
    }
    let problems = world.snapshot.problems(source)?;
    // Most files have none, and need no index of their lines.
    if problems.is_empty() {
        return Ok(Arc::default());
    }
    Ok(convert(&world.view(source.clone()), problems).collect())
}

pub(crate) fn diagnostics(view: &View) -> Answer<Arc<[Diagnostic]>> {
    if !view.config.diagnostics {
        return Ok(Arc::default());
    }
    Ok(convert(view, view.snapshot.diagnostics(&view.source)?).collect())
}

pub(super) fn convert(view: &View, all: Vec<base::Diagnostic>) -> impl Iterator<Item = Diagnostic> {
    let mut locate = view.locator();
    all.into_iter().map(move |diagnostic| {
        let related = diagnostic.related.into_iter().filter_map(|it| {
            Some(DiagnosticRelatedInformation {
                location: locate(it.location)?,
                message: it.message,
            })
        });
        let related: Vec<_> = related.collect();
        let tag = match diagnostic.code {
            Code::Deprecated => Some(DiagnosticTag::DEPRECATED),
            code => code.is_dead_code().then_some(DiagnosticTag::UNNECESSARY),
        };
        let entry = view.abilities.links_codes.then(|| manual::entry(diagnostic.code)).flatten();
        Diagnostic {
            code_description: entry.map(|href| CodeDescription { href }),
            range: view.text.range(diagnostic.range),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Information => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some("hindsight".to_owned()),
            message: diagnostic.message,
            related_information: Some(related)
                .filter(|it| view.abilities.takes_related_places && !it.is_empty()),
            tags: tag.filter(|_| view.abilities.takes_diagnostic_tags).map(|it| vec![it]),
            ..Diagnostic::default()
        }
    })
}
