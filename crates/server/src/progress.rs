//! A sign of life while a project loads. Work that ends soon shows nothing.

use std::{sync::Arc, time::Duration};

use base::FileSystem;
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
    pub(crate) fn start(editor: &Editor, disk: Arc<FileSystem>, serial: u64) -> Self {
        let (running, mut ended) = oneshot::channel();
        editor.spawn(|client| async move {
            if timeout(INTERVAL, &mut ended).await.is_ok() {
                return;
            }
            let token = ProgressToken::String(format!("hindsight/loading/{serial}"));
            let create = WorkDoneProgressCreateParams { token: token.clone() };
            if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            let send = |step| {
                let value = ProgressParamsValue::WorkDone(step);
                let params = ProgressParams { token: token.clone(), value };
                client.send_notification::<notification::Progress>(params)
            };
            let title = "Checking types".to_owned();
            send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, ..Default::default() }))
                .await;
            while timeout(INTERVAL, &mut ended).await.is_err() {
                let message = Some(format!("files and folders read: {}", disk.found()));
                let report = WorkDoneProgressReport { message, ..Default::default() };
                send(WorkDoneProgress::Report(report)).await;
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        });
        Progress { _running: running }
    }
}
