//! Libraries and builds that have `.cmi` files, which no page can hold. The files are real ones.

use std::{fs, path::PathBuf, sync::Arc};

use base::{Database, Db, File, FileSystem, Language, Search, Severity, TextRange, TextSize};
use hindsight_ocaml::Ocaml;
use tempfile::TempDir;

const CMI: &[u8] = include_bytes!("../../../ocaml-cmi/tests/fixtures/sample-5.3.cmi");
const SOURCE: &str = include_str!("../../../ocaml-cmi/tests/fixtures/sample.mli");
const USE: &str = "let word = Sample.length \"a\"\nlet wrong = Sample.length 1\n";

struct World {
    folder: TempDir,
    db: Database,
}

impl World {
    fn new(files: &[(&str, &[u8])]) -> World {
        let mut world = World {
            folder: tempfile::tempdir().unwrap(),
            db: Database::new(Arc::new(FileSystem::default())),
        };
        files.iter().for_each(|(name, bytes)| world.write(name, bytes));
        let libraries = world.path("lib").to_str().unwrap().to_owned();
        world.db.set_environment([("OCAMLPATH".to_owned(), libraries)].into());
        world.db.set_options([("ocaml.stdlib".to_owned(), "builtin".to_owned())].into());
        world
    }

    /// A project whose `main.ml` can use the installed library `sample`, which has these files.
    fn with_library(main: &str, files: &[(&str, &[u8])]) -> World {
        let project: [(&str, &[u8]); 3] = [
            ("lib/sample/META", b"version = \"1\""),
            ("app/dune", b"(library (name app) (libraries sample) (flags (-w -a -alert -all)))"),
            ("app/main.ml", main.as_bytes()),
        ];
        World::new(&[&project, files].concat())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&mut self, name: &str, bytes: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        self.db.refresh(&path);
    }

    fn main(&self) -> File {
        self.db.file(&self.path("app/main.ml"))
    }

    fn types(&self) -> String {
        testing::on_big_stack(with(self, |db, main| Ocaml.types(db, main)))
    }

    /// But for alerts, which the sample has on purpose.
    fn problems(&self) -> Vec<(Severity, String)> {
        let all = testing::on_big_stack(with(self, |db, main| Ocaml.diagnostics(db, main)));
        let problems = all.into_iter().filter(|it| it.code != base::Code::Alert);
        problems.map(|it| (it.severity, it.message)).collect()
    }

    fn at(&self, word: &str) -> TextRange {
        TextRange::empty(TextSize::new(self.main().text(&self.db).find(word).unwrap() as u32))
    }
}

fn with<T>(world: &World, work: fn(&dyn Db, File) -> T) -> impl FnOnce() -> T + Send + use<T> {
    let (db, main) = (world.db.clone(), world.main());
    move || work(&db, main)
}

fn mismatch() -> (Severity, String) {
    (Severity::Error, "expected `string`, found `int`".to_owned())
}

#[test]
fn a_library_needs_no_sources() {
    let main = "let keep = Sample.same `Red\nlet cell = new Sample.cell 1\n\
                let convert outer = Sample.Inner.convert outer 1\n";
    let world = World::with_library(main, &[("lib/sample/sample.cmi", CMI)]);
    assert_eq!(world.problems(), []);
    let expected = "val keep : [> `Gray of int | `Red ]\nval cell : int Sample.cell\n\
                    val convert : Sample.t -> Sample.Inner.t -> Sample.Inner.int ref\n";
    assert_eq!(world.types(), expected);
}

#[test]
fn the_compiled_interface_is_the_truth_and_the_source_has_the_definition() {
    let source = SOURCE.replace("length : string -> int", "length : [%wrong] (** Counts bytes. *)");
    let source =
        source.replace("(** Counts bytes. *) = \"%string_length\"", "= \"f\" (** Counts. *)");
    let files = [("lib/sample/sample.cmi", CMI), ("lib/sample/sample.mli", source.as_bytes())];
    let world = World::with_library(USE, &files);
    assert_eq!(world.problems(), [mismatch()]);

    let (db, at) = (&world.db, world.at("length"));
    let description = Ocaml.describe(db, world.main(), at).unwrap();
    assert_eq!(description.at_use, "length : string -> int");
    let counts = base::Span { text: "Counts.".to_owned(), style: Default::default() };
    assert_eq!(
        description.docs,
        Some(base::Docs::Marked(vec![base::Block::Paragraph(vec![counts])]))
    );
    let found = Ocaml.occurrences(db, world.main(), Search::Touching(at));
    let definition = found[0].definition.unwrap();
    assert_eq!(definition.file, db.file(&world.path("lib/sample/sample.mli")));
    assert_eq!(usize::from(definition.range.start()), source.find("length :").unwrap());
}

#[test]
fn a_damaged_file_gets_one_note_and_the_sources_are_read() {
    let mut corrupt = CMI.to_vec();
    corrupt[100] ^= 1;
    let newer = [b"Caml1999I099", &CMI[12..]].concat();
    let cases: [(&[u8], &str); 3] = [
        (&CMI[..100], "is truncated"),
        (&corrupt, "is corrupt"),
        (&newer, "is from an unknown version of OCaml (format 99)"),
    ];
    for (bytes, why) in cases {
        let mut world = World::with_library(USE, &[("lib/sample/sample.cmi", bytes)]);
        let note = |then| format!("the compiled interface of `Sample` {why}, so its {then}");
        assert_eq!(world.problems(), [(Severity::Information, note("contents are not checked"))]);
        world.write("lib/sample/sample.mli", b"val length : string -> int");
        assert_eq!(world.problems(), [(Severity::Warning, note("sources are read")), mismatch()]);
        world.write("lib/sample/sample.cmi", CMI);
        assert_eq!(world.problems(), [mismatch()]);
    }
}

#[test]
fn a_rewritten_module_has_the_types_of_its_last_build_but_no_errors_once_it_has_changed() {
    let dune = "(library (name app) (wrapped false) (flags (-w -a))
                  (preprocess (per_module ((action (run ./rewrite %{input-file})) sample))))";
    let mut world = World::new(&[
        ("app/dune-project", b"(lang dune 3.0)"),
        ("app/dune", dune.as_bytes()),
        ("app/main.ml", USE.as_bytes()),
        ("app/sample.ml", b"not OCaml"),
        ("app/_build/default/sample.ml", b"not OCaml"),
        ("app/_build/default/.app.objs/byte/sample.cmi", CMI),
    ]);
    assert_eq!(world.problems(), [mismatch()]);
    let path = world.path("app/sample.ml");
    world.db.edit(&Ocaml, &path, "still not OCaml");
    let note = "`Sample` has changed since it was built, so its uses are not checked: build again";
    assert_eq!(world.problems(), [(Severity::Warning, note.to_owned())]);
    assert!(world.types().starts_with("val word : int\n"), "{}", world.types());
}

#[test]
fn what_an_unknown_rewriter_declares_is_seen_while_the_build_is_current() {
    let dune = "(library (name app) (wrapped false) (flags (-w -a)) (preprocess (pps ppx_rare)))";
    let mut world = World::new(&[
        ("app/dune-project", b"(lang dune 3.0)"),
        ("app/dune", dune.as_bytes()),
        ("app/main.ml", USE.as_bytes()),
        ("app/sample.ml", b"[%%rare]"),
        ("app/_build/default/sample.ml", b"[%%rare]"),
        ("app/_build/default/.app.objs/byte/sample.cmi", CMI),
    ]);
    assert_eq!(world.problems(), [mismatch()]);
    let path = world.path("app/sample.ml");
    world.db.edit(&Ocaml, &path, "[%%rare] let length _ = 0.");
    assert_eq!(world.problems(), []);
    assert_eq!(world.types(), "val word : float\nval wrong : float\n");
}
