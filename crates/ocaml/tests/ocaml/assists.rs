//! Assists and navigation on the pages' programs, whole and damaged, at places that no marker chose.

use base::{Change, Language, TextEdit, TextRange, TextSize, Work};
use fastrand::Rng;
use hindsight_ocaml::Ocaml;
use ocaml_syntax::{Node, SourceKind};
use testing::Workspace;

const ROUNDS: usize = 250;
const PLACES: usize = 8;

/// The range of some node, or a cursor at one of its ends.
fn place(dice: &mut Rng, root: Node, text: &str) -> TextRange {
    let offset = TextSize::new(dice.u32(..=u32::from(TextSize::of(text))));
    let around: Vec<Node> = root.descent(offset).collect();
    let range = around[around.len().saturating_sub(dice.usize(1..=3))].range();
    [range, TextRange::empty(range.start()), TextRange::empty(range.end())][dice.usize(..3)]
}

#[test]
fn no_assist_panics_or_breaks_the_syntax() {
    let projects = testing::page_projects(&Ocaml, "ocaml");
    let programs: Vec<&String> = projects.iter().filter_map(|it| it.files.get("main.ml")).collect();
    let errors = |text: &str| ocaml_syntax::parse(text, SourceKind::Implementation).errors.len();
    let (mut dice, mut tried) = (Rng::with_seed(0), 0);
    testing::on_big_stack(|| {
        let mut workspace = Workspace::new(&Ocaml, &[("main.ml", "")]);
        for round in 0..ROUNDS {
            let [program, donor] = [(); 2].map(|()| programs[dice.usize(..programs.len())]);
            let text = match round % 2 {
                0 => program.clone(),
                _ => testing::random_edit(&mut dice, program, donor),
            };
            let (file, db) = (workspace.edit("main.ml", &text), &workspace.db);
            for _ in 0..PLACES {
                let range = place(&mut dice, Ocaml.parse(db, file).root(), &text);
                Ocaml.definitions(db, file, range.start());
                Ocaml.abbreviations(db, file, range);
                for assist in Ocaml.assists(db, file, range, true) {
                    let changes = match assist.work {
                        Work::Done(change) => vec![change],
                        Work::Deferred(work) => work(),
                    };
                    let Some(Change::Edit(_, edits)) = changes.first() else { continue };
                    let (title, result) = (&assist.title, TextEdit::apply(edits, &text));
                    let is_whole = errors(&text) > 0 || errors(&result) == 0;
                    assert!(is_whole, "{title} at {range:?} of\n{text}\ngave\n{result}");
                    tried += 1;
                }
            }
        }
    });
    assert!(tried > ROUNDS / 2, "only {tried} assists were offered");
}
