//! Test harnesses for any [`base::Language`]. Internal to Hindsight: no stable API.
//!
//! ```text
//! #[test]
//! fn pages() {
//!     testing::run_pages(&Ocaml, "ocaml");
//! }
//!
//! #[test]
//! fn incremental_equals_fresh() {
//!     testing::incremental_equals_fresh(&Ocaml, &testing::page_projects(&Ocaml, "ocaml"));
//! }
//! ```
//!
//! [`Workspace`] tells which queries an edit ran, and [`check_text`] holds a language to its
//! contract on any text.
//!
//! # Pages
//!
//! A page is a Markdown file under `tests/LANG/`. `HINDSIGHT_PAGE=records` runs only the tests
//! whose `page.md:line heading` contains that text.
//!
//! | Info string | The block is |
//! |---|---|
//! | `ocaml` (one of the language's ids or extensions) | a test of its own, in the file `main.ml` |
//! | `ocaml lib/a.mli`, `dune lib/dune` | a file of the project made of all named blocks under one heading |
//! | `types` | what `Language::types` gives for the block before it |
//! | `symbols` | the outline of the block before it: `Kind name` lines, with a `. ` for each level |
//! | `calm` | the block before it, with its calm hints written in between `‹` and `›` |
//! | `after`, `after lib/a.mli` | what the test's `rename` or `action` makes of the block before it, or of that file |
//! | `options`, `environment` | `name = value` lines: the settings of the tests under its heading |
//! | `text` | prose |
//!
//! OCaml's pages are also put to the compiler; `tests/ocaml/README.md` says how to excuse a program.
//!
//! Relative paths are under `/project`, where the files of `tests/LANG/disk/` are too, for every
//! test. A block must give exactly the diagnostics that it marks.
//! It must also keep the invariants of [`check_text`], give the same diagnostics open and closed,
//! and, if it has no error, have none after any one hint is accepted.
//!
//! # Markers
//!
//! A marker is a line with one comment (`(* *)`, `/* */`, `--`, `//` or `;`) whose carets point into
//! the nearest line above that is no marker. Markers are taken out before the language sees the text.
//!
//! ```text
//! let twice f x = f (f x) + "1"
//! (*  ^^^^^ hover: twice : (int -> int) -> int -> int *)
//! (*        ^ hint: int -> int *)
//! (*                        ^^^ error[type-mismatch]: found `string` *)
//! ```
//!
//! `<-` in place of carets points at the word where the comment starts, and matches a diagnostic of
//! any length that starts there. `<-^^^` reaches from the comment's start to the last caret. One
//! caret also matches an empty range before it, and may stand just past the end of the line.
//!
//! | Marker | Holds if |
//! |---|---|
//! | `hover: T`, `general: T` | the description's `at_use` or `general` is `T`; one caret is a cursor, more are a selection |
//! | `note: S`, `docs: S` | one of its notes, or its doc comment as plain text or as Markdown, contains `S` |
//! | `unknown: S` | one of the causes that it gives for an unknown type contains `S` |
//! | `no-hover` | nothing is described there |
//! | `hint: T`, `no-hint` | a hint at the end of the carets is `T` after its colon; there is none |
//! | `lens: T` | the signature of the name there is `T` |
//! | `error[code]`, `warning[code]`, `info[code]` | a diagnostic's range, or its first line, is the carets; `: S` asks that its message contain `S` |
//! | `related: S` | a diagnostic of the project has a related place there, whose message contains `S` |
//!
//! Texts are compared up to the amount of white space.
//!
//! These markers put the cursor before their first caret, and ask `ide`:
//!
//! | Marker | Holds if |
//! |---|---|
//! | `name: a` | always: it labels the carets for the next two |
//! | `definition: a, b`, `declaration: a`, `implementation: a`, `type-definition: a` | it leads to just these labels; a file's name stands for a place in it, and `none` for nowhere |
//! | `links: a, b` | the hint at the end of the carets links to just these |
//! | `reference: a` | the references from there are just the places that have this very marker |
//! | `complete: x y ... z !w` | completion starts with `x` and `y`, has `z` later, and lacks `w`; or gives `none` |
//! | `search: T finds x y ... z !w` | the same of a search for the type `T`; or its complaint contains what follows `finds` |
//! | `where: type t = int` | the hover's abbreviations are these; or are `none` |
//! | `offers: x : T docs` | a completion's name, type and doc comment contain this |
//! | `signature: f : a -> ‹b› -> c` | signature help is this, with that parameter active; or is `none` |
//! | `token: Function` | the semantic token is of this `NameKind` |
//! | `select: x ⊂ f x` | these are consecutive selection ranges |
//! | `fold: 2` | folding the line hides that many |
//! | `rename: new`, `action: S` | the rename, or the first action whose title contains `S`, changes just the files that have an `after` block, if any has, and adds no error |
//! | `no-rename: new, S`, `no-action: S` | the rename is refused with a reason that contains `S`; no action whose title contains `S` can be carried out |

mod editor;
mod edits;
mod hard_match;
mod incremental;
mod invariants;
mod leaks;
mod pages;
mod workspace;

use std::{panic, thread};

pub use crate::{
    editor::Editor,
    edits::random_edit,
    hard_match::pigeonhole_rows,
    incremental::incremental_equals_fresh,
    invariants::{check_meaning, check_syntax, check_text},
    leaks::new_names_do_not_leak,
    pages::{check_page, page_projects, page_results, run_pages},
    workspace::{Executed, Project, Workspace},
};

/// Runs `work` with the stack that queries are promised.
pub fn on_big_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(base::stack_size());
        let worker = builder.spawn_scoped(scope, work).expect("cannot start a thread");
        worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// Turns a panic into a failure, so that the harness can say which input caused it.
fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(panic::AssertUnwindSafe(work)).map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        let message = message.or(payload.downcast_ref::<&str>().copied());
        format!("panicked: {}", message.unwrap_or("without a message"))
    })
}
