//! What navigation, completion and the rest send, with a real language behind them. What they find
//! is tested by the pages under `tests/`.

use std::{
    fs,
    process::{Child, Stdio},
};

use serde_json::{Value, json};
use testing::Editor;

use crate::Folder;

const SHAPE: &str =
    "type t = Dot\n\n(** Makes <b>one</b>. *)\nlet make size () = ignore (size + 1); Dot\n";

/// A server with the built-in library, whose cache and `PATH` are in its own folder.
struct Session {
    folder: Folder,
    editor: Editor,
    server: Child,
    main: String,
}

impl Session {
    fn new(capabilities: Value, main: &str) -> Self {
        let folder = Folder::with(&[("shape.ml", SHAPE)]);
        let mut command = folder.command("lsp");
        command.env_clear().env("XDG_CACHE_HOME", folder.path(".cache"));
        command.env("PATH", folder.path(".bin")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let editor = Editor::new(server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let mut it = Session { folder, editor, server, main: String::new() };
        it.main = it.uri("main.ml");
        it.editor.initialize(json!({
        "capabilities": Editor::capabilities(capabilities),
        "rootUri": it.uri(""),
        "initializationOptions": { "ocaml.stdlib": "builtin" },
        }));
        it.editor.open(&it.main, "ocaml", main);
        it
    }

    fn uri(&self, name: &str) -> String {
        let path = self.folder.path(name).display().to_string().replace('\\', "/");
        format!(
            "file:///{}",
            path.trim_start_matches('/').replace(' ', "%20").replace('é', "%C3%A9")
        )
    }

    /// The whole response to a request about `main.ml`.
    fn reply(&mut self, method: &str, place: (u32, u32), more: Value) -> Value {
        let mut params = Editor::place(&self.main, place);
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        let group = if method.starts_with("hindsight/") { "" } else { "textDocument/" };
        let id = self.editor.ask(&format!("{group}{method}"), params);
        self.editor.response(id)
    }

    fn ask(&mut self, method: &str, place: (u32, u32), more: Value) -> Value {
        self.reply(method, place, more)["result"].take()
    }

    /// A line of a file that a URI within the session's folder names.
    fn line(&self, uri: &str, line: u64) -> String {
        let text = fs::read_to_string(self.folder.path(uri.strip_prefix(&self.uri("")).unwrap()));
        text.unwrap().lines().nth(line as usize).unwrap().to_owned()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

const MAIN: &str = "let pair = (\"😀\", Shape.make 1 ())\n";

#[test]
fn places_in_other_files_count_utf_16() {
    let mut it = Session::new(json!({}), MAIN);
    let make = json!({ "uri": it.uri("shape.ml"), "range": Editor::range((3, 4), (3, 8)) });
    let used = json!({ "uri": it.main, "range": Editor::range((0, 24), (0, 28)) });
    assert_eq!(it.ask("definition", (0, 24), json!({})), json!([make]));
    assert_eq!(it.ask("declaration", (0, 24), json!({})), json!([make]));
    let with = |definition| json!({ "context": { "includeDeclaration": definition } });
    assert_eq!(it.ask("references", (0, 24), with(true)), json!([used, make]));
    assert_eq!(it.ask("references", (0, 24), with(false)), json!([used]));
    assert_eq!(it.ask("documentHighlight", (0, 24), json!({}))[0]["range"], used["range"]);
    let found = it.editor.request("workspace/symbol", json!({ "query": "mk" }));
    assert_eq!(found, json!([{ "name": "make", "kind": 12, "location": make }]));

    let ty = json!({ "uri": it.uri("shape.ml"), "range": Editor::range((0, 5), (0, 6)) });
    assert_eq!(it.ask("typeDefinition", (0, 4), json!({})), json!([ty]));
    let parts = json!([{ "value": ": string * " }, { "value": "Shape.t", "location": ty }]);
    assert_eq!(it.editor.hints(&it.main)[0]["label"], parts);
}

#[test]
fn the_built_in_library_and_the_manual_can_be_opened() {
    let links =
        json!({ "textDocument": { "publishDiagnostics": { "codeDescriptionSupport": true } } });
    let mut it = Session::new(links, "let n = List.length 1");
    let link = it.editor.diagnostics(&it.main)[0]["codeDescription"]["href"].take();
    let (page, line) = link.as_str().unwrap().split_once("#L").unwrap();
    assert_eq!(it.line(page, line.parse::<u64>().unwrap() - 1), "## type-mismatch");

    let place = it.ask("definition", (0, 14), json!({}))[0].take();
    let (uri, line) =
        (place["uri"].as_str().unwrap(), place["range"]["start"]["line"].as_u64().unwrap());
    assert_eq!(it.line(uri, line), "val length : 'a list -> int");
}

#[test]
fn a_rename_sees_the_disk_as_it_is_and_a_refusal_says_why() {
    let mut it = Session::new(json!({}), MAIN);
    assert_eq!(it.ask("prepareRename", (0, 25), json!({})), Editor::range((0, 24), (0, 28)));
    it.folder.write("shape.ml", format!("\n{SHAPE}"));
    it.folder.write("[a](b).re", "Shape.make(1, ());");
    let changes = it.ask("rename", (0, 24), json!({ "newName": "new_" }))["changes"].take();
    let edit = |start, end| json!([{ "range": Editor::range(start, end), "newText": "new_" }]);
    assert_eq!(
        changes,
        json!({ &it.main: edit((0, 24), (0, 28)), it.uri("shape.ml"): edit((4, 4), (4, 8)) })
    );
    let warning = it.editor.expect("window/showMessage")["message"].take();
    assert_eq!(warning, "`make` also stands in [a] (b).re, which a rename leaves alone.");
    let refusal = it.reply("rename", (0, 24), json!({ "newName": "new" }))["error"].take();
    assert_eq!(refusal, json!({ "code": -32803, "message": "`new` is a keyword." }));
}

#[test]
fn completion_and_signature_help_keep_docs_as_text() {
    let markdown = json!({ "documentationFormat": ["markdown"], "parameterInformation": { "labelOffsetSupport": true } });
    let abilities = json!({ "completion": { "completionItem": markdown }, "signatureHelp": { "signatureInformation": markdown } });
    let mut it = Session::new(json!({ "textDocument": abilities }), MAIN);
    let docs = json!({ "kind": "markdown", "value": "Makes &lt;b>one&lt;/b>." });
    let expected = json!({
        "label": "make",
        "kind": 3,
        "detail": "int -> unit -> Shape.t",
        "documentation": docs,
        "preselect": true,
        "sortText": "0000",
        "textEdit": { "range": Editor::range((0, 24), (0, 26)), "newText": "make" },
    });
    assert_eq!(it.ask("completion", (0, 26), json!({}))["items"], json!([expected]));
    let expected = json!({
        "label": "make : int -> unit -> Shape.t",
        "documentation": docs,
        "parameters": [{ "label": [7, 10] }, { "label": [14, 18] }],
        "activeParameter": 1,
    });
    assert_eq!(it.ask("signatureHelp", (0, 31), json!({}))["signatures"], json!([expected]));
}

#[test]
fn tokens_outline_folds_and_selections() {
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut it = Session::new(nested, "module M = struct\n  let f x = x + 1\nend\n");
    let tokens = json!([0, 7, 1, 9, 1, 1, 6, 1, 2, 1, 0, 2, 1, 1, 1, 0, 4, 1, 1, 0]);
    assert_eq!(it.ask("semanticTokens/full", (0, 0), json!({}))["data"], tokens);
    assert_eq!(it.ask("documentSymbol", (0, 0), json!({}))[0]["children"][0]["name"], "f");
    assert_eq!(
        it.ask("foldingRange", (0, 0), json!({})),
        json!([{ "startLine": 0, "endLine": 1 }])
    );
    let sum = Editor::range((1, 12), (1, 17));
    let chain = it.ask("selectionRange", (0, 0), json!({ "positions": [sum["start"]] }));
    assert_eq!(chain[0]["parent"]["range"], sum);
    let hover =
        it.ask("hindsight/hoverRange", (0, 0), json!({ "range": Editor::range((1, 11), (2, 0)) }));
    assert_eq!(
        (&hover["range"], &hover["contents"]["value"]),
        (&sum, &json!("```ocaml\nint\n```"))
    );
}

#[test]
fn actions_are_of_the_kinds_asked_for() {
    let creates = json!({ "workspace": { "workspaceEdit": { "resourceOperations": ["create"] } } });
    let mut it = Session::new(creates, "let f b = match b with true -> 1");
    let mut kinds = |context: Value| {
        let params = json!({ "range": Editor::range((0, 6), (0, 12)), "context": context });
        let actions = it.ask("codeAction", (0, 0), params);
        actions
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["kind"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let at_cursor = "quickfix refactor.rewrite refactor.rewrite";
    assert_eq!(kinds(json!({ "diagnostics": [], "triggerKind": 2 })), at_cursor);
    assert_eq!(kinds(json!({ "diagnostics": [] })), format!("{at_cursor} source.writeInterface"));
    assert_eq!(kinds(json!({ "diagnostics": [], "only": ["source"] })), "source.writeInterface");
}

#[test]
fn a_costly_action_is_worked_out_when_it_is_chosen() {
    let creates = json!({ "resourceOperations": ["create"] });
    let write = |capabilities: Value| {
        let mut it = Session::new(capabilities, "let one = 1\n");
        let context = json!({ "diagnostics": [], "only": ["source.writeInterface"] });
        let params = json!({ "range": Editor::range((0, 0), (0, 0)), "context": context });
        let action = it.ask("codeAction", (0, 0), params)[0].take();
        (it, action)
    };
    let text = |edit: &Value| edit["documentChanges"][1]["edits"][0]["newText"].clone();

    let resolves = json!({ "dataSupport": true, "resolveSupport": { "properties": ["edit"] } });
    let (mut it, action) = write(json!({
        "workspace": { "workspaceEdit": creates },
        "textDocument": { "codeAction": resolves },
    }));
    assert_eq!((&action["edit"], &action["command"]), (&Value::Null, &Value::Null));
    let resolved = it.editor.request("codeAction/resolve", action.clone());
    assert_eq!(text(&resolved["edit"]), "val one : int\n");
    it.editor.edit(&it.main, (0, 10), (0, 11), "2.");
    assert_eq!(it.editor.request("codeAction/resolve", action)["edit"], Value::Null);
    let told = it.editor.expect("window/showMessage");
    assert_eq!(told["message"], "The file has changed since that action was offered.");

    let (mut it, action) =
        write(json!({ "workspace": { "workspaceEdit": creates, "applyEdit": true } }));
    assert_eq!(action["edit"], Value::Null);
    it.editor.ask("workspace/executeCommand", action["command"].clone());
    assert_eq!(text(&it.editor.expect("workspace/applyEdit")["edit"]), "val one : int\n");

    let (_, action) = write(json!({ "workspace": { "workspaceEdit": creates } }));
    assert_eq!(text(&action["edit"]), "val one : int\n");
}

#[test]
fn any_editor_can_search_by_type() {
    let mut it = Session::new(json!({}), "let n = 1\n");
    let found =
        it.ask("hindsight/searchByType", (0, 0), json!({ "query": "unit -> int -> Shape.t" }));
    assert_eq!(found["matches"][0]["name"], "Shape.make");
    assert_eq!(found["matches"][0]["location"]["uri"], it.uri("shape.ml"));
    let broken = it.ask("hindsight/searchByType", (0, 0), json!({ "query": "unit ->" }));
    assert_eq!(broken, json!({ "matches": [], "problem": "That is not a type." }));
    let symbols =
        it.editor.request("workspace/symbol", json!({ "query": "int -> unit -> Shape.t" }));
    assert_eq!(symbols[0]["name"], "Shape.make : int -> unit -> Shape.t");
}

#[test]
fn an_edit_of_the_interface_keeps_its_line_ends() {
    let mut it = Session::new(json!({}), "let one = 1\nlet two = 2\n");
    let interface = it.uri("main.mli");
    it.editor.open(&interface, "ocaml.interface", "val one : int\r\n");
    let context = json!({ "diagnostics": [], "only": ["source.updateInterface"] });
    let params = json!({ "range": Editor::range((0, 0), (0, 0)), "context": context });
    let edit = it.ask("codeAction", (0, 0), params)[0]["edit"].take();
    assert_eq!(edit["changes"][&interface][0]["newText"], "\r\n\r\nval two : int\r\n");
}

#[test]
fn any_editor_can_open_the_interface() {
    let shows = json!({ "window": { "showDocument": { "support": true } } });
    let mut it = Session::new(shows, "let one = 1\n");
    let interface = it.uri("main.mli");
    let missing = it.ask("hindsight/counterpart", (0, 0), json!({}));
    assert_eq!(missing, json!({ "uri": interface, "exists": false }));

    it.editor.open(&interface, "ocaml.interface", "val one : int\n");
    let context = json!({ "diagnostics": [], "only": ["source.openCounterpart"] });
    let params = json!({ "range": Editor::range((0, 0), (0, 0)), "context": context });
    let command = it.ask("codeAction", (0, 0), params)[0]["command"].take();
    assert_eq!(command["title"], "Open `main.mli`");
    it.editor.ask("workspace/executeCommand", command);
    assert_eq!(it.editor.expect("window/showDocument")["uri"], interface);
    let back = json!({ "textDocument": { "uri": interface } });
    assert_eq!(it.editor.request("hindsight/counterpart", back)["uri"], it.main);
}

#[test]
fn diagnostics_can_be_left_to_another_server() {
    let mut it = Session::new(json!({}), "let n = 1 + true");
    assert_eq!(it.editor.diagnostics(&it.main).len(), 1);
    let settings = json!({ "settings": { "hindsight": { "diagnostics": { "enable": false } } } });
    it.editor.notify("workspace/didChangeConfiguration", settings);
    assert!(it.editor.diagnostics(&it.main).is_empty());
}

#[test]
fn an_explanation_opens_as_a_page_whose_lines_end_in_places() {
    let can_show = json!({ "window": { "showDocument": { "support": true } } });
    let mut it = Session::new(can_show, "let f n =\n  (\"😀\", n + 1)\n");
    let mut actions = |trigger| {
        let context = json!({ "diagnostics": [], "only": ["explain"], "triggerKind": trigger });
        it.ask(
            "codeAction",
            (0, 6),
            json!({ "range": Editor::range((0, 6), (0, 6)), "context": context }),
        )
    };
    assert_eq!(actions(2), json!([]));
    let command = actions(1)[0]["command"].take();
    assert_eq!(command["title"], "Explain this type");
    it.editor.ask("workspace/executeCommand", command);
    let page = it.editor.wait(|it| it["method"] == "window/showDocument");
    let line = it.line(page["params"]["uri"].as_str().unwrap(), 2);
    assert!(line.starts_with("`n` is an `int` because it is passed to `+` on line 2 "), "{line}");
    assert!(line.ends_with("main.ml:2:10"), "{line}");

    let views = it.ask("hindsight/explain", (0, 6), json!({}));
    assert_eq!(views["reasons"][0]["range"], Editor::range((1, 9), (1, 10)));
    assert_eq!(views["tree"][1]["rule"], "Lambda");
    let unknown = it.editor.ask("workspace/executeCommand", json!({ "command": "other" }));
    assert_eq!(it.editor.response(unknown)["error"]["code"], -32602);
}

#[test]
fn the_setup_of_a_document_can_be_asked_for() {
    let setup = Session::new(json!({}), "let x = 1\n").ask("hindsight/setup", (0, 0), json!({}));
    assert!(setup["title"].as_str().unwrap().starts_with("OCaml "), "{setup}");
    let first = setup["findings"][0]["message"].as_str().unwrap();
    assert!(first.starts_with("the standard library is "), "{setup}");
}

#[test]
fn only_a_strict_check_fails_on_a_fatal_warning() {
    let project = |flags: &str| {
        let dune = format!("(executable (name a) (flags (:standard {flags})))");
        Folder::with(&[("dune-project", "(lang dune 3.0)"), ("dune", &dune), ("a.ml", "let a = 1")])
    };
    let (fatal, lenient) = (project(""), project("-warn-error -a"));
    assert_eq!((fatal.run("check .").status, fatal.run("check --strict .").status), (0, 1));
    assert!(fatal.run("check --format json .").stdout.contains(r#""fatal":true"#));
    let run = lenient.run("check --strict --format short .");
    assert_eq!(run.status, 0);
    assert!(run.stdout.contains("the value `a` is not used [warning 32]"), "{run:?}");
}
