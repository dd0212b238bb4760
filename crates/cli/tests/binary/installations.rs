//! Finding OCaml and Sail where each system's tools put them.

use std::env::consts::EXE_SUFFIX;

use crate::machine::Machine;

/// A machine with a standard library under `prefix`, in which `marker` is an `int`.
fn with_ocaml(prefix: &str) -> Machine {
    let machine = Machine::with(&[("a.ml", "let a = marker")]);
    machine.folder.write(&format!("{prefix}/stdlib.mli"), "val marker : int");
    machine.folder.write(&format!("{prefix}/camlinternalFormatBasics.mli"), "");
    machine
}

#[track_caller]
fn assert_finds_ocaml(machine: &Machine) {
    let run = machine.run("types a.ml");
    assert_eq!((run.status, &*run.stdout), (0, "val a : int\n"), "{run:?}");
}

#[test]
fn ocaml_is_found_beside_its_compiler_on_the_path() {
    for library in ["Program Files/OCaml/lib/ocaml", "Program Files/OCaml/lib"] {
        let machine = with_ocaml(library).path(&["tools", "Program Files/OCaml/bin"]);
        assert_eq!(machine.run("types a.ml").status, 1);
        machine.folder.write(&format!("Program Files/OCaml/bin/ocamlc{EXE_SUFFIX}"), "");
        assert_finds_ocaml(&machine);
    }
}

#[test]
fn opams_root_is_in_the_home_folder_or_else_with_the_data_of_applications() {
    let machine = with_ocaml("home/AppData/Local/opam/default/lib/ocaml");
    let machine = machine.set("LOCALAPPDATA", &["home/AppData/Local"]);
    machine.folder.write("home/AppData/Local/opam/config", "switch: \"default\"\r\n");
    assert_finds_ocaml(&machine);

    machine.folder.write("home/.opam/config", "switch: \"old\"\n");
    machine.folder.write("home/.opam/old/lib/ocaml/stdlib.mli", "val marker : bool");
    machine.folder.write("home/.opam/old/lib/ocaml/camlinternalFormatBasics.mli", "");
    assert_eq!(machine.run("types a.ml").stdout, "val a : bool\n");
}

#[test]
fn opams_root_may_have_moved_out_of_a_path_with_a_space() {
    let machine = with_ocaml("opamroot/default/lib/ocaml").set("LOCALAPPDATA", &["Zoé Li"]);
    let address = machine.folder.path("opamroot").display().to_string();
    machine.folder.write("Zoé Li/opam/redirected-opamroot", address);
    machine.folder.write("opamroot/config", "switch: \"default\"");
    assert_finds_ocaml(&machine);
}

#[test]
fn opams_default_may_be_a_local_switch() {
    let machine = with_ocaml("course/_opam/lib/ocaml");
    let escaped = machine.folder.path("course").display().to_string().replace('\\', r"\\");
    machine.folder.write("home/.opam/config", format!("switch: \"{escaped}\""));
    assert_finds_ocaml(&machine);
}

#[test]
fn a_list_of_paths_is_split_as_the_system_splits_it() {
    let machine = Machine::with(&[
        ("dune-project", "(lang dune 3.0)"),
        ("dune", "(executable (name a) (libraries one two))"),
        ("a.ml", "let a = (One.x, Two.x)"),
        ("first libs/one/META", ""),
        ("first libs/one/one.mli", "val x : int"),
        ("données/two/META", ""),
        ("données/two/two.mli", "val x : bool"),
    ]);
    let machine = machine.set("OCAMLPATH", &["first libs", "données"]);
    assert_eq!(machine.run("types a.ml").stdout, "val a : int * bool\n");
}

#[test]
fn sails_library_is_found_beside_it_on_the_path() {
    let machine = Machine::with(&[
        ("a.sail", "$include <marker.sail>\nlet a : int = marker\n"),
        ("Sail 0.19/share/sail/lib/marker.sail", "let marker : int = 1\n"),
    ]);
    let machine = machine.path(&["tools", "Sail 0.19/bin"]);
    assert_eq!(machine.run("check a.sail").status, 1);
    machine.folder.write(&format!("Sail 0.19/bin/sail{EXE_SUFFIX}"), "");
    assert_eq!(machine.run("check a.sail").status, 0);
}

#[test]
fn a_build_file_is_followed_wherever_the_model_lies() {
    let makefile = "HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))\n\
                    check:\n\tcd $(CURDIR) && sail $(HERE)xlen64.sail $(wildcard $(PWD)/src/*.sail)\n";
    let cmake = "add_custom_target(check COMMAND sail ${CMAKE_SOURCE_DIR}/xlen64.sail src/a.sail \
                 WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})";
    for build_file in [("Makefile", makefile), ("CMakeLists.txt", cmake)] {
        let machine = Machine::with(&[]);
        for (name, text) in [
            build_file,
            ("xlen32.sail", "default Order dec\ntype xlen : Int = 32"),
            ("xlen64.sail", "default Order dec\ntype xlen : Int = 64"),
            ("src/a.sail", "let zero : bitvector(xlen) = 0x0000_0000_0000_0000"),
        ] {
            machine.folder.write(&format!("O'Brien;(x86)#1/{name}"), text);
        }
        let run = machine.run("doctor O'Brien;(x86)#1/src/a.sail");
        assert!(run.stdout.contains(build_file.0), "{run:?}");
        let run = machine.run("check O'Brien;(x86)#1/src/a.sail");
        assert_eq!((run.status, &*run.stdout), (0, ""), "{run:?}");
    }
}
