//! What we say to the editor unasked. Nothing here waits for its answer: a handler that did could
//! deadlock, so each request is a task of its own on the runtime.

use serde::Serialize;
use tokio::runtime;
use tower_lsp::{
    Client,
    lsp_types::{Diagnostic, MessageType, Url},
};

use crate::{capabilities::Abilities, transport::Output};

pub(crate) struct Editor {
    client: Client,
    output: Output,
    runtime: runtime::Handle,
}

/// What the editor shows that is no longer true.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stale {
    pub(crate) diagnostics: bool,
    pub(crate) hints: bool,
    pub(crate) lenses: bool,
}

impl Editor {
    pub(crate) fn new(client: Client, output: Output, runtime: runtime::Handle) -> Self {
        Editor { client, output, runtime }
    }

    pub(crate) fn spawn<F>(&self, task: impl FnOnce(Client) -> F)
    where
        F: Future<Output: Send> + Send + 'static,
    {
        self.runtime.spawn(task(self.client.clone()));
    }

    pub(crate) fn warn(&self, message: String) {
        let message = inert(&message);
        self.spawn(
            |client| async move { client.show_message(MessageType::WARNING, message).await },
        );
    }

    pub(crate) fn refresh(&self, stale: Stale, can: &Abilities) {
        if stale.diagnostics && can.pulls_diagnostics && can.refreshes_diagnostics {
            self.spawn(|client| async move { client.workspace_diagnostic_refresh().await });
        }
        if stale.hints && can.refreshes_hints {
            self.spawn(|client| async move { client.inlay_hint_refresh().await });
        }
        if stale.lenses && can.refreshes_lenses {
            self.spawn(|client| async move { client.code_lens_refresh().await });
        }
    }

    pub(crate) fn publish(&self, uri: &Url, version: Option<i32>, diagnostics: &[Diagnostic]) {
        #[derive(Serialize)]
        struct Params<'a> {
            uri: &'a Url,
            #[serde(skip_serializing_if = "Option::is_none")]
            version: Option<i32>,
            diagnostics: &'a [Diagnostic],
        }
        tracing::info!(%uri, version, diagnostics = diagnostics.len(), "published");
        self.notify("textDocument/publishDiagnostics", Params { uri, version, diagnostics });
    }

    /// Written by the calling thread, which keeps the order and saves waking another.
    pub(crate) fn notify(&self, method: &str, params: impl Serialize) {
        #[derive(Serialize)]
        struct Notification<'a, P> {
            jsonrpc: &'a str,
            method: &'a str,
            params: P,
        }
        self.output.send(&Notification { jsonrpc: "2.0", method, params });
    }
}

/// VS Code shows `[text](target)` in a message as a link, even one that runs a command.
pub(crate) fn inert(message: &str) -> String {
    ide::printable(message).replace("](", "] (")
}
