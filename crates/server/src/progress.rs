//! A sign of life while a project is loaded or checked. Work that ends soon shows nothing.

use std::time::Duration;

use tokio::{sync::oneshot, time::timeout};
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
    request::WorkDoneProgressCreate,
};

use crate::editor::Editor;

const INTERVAL: Duration = Duration::from_millis(250);

/// Ends when dropped.
pub(crate) struct Progress {
    _running: oneshot::Sender<()>,
}

impl Progress {
    /// `report` says how far the work is: in words, and as a percentage if that is known.
    pub(crate) fn start(
        editor: &Editor,
        token: String,
        title: &'static str,
        report: impl Fn() -> (String, Option<u32>) + Send + 'static,
    ) -> Self {
        let (running, mut ended) = oneshot::channel();
        editor.spawn(|client| async move {
            if timeout(INTERVAL, &mut ended).await.is_ok() {
                return;
            }
            let token = ProgressToken::String(token);
            let create = WorkDoneProgressCreateParams { token: token.clone() };
            if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            let send = |step| {
                let value = ProgressParamsValue::WorkDone(step);
                let params = ProgressParams { token: token.clone(), value };
                client.send_notification::<notification::Progress>(params)
            };
            let (title, (message, percentage)) = (title.to_owned(), report());
            let message = Some(message);
            let begin = WorkDoneProgressBegin { title, message, percentage, cancellable: None };
            send(WorkDoneProgress::Begin(begin)).await;
            while timeout(INTERVAL, &mut ended).await.is_err() {
                let (message, percentage) = report();
                let report = WorkDoneProgressReport {
                    message: Some(message),
                    percentage,
                    cancellable: None,
                };
                send(WorkDoneProgress::Report(report)).await;
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        });
        Progress { _running: running }
    }
}
