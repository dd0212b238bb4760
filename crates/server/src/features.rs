//! The requests about a document, one to a file: each turns LSP's terms into [`ide`]'s and back.
//!
//! To add one, implement [`Feature`] for its parameters, pass it on in `backend`, and announce it in
//! `capabilities`.

mod code_lenses;
pub(crate) mod diagnostics;
mod hover;
mod inlay_hints;

use ide::Answer;
use tower_lsp::{jsonrpc::Error, lsp_types::Url};

use crate::{document::Shown, view::View};

pub(crate) trait Feature: Send + 'static {
    type Reply: Send;
    /// What to remember of a reply that stays on screen; `()` for the others.
    type Kept;

    const REACH: Reach;

    fn document(&self) -> &Url;

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)>;

    fn remember(_kept: Self::Kept, _shown: &mut Shown) {}

    /// The error for a request whose document changed before it was answered.
    fn outdated() -> Error {
        Error::content_modified()
    }
}

/// How much must be checked to answer.
#[derive(PartialEq, Eq)]
pub(crate) enum Reach {
    /// One definition. The user is waiting.
    Place,
    File,
}
