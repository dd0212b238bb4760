//! Editor features, each written once against [`base::Language`]. Nothing here knows LSP, a
//! terminal, or which language it has. Internal to Hindsight: no stable API.
//!
//! A [`Host`] takes changes, and a [`Snapshot`] of it answers questions on any thread. Each feature
//! is one file that adds its method to [`Snapshot`].

mod code_actions;
mod code_lenses;
mod completion;
mod diagnostics;
mod dump;
mod explanation;
mod formatting;
mod host;
mod hover;
mod identity;
mod inlay_hints;
mod languages;
mod lines;
mod markdown;
mod navigation;
mod printable;
mod project;
mod project_check;
mod prose;
mod references;
mod rename;
mod semantic_tokens;
mod setup;
mod signature_help;
mod structure;
mod symbols;
mod threads;
mod type_search;
mod typing;
mod watcher;

pub use crate::{
    code_actions::CodeAction,
    code_lenses::CodeLens,
    completion::{CompletionItem, CompletionList},
    explanation::Explanation,
    formatting::difference,
    host::{Answer, Host, Interrupted, Snapshot},
    hover::Hover,
    inlay_hints::{HintStyle, InlayHint, InlayHintsConfig},
    languages::{Languages, Source},
    lines::Lines,
    printable::printable,
    project::is_skipped,
    project_check::Clues,
    prose::Prose,
    references::Reference,
    rename::{FileEdit, Refusal, Rename},
    semantic_tokens::Token,
    setup::ProjectSetup,
    structure::Fold,
    symbols::Symbol,
    threads::spawn,
    typing::{Splice, Trail},
    watcher::Watcher,
};
