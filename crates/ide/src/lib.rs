//! Editor features, each written once against [`base::Language`]. Nothing here knows LSP, a
//! terminal, or which language it has. Internal to Hindsight: no stable API.
//!
//! A [`Host`] takes changes, and a [`Snapshot`] of it answers questions on any thread. Each feature
//! is one file that adds its method to [`Snapshot`].

mod code_lenses;
mod diagnostics;
mod host;
mod hover;
mod inlay_hints;
mod languages;
mod lines;
mod markdown;
mod printable;
mod threads;

pub use crate::{
    code_lenses::CodeLens,
    host::{Answer, Host, Interrupted, Snapshot},
    hover::Hover,
    inlay_hints::{InlayHint, InlayHintsConfig},
    languages::{Languages, Source},
    lines::Lines,
    printable::printable,
    threads::spawn,
};
