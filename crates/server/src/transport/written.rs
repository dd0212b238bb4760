//! A way past tower-lsp for a large result.
//!
//! tower-lsp turns each result into a tree of JSON values, and only then into text. For a screen of
//! hints that costs as much as to work them out. So their handler writes the text itself, leaves it
//! here, and gives tower-lsp a null.

use std::cell::Cell;

use serde::Serialize;
use serde_json::value::RawValue;
use tower_lsp::jsonrpc::{Id, Response};

tokio::task_local! {
    static RESULT: Cell<Option<Box<RawValue>>>;
}

/// Makes `result` that of the request being handled, if that succeeds.
pub(crate) fn leave(result: Box<RawValue>) {
    RESULT.with(|it| it.set(Some(result)));
}

/// The outcome of a handler, and the result that it left.
pub(super) async fn collect<T>(handler: impl Future<Output = T>) -> (T, Option<Box<RawValue>>) {
    RESULT.scope(Cell::new(None), async { (handler.await, RESULT.with(Cell::take)) }).await
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Reply {
    Plain(Response),
    Written { jsonrpc: &'static str, id: Id, result: Box<RawValue> },
}

impl Reply {
    pub(super) fn new(response: Response, written: Option<Box<RawValue>>) -> Reply {
        match written.filter(|_| response.is_ok()) {
            Some(result) => Reply::Written { jsonrpc: "2.0", id: response.id().clone(), result },
            None => Reply::Plain(response),
        }
    }
}
