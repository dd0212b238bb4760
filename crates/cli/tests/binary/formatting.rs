//! Which formatter runs, and what comes of it. Scripts stand in for `ocamlformat` and `sail`.

use std::{env::consts::EXE_SUFFIX, fs};

use serde_json::{Value, json};
use testing::Editor;

use crate::machine::{Machine, Server};

const TEXT: &str = "let a = 1\nlet  b = 2\n";

fn project() -> Machine {
    Machine::with(&[("app/.ocamlformat", ""), ("app/dune-project", "(lang dune 3.0)")])
}

/// A formatter that prints `word`.
fn install(machine: &Machine, folder: &str, word: &str) {
    let script = format!("echo {word}");
    machine.install(&format!("{folder}/ocamlformat"), &script, &script);
}

/// The edits, or the message of the refusal.
fn format(server: &mut Server, uri: &str, text: &str) -> Value {
    server.open(uri, "", text);
    let params = json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 2, "insertSpaces": true } });
    let id = server.ask("textDocument/formatting", params);
    let reply = server.response(id);
    reply.pointer("/error/message").unwrap_or(&reply["result"]).clone()
}

/// What the formatter printed, or the message of the refusal.
fn outcome(machine: &Machine, server: &mut Server) -> String {
    let reply = format(server, &machine.uri("app/a.ml"), TEXT);
    reply.as_str().or(reply[0]["newText"].as_str()).expect("an edit or a refusal").trim().to_owned()
}

#[track_caller]
fn assert_untrusted(machine: &Machine, server: &mut Server) {
    let outcome = outcome(machine, server);
    assert!(outcome.starts_with("The workspace is not trusted"), "{outcome}");
}

#[test]
fn ocaml_is_formatted_only_where_the_project_asks_for_it() {
    let machine = project();
    install(&machine, "tools", "formatted");
    let mut server = machine.serve(Value::Null);
    assert_eq!(format(&mut server, &machine.uri("other/a.ml"), TEXT), Value::Null);
    assert_eq!(outcome(&machine, &mut server), "formatted");
}

#[test]
fn the_projects_switch_comes_first_then_the_path_then_the_users_switch() {
    let machine = project();
    machine.folder.write("home/.opam/config", "switch: \"default\"");
    let mut server = machine.serve(json!({ "workspaceTrusted": true }));
    assert!(outcome(&machine, &mut server).ends_with("Run `opam install ocamlformat`."));
    for (folder, word) in [
        ("home/.opam/default/bin", "default"),
        ("more tools", "second"),
        ("tools", "first"),
        ("app/_opam/bin", "local"),
    ] {
        install(&machine, folder, word);
        assert_eq!(outcome(&machine, &mut server), word);
    }
}

#[test]
fn a_program_in_the_workspace_runs_only_with_trust() {
    for folder in ["app/_opam/bin", "app/scripts"] {
        let machine = project().path(&["app/scripts", "tools"]);
        install(&machine, folder, "inside");
        let [app, other] = ["app", "ap"].map(|it| machine.folder.path(it));
        for options in [json!({ "workspaceTrusted": true }), json!({ "trustedFolders": [app] })] {
            assert_eq!(outcome(&machine, &mut machine.serve(options)), "inside");
        }
        for options in [
            Value::Null,
            json!({ "workspaceTrusted": false }),
            json!({ "workspaceTrusted": "false", "trustedFolders": [other, "", ".", 1] }),
        ] {
            assert_untrusted(&machine, &mut machine.serve(options));
        }
        let options = json!({ "workspaceTrusted": true });
        let no_folder = json!({ "capabilities": {}, "initializationOptions": options });
        assert_untrusted(&machine, &mut machine.initialize(no_folder));

        install(&machine, "tools", "outside");
        assert_eq!(outcome(&machine, &mut machine.serve(Value::Null)), "outside");
    }
}

#[test]
fn a_setting_cannot_grant_trust() {
    let machine = project();
    install(&machine, "app/_opam/bin", "inside");
    let mut server = machine.serve(Value::Null);
    let ours = json!({ "workspaceTrusted": true, "trustedFolders": [machine.folder.path("app")] });
    server.notify("workspace/didChangeConfiguration", json!({ "settings": { "hindsight": ours } }));
    assert_untrusted(&machine, &mut server);
}

#[test]
fn a_project_may_choose_among_the_users_switches_only() {
    let machine = project();
    install(&machine, "home/.opam/course/bin", "course");
    install(&machine, "download/_opam/bin", "download");
    let choose = |switch: &str| {
        let workspace = format!("(lang dune 3.0) (context (opam (switch {switch})))");
        machine.folder.write("app/dune-workspace", workspace);
        machine.serve(Value::Null)
    };
    machine.folder.write("home/.opam/course/lib/README", "");
    machine.folder.write("download/_opam/lib/README", "");
    assert_eq!(outcome(&machine, &mut choose("course")), "course");
    assert_untrusted(&machine, &mut choose("../download"));
    assert_untrusted(&machine, &mut choose("course/../../../download/_opam"));
}

#[cfg(unix)]
#[test]
fn a_link_does_not_carry_a_program_out_of_the_workspace() {
    let machine = project();
    install(&machine, "app/scripts", "inside");
    machine.link("tools", "app/scripts");
    machine.link("more tools/ocamlformat", "app/scripts/ocamlformat");
    assert_untrusted(&machine, &mut machine.serve(Value::Null));
}

#[cfg(unix)]
#[test]
fn the_solver_needs_trust_too() {
    let machine = Machine::with(&[]).path(&["app/venv/bin"]);
    let ran = machine.folder.path("ran");
    machine.install("app/venv/bin/z3", &format!(": > '{}'", ran.display()), "");
    let text = "val f : forall 'n, 'n > 0. int('n) -> unit\nfunction f(_) = ()\nlet _ = f(1)\n\
                val g : forall 'm, 'm > 1. int('m) -> unit\nfunction g(m) = f(m)\n";
    for is_trusted in [false, true] {
        let options = json!({ "workspaceTrusted": is_trusted, "sail.solver": "audit" });
        let (uri, mut server) = (machine.uri("app/a.sail"), machine.serve(options));
        server.open(&uri, "sail", text);
        server.diagnostics(&uri);
        assert_eq!(ran.exists(), is_trusted);
    }
}

#[test]
fn a_native_program_gets_the_files_name() {
    let machine = project();
    let program = machine.folder.path(&format!("tools/ocamlformat{EXE_SUFFIX}"));
    fs::create_dir(machine.folder.path("tools")).unwrap();
    // Any program will do that says what it was given.
    fs::hard_link(env!("CARGO_BIN_EXE_hindsight"), &program)
        .or_else(|_| fs::copy(env!("CARGO_BIN_EXE_hindsight"), &program).map(drop))
        .unwrap();
    let outcome = outcome(&machine, &mut machine.serve(Value::Null));
    assert!(
        outcome.starts_with("`ocamlformat` failed: error: unexpected argument '--name"),
        "{outcome}"
    );
}

#[test]
fn a_formatter_that_fails_changes_nothing() {
    let machine = project();
    let mut server = machine.serve(Value::Null);
    machine.install(
        "tools/ocamlformat",
        "echo half; echo no >&2; exit 1",
        "echo half\necho no>&2\nexit 1",
    );
    assert_eq!(outcome(&machine, &mut server), "`ocamlformat` failed: no");
    machine.install("tools/ocamlformat", "true", "rem");
    assert_eq!(outcome(&machine, &mut server), "`ocamlformat` failed: it printed nothing");
}

#[cfg(unix)]
#[test]
fn the_formatter_reads_the_buffer_and_must_be_executable() {
    let machine = project();
    machine.folder.write("tools/ocamlformat", "Not a program.");
    let squeeze =
        r#"case "$1 $2" in --name=*/a.ml\ -) while read -r line; do echo $line; done; esac"#;
    machine.install("more tools/ocamlformat", squeeze, "");
    assert_eq!(outcome(&machine, &mut machine.serve(Value::Null)), "let b = 2");
}

#[test]
fn lines_keep_their_endings() {
    let machine = project();
    let script = "echo let a = 1\necho let b = 2";
    machine.install("tools/ocamlformat", script, script);
    let mut server = machine.serve(Value::Null);
    for end in ["\n", "\r\n"] {
        let edits = format(&mut server, &machine.uri("app/a.ml"), &TEXT.replace('\n', end));
        let range = Editor::range((1, 0), (2, 0));
        assert_eq!(edits, json!([{ "range": range, "newText": format!("let b = 2{end}") }]));
    }
}

#[test]
fn sail_formats_a_copy_of_the_buffer_if_it_is_installed() {
    let machine = Machine::with(&[("app/a.sail", "saved\n"), ("app/sail_config.json", "{}")]);
    machine.folder.write("home/.opam/config", "switch: \"default\"");
    let (uri, mut server) = (machine.uri("app/a.sail"), machine.serve(Value::Null));
    assert_eq!(format(&mut server, &uri, "unsaved\n"), Value::Null);

    machine.install(
        "home/.opam/default/bin/sail",
        r#"[ "$1" = -fmt ] && [ -e sail_config.json ] && echo more >> "$2""#,
        "if %1==-fmt if exist sail_config.json echo more>> %2",
    );
    let edits = format(&mut server, &uri, "unsaved\n");
    assert_eq!(edits, json!([{ "range": Editor::range((1, 0), (1, 0)), "newText": "more\n" }]));
    assert_eq!(machine.read("app/a.sail"), "saved\n");
}

#[cfg(unix)]
#[test]
fn sails_complaint_names_the_file_and_not_the_copy() {
    let machine = Machine::with(&[("app/a.sail", "")]);
    machine.install("tools/sail", r#"echo "$2:1: Syntax error" >&2; exit 1"#, "");
    let refusal = format(&mut machine.serve(Value::Null), &machine.uri("app/a.sail"), "let");
    let path = machine.folder.path("app/a.sail");
    assert_eq!(refusal, format!("`sail` failed: {}:1: Syntax error", path.display()));
}
