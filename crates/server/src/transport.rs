//! The loop between the byte streams and tower-lsp's service.
//!
//! It stands in for `tower_lsp::Server`, which ends on a bad frame, outlives `exit`, and lets
//! handlers overtake each other. Here every handler runs up to its first `await` before the next
//! message is read, and any number may be pending.

mod frames;
mod leniency;
mod log;
mod messages;
pub(crate) mod written;

use std::{
    future,
    io::{self, BufReader, Read, Write},
    panic::{self, AssertUnwindSafe},
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};

use futures_util::{FutureExt, SinkExt, StreamExt};
use ide::{Interrupted, Languages};
use tokio::runtime;
use tower_lsp::{
    LspService,
    jsonrpc::{Error, Id, Request, Response},
};
use tower_service::Service;

pub(crate) use self::frames::Output;
use self::{messages::Message, written::Reply};
use crate::{
    backend::Backend,
    capabilities::{Declared, downgrade},
    editor::Editor,
    session::{Session, internal_error},
};

/// How long the reader waits for work on the runtime. That work is stuck if the editor has stopped
/// reading, and an editor may stop reading until we do.
const PATIENCE: Duration = Duration::from_millis(500);

/// Serves one editor until it says `exit`, closes `input` or dies. Returns whether it said
/// `shutdown` first. The caller should then end the process, which ends the server's threads.
pub fn serve(
    languages: Languages,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> io::Result<bool> {
    let runtime = runtime::Builder::new_current_thread().enable_time().build()?;
    let (handle, output) = (runtime.handle().clone(), Output::new(output));
    thread::Builder::new()
        .name("runtime".into())
        .spawn(move || runtime.block_on(future::pending::<()>()))?;

    let (end, ended) = mpsc::channel();
    let service = LspService::build(|client| {
        let editor = Editor::new(client, output.clone(), handle.clone());
        Backend::new(Session::new(languages, editor), end.clone())
    });
    let (service, socket) = service
        .custom_method("hindsight/hoverRange", Backend::hover_range)
        .custom_method("hindsight/explain", Backend::explain)
        .custom_method("hindsight/counterpart", Backend::counterpart)
        .custom_method("hindsight/searchByType", Backend::search_by_type)
        .custom_method("hindsight/setup", Backend::setup)
        .finish();
    let session = service.inner().session.clone();
    session.start()?;

    let (mut requests, mut responses) = socket.split();
    let to_editor = output.clone();
    handle.spawn(async move {
        while let Some(request) = requests.next().await {
            tracing::debug!(method = request.method(), "sent");
            to_editor.send(&request);
        }
    });

    let input = Input { stream: input, session: session.clone() };
    ide::spawn("reader", move || {
        let (pending, none_pending) = mpsc::channel();
        let mut reader = Reader { service, output, runtime: handle, pending };
        let mut input = BufReader::with_capacity(1 << 16, input);
        while let Some(body) = frames::read(&mut input) {
            match messages::parse(&body) {
                Message::Request(request) if request.method() == "exit" => break,
                Message::Request(request) => reader.call(request),
                Message::Refused(response) => {
                    tracing::warn!(bytes = body.len(), "refused a frame that is not JSON-RPC");
                    reader.answer(future::ready(Some(Reply { response, written: None })));
                }
                Message::Response(response) => {
                    _ = responses.send(response).now_or_never();
                    reader.settle();
                }
            }
        }
        drop(reader);
        _ = none_pending.recv_timeout(PATIENCE);
        _ = end.send(());
    })?;
    _ = ended.recv();
    Ok(session.is_shut_down())
}

/// Commits edits only when all that has arrived is handled, so a burst of them is checked once.
struct Input<R> {
    stream: R,
    session: Arc<Session>,
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.session.change(|state| state.commit_soon());
        self.stream.read(buffer)
    }
}

struct Reader {
    service: LspService<Backend>,
    output: Output,
    runtime: runtime::Handle,
    /// Each request that is yet to be answered holds a clone.
    pending: mpsc::Sender<()>,
}

impl Reader {
    fn call(&mut self, request: Request) {
        let (id, method) = (request.id().cloned(), request.method().to_owned());
        let (is_first, session) = (method == "initialize", self.service.inner().session.clone());
        let logged = log::Call::begin(&request);
        let call = panic::catch_unwind(AssertUnwindSafe(|| self.service.call(request)));
        let mut response = Box::pin(async move {
            let (outcome, written) = match call {
                Ok(call) => written::collect(AssertUnwindSafe(call).catch_unwind()).await,
                Err(panic) => (Err(panic), None),
            };
            let refuse = |error| id.map(|id: Id| Response::from_error(id, error));
            let response = match outcome {
                Ok(Ok(Some(response))) => Some(fit_to_editor(response, &method, &session)),
                // tower-lsp leaves unknown `$/` requests unanswered.
                Ok(_) => refuse(Error::method_not_found()),
                Err(panic) => refuse(internal_error(&Interrupted::from(panic))),
            };
            if let Some(call) = logged {
                call.end(response.as_ref());
            }
            response.map(|response| Reply { response, written })
        });
        match response.as_mut().now_or_never() {
            Some(None) => {}
            // Nothing may overtake this one.
            Some(Some(reply)) if is_first => reply.send(&self.output),
            Some(response) => self.answer(future::ready(response)),
            None => self.answer(response),
        }
    }

    /// Writes on the runtime, so that reading goes on while the editor is not listening.
    fn answer(&self, reply: impl Future<Output = Option<Reply>> + Send + 'static) {
        let (output, pending) = (self.output.clone(), self.pending.clone());
        self.runtime.spawn(async move {
            if let Some(reply) = reply.await {
                reply.send(&output);
            }
            drop(pending);
        });
    }

    /// Lets an answer from the editor, such as its settings, take effect before its next message.
    fn settle(&self) {
        let (done, is_done) = mpsc::channel();
        self.runtime.spawn(async move { done.send(()) });
        _ = is_done.recv_timeout(PATIENCE);
    }
}

fn fit_to_editor(response: Response, method: &str, session: &Session) -> Response {
    let (id, mut outcome) = response.into_parts();
    if let (Ok(result), Some(declared)) = (&mut outcome, session.declared.get()) {
        downgrade(method, result, Declared(declared));
    }
    Response::from_parts(id, outcome)
}
