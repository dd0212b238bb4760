//! `explain`. In a page's `console` blocks, `$ cat FILE` gives a file and `$ hindsight …` is run.
//! `UPDATE_EXPECT=1` writes the output into the page.

use std::{fs, path::Path, sync::Arc};

use base::{Aspect, FileSystem, TextRange, TextSize};
use expect_test::expect_file;
use ide::{Host, Languages};

use crate::{Folder, Run};

fn replay(page: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(page);
    let (text, folder) = (fs::read_to_string(&path).unwrap(), Folder::with(&[]));
    let (mut lines, mut replayed, mut runs) = (text.lines().peekable(), String::new(), 0);
    while let Some(line) = lines.next() {
        replayed += &format!("{line}\n");
        let Some(command) = line.strip_prefix("$ ") else { continue };
        let is_output = |it: &&str| !it.starts_with("$ ") && *it != "```";
        let written: String =
            std::iter::from_fn(|| lines.next_if(is_output)).flat_map(|it| [it, "\n"]).collect();
        if let Some(name) = command.strip_prefix("cat ") {
            folder.write(name, &written);
            replayed += &written;
        } else {
            let run = Run::of(
                folder.command(command.strip_prefix("hindsight ").unwrap()).env("PATH", ""),
            );
            replayed += &(run.stdout + &run.stderr);
            runs += 1;
        }
    }
    assert!(runs > 0);
    expect_file![path].assert_eq(&replayed);
}

#[test]
fn the_manual() {
    replay("docs/explain.md");
}

#[test]
fn ocaml() {
    replay("tests/explain/ocaml.md");
}

#[test]
fn other_languages() {
    replay("tests/explain/others.md");
}

#[test]
fn the_status_tells_an_error_from_a_type_and_from_a_bad_place() {
    let folder = Folder::with(&[("a.v", "let é = 1;\né + True\n")]);
    let status = |place| folder.run(&format!("explain {place}")).status;
    assert_eq!(["a.v:2:1", "a.v:2:5", "a.v:2:5: --tree"].map(status), [0, 1, 1]);
    let bad = ["a.v", "a.v:0:1", "a.v:9:1", "a.v:1:99", "b.v:1:1", "a.v:2:1 --tree --steps"];
    assert_eq!(bad.map(status), [2; 6]);
}

#[test]
fn source_text_cannot_steer_the_terminal() {
    let folder = Folder::with(&[("a.ml", "let x = \"\x1b[2J\u{202e}\"\n")]);
    for flag in ["", "--steps", "--tree"] {
        let run =
            Run::of(folder.command(&format!("explain a.ml:1:9 {flag}")).env("CLICOLOR_FORCE", "1"));
        assert!(run.stdout.contains("\"␛[2J�\""), "{run:?}");
    }
}

#[test]
fn a_large_definition_is_cut_and_says_so() {
    let lets: String = (0..600).map(|it| format!("let x{} = x{it} in\r\n", it + 1)).collect();
    let folder = Folder::with(&[("a.ml", &format!("let f x0 =\r\n{lets}x600 + 1"))]);
    let run = |flag| folder.run(&format!("explain a.ml:1:7 {flag}")).stdout;
    let (chain, tree) = (run(""), run("--tree"));
    assert!(
        chain.contains("`x2` is bound to `x3` on line 4\n") && chain.ends_with("  …\n"),
        "{chain}"
    );
    assert_eq!(tree.lines().count(), 501);
    assert!(tree.ends_with("only the part at the cursor\n"));
    assert!(run("--steps").contains("… and more"));
}

/// Also of each example cut short, and with a word taken out.
#[test]
fn every_place_in_the_examples_has_a_well_formed_answer() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples");
    let folder = Folder::with(&[]);
    for example in fs::read_dir(examples).unwrap().map(|it| it.unwrap().path()) {
        let Some(source) =
            Languages(languages::ALL).named(&folder.0.path().join(example.file_name().unwrap()))
        else {
            continue;
        };
        let whole = fs::read_to_string(&example).unwrap();
        let spaces: Vec<usize> = whole.match_indices(' ').map(|it| it.0).collect();
        let (mut host, mut answers) = (Host::new(Arc::new(FileSystem::default())), 0);
        for pair in spaces.windows(2).step_by(13) {
            let (before, offset) = (&whole[..pair[0]], TextSize::of(&whole[..pair[0]]));
            for text in [whole.clone(), before.to_owned(), format!("{before}{}", &whole[pair[1]..])]
            {
                host.edit(&source, &text);
                for aspect in [Aspect::Reasons, Aspect::Steps, Aspect::Tree] {
                    let Some(found) = host.snapshot().explain(&source, offset, aspect).unwrap()
                    else {
                        continue;
                    };
                    let all = TextRange::up_to(TextSize::of(&text));
                    assert_eq!(found.lines[0].depth, 0);
                    assert!(found.lines.windows(2).all(|it| it[1].depth <= it[0].depth + 1));
                    assert!(
                        found
                            .lines
                            .iter()
                            .filter_map(|it| it.range)
                            .all(|it| all.contains_range(it))
                    );
                    answers += 1;
                }
            }
        }
        assert!(answers > 20, "{example:?}");
    }
}
