//! `diagnostics.scope: project` in the real languages. Incremental equals fresh: after any history,
//! what the editor shows is what a new server would publish, closed files included.

use std::{
    collections::BTreeMap,
    env, fs,
    process::{Child, Stdio},
};

use fastrand::Rng;
use serde_json::{Value, json};
use testing::{Editor, random_edit};

use crate::Folder;

type Files = &'static [(&'static str, &'static str)];

const OCAML: Files = &[
    ("lib/shape.mli", "type t\nval square : int -> t\nval area : t -> int\n"),
    (
        "lib/shape.ml",
        "type t = Square of int\nlet square n = Square n\nlet area (Square n) = n * n\n",
    ),
    ("lib/stock.ml", "let all = ref []\nlet add n = all := Shape.square n :: !all\n"),
    (
        "lib/total.ml",
        "open Shape\nlet sum () = List.fold_left (fun n s -> n + area s) 0 !Stock.all\n",
    ),
    ("bin/main.ml", "let () = Geo.Stock.add 2; print_int (Geo.Total.sum ())\n"),
    ("bin/dune", "(executable (name main) (libraries geo))\n"),
    ("lib/dune", "(library (name geo))\n"),
    ("dune-project", "(lang dune 3.0)\n"),
];

const SAIL: Files = &[
    ("a.sail", "default Order dec\nval width : unit -> int\nfunction width() = 8\n"),
    ("b.sail", "function size() -> int = width()\n"),
    ("c.sail", "function both() -> (int, int) = (size(), width())\n"),
    ("m.sail_project", "m { files a.sail, b.sail, c.sail }\n"),
];

const CAMPL: Files = &[
    ("Tools.mpl", "fun width =\n    -> 8\n"),
    ("main.mpl", "include Tools\n\nfun size =\n    -> Tools.width() + 1\n"),
];

const V: Files = &[
    ("tools.v", "let width = 8;\n"),
    ("main.v", "import \"tools\";\nlet size = width + 1;\nsize\n"),
];

/// A server, and the Problems panel of its editor.
struct Window<'a> {
    folder: &'a Folder,
    server: Child,
    editor: Editor,
    shown: BTreeMap<String, Value>,
}

impl<'a> Window<'a> {
    fn new(folder: &'a Folder) -> Self {
        let mut command = folder.command("lsp");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut editor = Editor::new(server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let watches = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
        editor.initialize(json!({
            "rootUri": uri(folder, ""),
            "capabilities": { "workspace": watches },
            "initializationOptions": { "diagnostics.scope": "project" },
        }));
        Window { folder, server, editor, shown: BTreeMap::new() }
    }

    fn open(&mut self, name: &str, text: &str) {
        let id = if name.ends_with(".v") { "v-functional" } else { "by extension" };
        self.editor.open(&uri(self.folder, name), id, text);
    }

    /// `None` deletes the file.
    fn write(&mut self, name: &str, text: Option<&str>) {
        match text {
            Some(text) => self.folder.write(name, text),
            None => _ = fs::remove_file(self.folder.path(name)),
        }
        let changes = json!([{ "uri": uri(self.folder, name), "type": 2 }]);
        self.editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    }

    /// All that was published and not withdrawn, once the check is complete. The answer to
    /// `workspace/diagnostic` says when that is.
    fn problems(&mut self) -> &BTreeMap<String, Value> {
        self.editor.request("workspace/diagnostic", json!({ "previousResultIds": [] }));
        for mut message in self.editor.unclaimed.drain(..) {
            if message["method"] == "textDocument/publishDiagnostics" {
                let uri = message["params"]["uri"].as_str().unwrap().to_owned();
                self.shown.insert(uri, message["params"]["diagnostics"].take());
            }
        }
        self.shown.retain(|_, it| *it != json!([]));
        &self.shown
    }

    fn files_with_problems(&mut self) -> Vec<String> {
        let root = uri(self.folder, "");
        self.problems()
            .keys()
            .map(|it| it[root.len()..].trim_start_matches('/').to_owned())
            .collect()
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn uri(folder: &Folder, name: &str) -> String {
    url::Url::from_file_path(folder.path(name)).unwrap().into()
}

/// Renames `name` in the first file, without saving.
fn broken_by_renaming(files: Files, name: &str) -> Vec<String> {
    let (folder, (first, text)) = (Folder::with(files), files[0]);
    let mut window = Window::new(&folder);
    window.open(first, text);
    assert_eq!(window.problems(), &BTreeMap::new());
    window.editor.change(&uri(&folder, first), json!([{ "text": text.replace(name, "other") }]));
    let broken = window.files_with_problems();
    window.editor.close(&uri(&folder, first));
    assert_eq!(window.problems(), &BTreeMap::new());
    broken
}

#[test]
fn an_unsaved_edit_shows_the_closed_files_that_it_breaks() {
    assert_eq!(broken_by_renaming(OCAML, "area"), ["lib/shape.ml", "lib/total.ml"]);
    assert_eq!(broken_by_renaming(SAIL, "width"), ["b.sail", "c.sail"]);
    assert_eq!(broken_by_renaming(CAMPL, "width"), ["main.mpl"]);
    assert_eq!(broken_by_renaming(V, "width"), ["main.v"]);
}

#[test]
fn what_is_not_built_or_not_surely_ours_is_not_checked() {
    let folder = Folder::with(OCAML);
    for name in ["scratch/a.ml", "_build/default/b.ml", "rtl/adder.v", "v/main.v", "v/other.v"] {
        folder.write(name, "nowhere");
    }
    let mut window = Window::new(&folder);
    assert_eq!(window.files_with_problems(), [""; 0]);
    window.open("v/main.v", "1");
    assert_eq!(window.files_with_problems(), ["v/other.v"]);
}

#[test]
fn a_closed_file_has_warnings_but_no_notes() {
    let text = "let () = let unused = 1 in Missing.run ()\n";
    let dune = ("dune", "(executable (name a) (libraries not-installed))");
    let folder = Folder::with(&[("a.ml", text), dune, ("dune-project", "(lang dune 3.0)")]);
    let mut window = Window::new(&folder);
    let severities = |window: &mut Window| -> Vec<Value> {
        let all = window.problems().values().flat_map(|it| it.as_array().unwrap());
        all.map(|it| it["severity"].clone()).collect()
    };
    assert_eq!(severities(&mut window), [2]);
    window.open("a.ml", text);
    assert_eq!(severities(&mut window), [2, 3]);
}

/// `HINDSIGHT_ROUNDS` is the number of rounds, and `HINDSIGHT_SEED` the seed of the first.
#[test]
fn incremental_equals_fresh() {
    let number = |name, default| env::var(name).map_or(default, |it| it.parse::<u64>().unwrap());
    let first = number("HINDSIGHT_SEED", 0);
    for seed in first..first + number("HINDSIGHT_ROUNDS", 10) {
        round([OCAML, SAIL, OCAML, CAMPL, V][seed as usize % 5], seed);
    }
}

fn round(files: Files, seed: u64) {
    let (folder, mut rng) = (Folder::with(files), Rng::with_seed(seed));
    let (mut window, mut history) = (Window::new(&folder), String::new());
    // It stays open, since nothing else says that a `.v` file is ours.
    let mut buffers = BTreeMap::from([("notes.v", "1".to_owned())]);
    window.open("notes.v", "1");
    for _ in 0..16 {
        let ((name, original), donor) =
            (files[rng.usize(..files.len())], rng.choice(files).unwrap());
        let old = buffers.get(name).cloned().or_else(|| fs::read_to_string(folder.path(name)).ok());
        let edited = random_edit(&mut rng, old.as_deref().unwrap_or(original), donor.1);
        let text = if rng.u8(..3) == 0 { original.to_owned() } else { edited };
        let is_source = !name.contains("dune") && !name.contains("project");
        let action = match rng.u8(..8) {
            0 => "delete",
            1 | 2 => "write",
            _ if !is_source => "write",
            3 | 4 if buffers.contains_key(name) => "close",
            _ if buffers.contains_key(name) => "edit",
            _ => "open",
        };
        history += &format!("{action} {name} {text:?}\n");
        match action {
            "delete" => window.write(name, None),
            "write" => window.write(name, Some(&text)),
            "close" => window.editor.close(&uri(&folder, name)),
            "edit" => window.editor.change(&uri(&folder, name), json!([{ "text": text }])),
            _ => window.open(name, &text),
        }
        match action {
            "close" => _ = buffers.remove(name),
            "edit" | "open" => _ = buffers.insert(name, text),
            _ => {}
        }
        // Otherwise the next change interrupts the check.
        if rng.u8(..3) == 0 {
            let mut fresh = Window::new(&folder);
            buffers.iter().for_each(|(name, text)| fresh.open(name, text));
            assert_eq!(window.problems(), fresh.problems(), "HINDSIGHT_SEED={seed}\n{history}");
        }
    }
}
