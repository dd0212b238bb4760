//! Editors that follow the protocol but are unlike VS Code: older, newer, or sparing.

use serde_json::{Value, json};
use testing::Editor;

use crate::machine::{APP, MAIN, Machine, SIDE, Server};

const SHAPES: &str = "\
(** A shape. *)
type shape = Dot | Line
let old = 1 [@@deprecated \"\"]
let size shape = match shape with Dot -> 0
let unused x = let y = 1 in size x
let wrong : shape = 1
";

/// Has `SHAPES` open.
fn serve(machine: &Machine, capabilities: Value) -> (Server, String) {
    let uri = machine.uri("shapes.ml");
    let mut server = machine.initialize(json!({ "capabilities": capabilities }));
    server.open(&uri, "ocaml", SHAPES);
    (server, uri)
}

fn ask(server: &mut Server, method: &str, uri: &str, place: (u32, u32)) -> Value {
    let mut params = Editor::place(uri, place);
    params["range"] = Editor::range(place, place);
    params["context"] = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false });
    server.request(&format!("textDocument/{method}"), params)
}

fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    let mut items = list.as_array().unwrap().iter();
    let found = items.find(|it| it["label"] == name || it["name"] == name);
    found.unwrap_or_else(|| panic!("no `{name}` in {list}"))
}

#[test]
fn a_file_need_not_be_open() {
    let machine = Machine::with(APP);
    let (main, mut server) = (machine.uri("app/bin/main.ml"), machine.serve(Value::Null));
    assert!(server.hover(&main, SIDE).to_string().contains("side : int"));
    let definition = ask(&mut server, "definition", &main, SIDE);
    assert_eq!(machine.name(definition[0]["uri"].as_str().unwrap()), "app/lib/square.ml");
    assert_eq!(ask(&mut server, "references", &main, SIDE).as_array().unwrap().len(), 2);
    let square = machine.uri("app/lib/square.ml");
    assert_eq!(ask(&mut server, "documentSymbol", &square, (0, 0))[0]["name"], "side");
    assert_eq!(ask(&mut server, "diagnostic", &main, (0, 0))["items"], json!([]));

    machine.folder.write("app/bin/main.ml", MAIN.replace("print_int", "print_string"));
    let report = ask(&mut server, "diagnostic", &main, (0, 0));
    assert_eq!(report["items"][0]["code"], "type-mismatch");
    server.open(&square, "ocaml", "let side = \"unsaved\"");
    assert_eq!(ask(&mut server, "diagnostic", &main, (0, 0))["items"], json!([]));

    machine.folder.write("app/other.v", "1");
    for name in ["app/absent.ml", "app/dune-project", "app/other.v", "app/lib"] {
        assert_eq!(server.hover(&machine.uri(name), (0, 0)), Value::Null);
    }
}

#[test]
fn values_from_a_later_protocol_are_passed_over() {
    let machine = Machine::with(APP);
    let mut server = machine.initialize(json!({
        "processId": -1,
        "trace": "compact",
        "clientInfo": { "version": 3 },
        "rootUri": "",
        "workspaceFolders": [{ "uri": "not a URI", "name": "" }, { "uri": machine.uri("app"), "name": "" }],
        "capabilities": {
            "general": { "positionEncodings": ["utf-7", "utf-8"], "markdown": {} },
            "workspace": { "workspaceEdit": { "resourceOperations": ["copy", "create"], "failureHandling": "retry" } },
            "textDocument": {
                "hover": { "contentFormat": ["html", "markdown"] },
                "foldingRange": { "foldingRangeKind": { "valueSet": ["block"] } },
                "semanticTokens": { "requests": [] },
                "rename": true,
            },
        },
    }));
    assert_eq!(server.capabilities["positionEncoding"], "utf-8");
    let main = machine.uri("app/bin/main.ml");
    assert_eq!(server.hover(&main, SIDE)["contents"]["kind"], "markdown");
    named(&server.request("workspace/symbol", json!({ "query": "side" })), "side");

    let (document, range) = (json!({ "uri": main }), Editor::range(SIDE, SIDE));
    let foreign = json!({ "range": range, "message": "", "codeDescription": { "href": "" } });
    let context = json!({ "diagnostics": [foreign], "triggerKind": 9, "only": ["later"] });
    let params = json!({ "textDocument": document, "range": range, "context": context });
    assert_eq!(server.request("textDocument/codeAction", params), json!([]));
    let params = json!({ "textDocument": document, "options": { "tabSize": 2, "ratio": 0.5 } });
    assert_eq!(server.request("textDocument/formatting", params), Value::Null);
}

#[test]
fn the_root_path_counts_unless_there_is_a_root_uri() {
    let machine =
        Machine::with(&[("old/a.ml", "let from_path = 1"), ("new/a.ml", "let from_uri = 1")]);
    for (uri, name) in [(Value::Null, "from_path"), (machine.uri("new").into(), "from_uri")] {
        let params =
            json!({ "capabilities": {}, "rootPath": machine.folder.path("old"), "rootUri": uri });
        let found =
            machine.initialize(params).request("workspace/symbol", json!({ "query": "from" }));
        assert_eq!((&found[0]["name"], &found[1]), (&json!(name), &Value::Null));
    }
}

#[test]
fn an_editor_that_declares_nothing_gets_the_first_protocol() {
    let machine = Machine::with(&[]);
    let (mut server, uri) = serve(&machine, json!({}));
    assert_eq!(server.capabilities["renameProvider"], true);
    assert_eq!(server.capabilities["codeActionProvider"], true);

    let diagnostics = json!(server.diagnostics(&uri)).to_string();
    for field in ["relatedInformation", "tags", "codeDescription"] {
        assert!(!diagnostics.contains(field), "{diagnostics}");
    }
    let hover = server.hover(&uri, (1, 6))["contents"].take();
    assert!(hover["kind"] == "plaintext" && !hover.to_string().contains("```"), "{hover}");
    let symbols = ask(&mut server, "documentSymbol", &uri, (0, 0));
    assert_eq!(named(&symbols, "shape")["kind"], 5);
    let symbols = server.request("workspace/symbol", json!({ "query": "shape" }));
    assert_eq!(named(&symbols, "shape")["kind"], 5);

    let items = ask(&mut server, "completion", &uri, (4, 33))["items"].take();
    assert_eq!(named(&items, "Dot")["kind"], 4);
    for item in items.as_array().unwrap() {
        assert!(item["kind"].as_u64().unwrap() <= 18, "{item}");
        assert!(!item["documentation"].is_object(), "{item}");
        assert!(
            ["tags", "deprecated", "preselect"].iter().all(|it| item.get(it).is_none()),
            "{item}"
        );
    }
    let help = ask(&mut server, "signatureHelp", &uri, (4, 33));
    assert_eq!(
        (&help["activeParameter"], help["signatures"][0].get("activeParameter")),
        (&json!(0), None)
    );
    assert_eq!(ask(&mut server, "codeAction", &uri, (3, 18)), json!([]));

    let explain =
        json!({ "command": "hindsight.explain", "arguments": [Editor::place(&uri, (1, 6))] });
    let id = server.ask("workspace/executeCommand", explain);
    assert_eq!(server.response(id)["error"]["code"], -32803);
    assert!(server.unclaimed.iter().all(|it| it.get("id").is_none()), "{:?}", server.unclaimed);
}

#[test]
fn an_editor_gets_what_it_declares() {
    let machine = Machine::with(&[]);
    let (mut server, uri) = serve(&machine, Editor::capabilities(json!({})));
    assert_eq!(server.capabilities["renameProvider"]["prepareProvider"], true);
    let diagnostics = json!(server.diagnostics(&uri)).to_string();
    assert!(
        diagnostics.contains("relatedInformation") && diagnostics.contains("tags"),
        "{diagnostics}"
    );
    assert_eq!(named(&ask(&mut server, "documentSymbol", &uri, (0, 0)), "shape")["kind"], 23);
    assert_eq!(named(&ask(&mut server, "completion", &uri, (4, 33))["items"], "Dot")["kind"], 20);
    assert_eq!(ask(&mut server, "codeAction", &uri, (3, 18))[0]["kind"], "quickfix");
}

#[test]
fn a_kind_of_action_covers_those_below_it() {
    let machine = Machine::with(&[]);
    let (mut server, uri) = serve(&machine, Editor::capabilities(json!({})));
    for (only, is_covered) in
        [("", true), ("refactor", true), ("refactor.re", false), ("quickfix.x", false)]
    {
        let (range, context) =
            (Editor::range((3, 5), (3, 18)), json!({ "diagnostics": [], "only": [only] }));
        let params = json!({ "textDocument": { "uri": uri }, "range": range, "context": context });
        assert_eq!(
            server.request("textDocument/codeAction", params) != json!([]),
            is_covered,
            "{only}"
        );
    }
}

#[test]
fn the_first_format_that_an_editor_lists_is_used() {
    let machine = Machine::with(&[]);
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let (mut server, uri) =
            serve(&machine, json!({ "textDocument": { "hover": { "contentFormat": formats } } }));
        assert_eq!(server.hover(&uri, (1, 6))["contents"]["kind"], formats[0]);
    }
}

#[test]
fn without_literals_a_code_action_is_a_command_that_makes_its_edit() {
    let machine = Machine::with(&[]);
    let (mut server, uri) = serve(&machine, json!({ "workspace": { "applyEdit": true } }));
    server.change(&uri, json!([{ "text": SHAPES.replace('\n', "\r\n") }]));
    let actions = ask(&mut server, "codeAction", &uri, (3, 18));
    let commands = server.capabilities["executeCommandProvider"]["commands"].take();
    for action in actions.as_array().unwrap() {
        assert!(commands.as_array().unwrap().contains(&action["command"]), "{action}");
    }
    server.request("workspace/executeCommand", actions[0].clone());
    let request = server.expect("workspace/applyEdit");
    assert_eq!(request["label"], actions[0]["title"]);
    let text = request["edit"]["changes"][&uri][0]["newText"].as_str().unwrap();
    assert!(text.contains("| Line ->") && !text.replace("\r\n", "").contains('\n'), "{text:?}");

    let id = server.ask("workspace/executeCommand", json!({ "command": actions[0]["command"] }));
    assert_eq!(server.response(id)["error"]["code"], -32602);
}
