//! A way past tower-lsp for a large result.
//!
//! tower-lsp turns each result into a tree of JSON values, and only then into text. For a screen of
//! hints that costs as much as to work them out. So their handler writes the text itself, leaves it
//! here, and gives tower-lsp a null.

use std::cell::Cell;

use tower_lsp::jsonrpc::Response;

use super::Output;

tokio::task_local! {
    static RESULT: Cell<Option<String>>;
}

/// Makes the JSON text `result` that of the request being handled, if that succeeds.
pub(crate) fn leave(result: String) {
    RESULT.with(|it| it.set(Some(result)));
}

/// The outcome of a handler, and the result that it left.
pub(super) async fn collect<T>(handler: impl Future<Output = T>) -> (T, Option<String>) {
    RESULT.scope(Cell::new(None), async { (handler.await, RESULT.with(Cell::take)) }).await
}

pub(super) struct Reply {
    pub(super) response: Response,
    pub(super) written: Option<String>,
}

impl Reply {
    pub(super) fn send(self, output: &Output) {
        match (self.written, serde_json::to_string(self.response.id())) {
            (Some(result), Ok(id)) if self.response.is_ok() => {
                output.send_text(&format!(r#"{{"jsonrpc":"2.0","result":{result},"id":{id}}}"#));
            }
            _ => output.send(&self.response),
        }
    }
}
