//! An LSP client for tests, in raw JSON so that it can also misbehave.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::{Value, json};

/// Only there so that a test fails rather than hangs.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    to_server: Box<dyn Write + Send>,
    inbox: Receiver<Value>,
    /// What the server sent that no test has waited for, in order.
    pub unclaimed: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    versions: HashMap<String, i64>,
    last_id: i64,
}

impl Editor {
    pub fn new(
        to_server: impl Write + Send + 'static,
        from_server: impl Read + Send + 'static,
    ) -> Self {
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            let mut stream = BufReader::new(from_server);
            while read_frame(&mut stream).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        Editor {
            to_server: Box::new(to_server),
            inbox,
            unclaimed: Vec::new(),
            settings: Value::Null,
            versions: HashMap::new(),
            last_id: 0,
        }
    }

    /// Those of an editor that can show any answer, with `more` laid over them.
    pub fn capabilities(more: Value) -> Value {
        let (kinds, tags) =
            (json!({ "valueSet": Vec::from_iter(1..=26) }), json!({ "valueSet": [1, 2] }));
        let literals = json!({ "codeActionKind": { "valueSet": [] } });
        let mut all = json!({
            "textDocument": {
                "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
                "completion": {
                    "completionItem": { "preselectSupport": true, "tagSupport": tags },
                    "completionItemKind": kinds,
                },
                "documentSymbol": { "symbolKind": kinds },
                "hover": { "contentFormat": ["markdown"] },
                "publishDiagnostics": { "relatedInformation": true, "tagSupport": tags },
                "rename": { "prepareSupport": true },
                "signatureHelp": { "signatureInformation": { "activeParameterSupport": true } },
            },
            "workspace": { "symbol": { "symbolKind": kinds } },
        });
        lay_over(&mut all, more);
        all
    }

    /// Returns the server's capabilities.
    pub fn initialize(&mut self, params: Value) -> Value {
        let mut result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result["capabilities"].take()
    }

    pub fn open(&mut self, uri: &str, language_id: &str, text: &str) {
        self.versions.insert(uri.to_owned(), 1);
        let document = json!({ "uri": uri, "languageId": language_id, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the text between two places, each a line and a column.
    pub fn edit(&mut self, uri: &str, start: (u32, u32), end: (u32, u32), text: &str) {
        self.change(uri, json!([{ "range": Editor::range(start, end), "text": text }]));
    }

    pub fn change(&mut self, uri: &str, changes: Value) {
        let version = self.versions.entry(uri.to_owned()).or_default();
        *version += 1;
        let document = json!({ "uri": uri, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    pub fn close(&mut self, uri: &str) {
        self.versions.remove(uri);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    }

    /// The next diagnostics that are published for the document's present version.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let version = json!(self.versions.get(uri));
        let message =
            self.wait(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().expect("a list of diagnostics").clone()
    }

    /// The messages of [`Editor::diagnostics`].
    pub fn problems(&mut self, uri: &str) -> Vec<String> {
        let message = |it: &Value| it["message"].as_str().expect("a message").to_owned();
        self.diagnostics(uri).iter().map(message).collect()
    }

    pub fn hover(&mut self, uri: &str, place: (u32, u32)) -> Value {
        self.request("textDocument/hover", Editor::place(uri, place))
    }

    pub fn hints(&mut self, uri: &str) -> Vec<Value> {
        let range = Editor::range((0, 0), (1 << 30, 0));
        let params = json!({ "textDocument": { "uri": uri }, "range": range });
        let hints = self.request("textDocument/inlayHint", params);
        hints.as_array().cloned().unwrap_or_default()
    }

    pub fn lenses(&mut self, uri: &str) -> Value {
        self.request("textDocument/codeLens", json!({ "textDocument": { "uri": uri } }))
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("result").is_some(), "{method} failed: {response}");
        response["result"].take()
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait(|it| it["id"] == id && it.get("method").is_none())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn send_frame(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.to_server.write_all(bytes).expect("the server should be reading");
    }

    /// The parameters of the server's next request or notification of this method.
    pub fn expect(&mut self, method: &str) -> Value {
        self.wait(|it| it["method"] == method)["params"].take()
    }

    /// Claims the first message that is `wanted`. The server's requests are answered on the way.
    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unclaimed.iter().position(&wanted) {
            return self.unclaimed.remove(index);
        }
        loop {
            let message = self.inbox.recv_timeout(PATIENCE).unwrap_or_else(|error| {
                panic!("{error}; the server last said {:#?}", self.unclaimed.last())
            });
            if let (Some(id), Some(method)) = (message.get("id"), message.get("method")) {
                let result = (method == "workspace/configuration").then_some([&self.settings]);
                self.send(json!({ "id": id, "result": result }));
            }
            if wanted(&message) {
                return message;
            }
            self.unclaimed.push(message);
        }
    }

    pub fn place(uri: &str, (line, character): (u32, u32)) -> Value {
        json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } })
    }

    pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
        let position = |(line, character)| json!({ "line": line, "character": character });
        json!({ "start": position(start), "end": position(end) })
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_frame(message.to_string().as_bytes());
    }
}

fn lay_over(under: &mut Value, over: Value) {
    match over {
        Value::Object(fields) if under.is_object() => {
            fields.into_iter().for_each(|(name, value)| lay_over(&mut under[name], value));
        }
        _ => *under = over,
    }
}

fn read_frame(stream: &mut impl BufRead) -> Option<Value> {
    let mut lines = stream.by_ref().lines();
    let header = lines.next()?.ok()?;
    let length = header.strip_prefix("Content-Length: ").and_then(|it| it.parse().ok());
    let mut body = vec![0; length.expect("nothing but frames on the server's output")];
    lines.next()?.ok()?;
    stream.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).expect("JSON from the server"))
}
