//! The requests about a document, one to a file: each turns LSP's terms into [`ide`]'s and back.
//!
//! To add one, implement [`Question`] for its parameters, pass it on in `backend`, and announce it in
//! `capabilities`.

pub(crate) mod code_actions;
mod code_lenses;
pub(crate) mod completion;
pub(crate) mod counterpart;
pub(crate) mod diagnostics;
pub(crate) mod edit_command;
pub(crate) mod explanation;
mod formatting;
pub(crate) mod hover;
mod inlay_hints;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod semantic_tokens;
pub(crate) mod setup;
pub(crate) mod signature_help;
mod structure;
pub(crate) mod symbols;
pub(crate) mod type_search;
pub(crate) mod workspace_diagnostics;

use ide::{Answer, Prose};
use tower_lsp::{
    jsonrpc::Error,
    lsp_types::{Documentation, MarkupContent, MarkupKind, Url},
};

use crate::{
    document::{Document, Shown},
    view::View,
};

/// A request whose reply need not be remembered.
pub(crate) trait Question: Send + 'static {
    type Reply: Send;

    const REACH: Reach;

    fn document(&self) -> &Url;

    fn answer(&self, view: &View) -> Answer<Self::Reply>;
}

/// Any request, also one whose reply stays on screen and may go stale there.
pub(crate) trait Feature: Send + 'static {
    type Reply: Send;
    /// What to remember of a reply.
    type Kept;

    const REACH: Reach;

    fn document(&self) -> &Url;

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)>;

    fn remember(_kept: Self::Kept, _shown: &mut Shown) {}

    /// The last step, once the answer is known to be current.
    fn deliver(reply: Self::Reply, kept: Self::Kept, document: &mut Document) -> Self::Reply {
        Self::remember(kept, &mut document.shown);
        reply
    }

    /// The error for a request whose document changed before it was answered.
    fn outdated() -> Error {
        Error::content_modified()
    }
}

impl<Q: Question> Feature for Q {
    type Reply = Q::Reply;
    type Kept = ();

    const REACH: Reach = Q::REACH;

    fn document(&self) -> &Url {
        Question::document(self)
    }

    fn answer(&self, view: &View) -> Answer<(Q::Reply, ())> {
        Ok((Question::answer(self, view)?, ()))
    }
}

/// How much must be checked to answer.
#[derive(PartialEq, Eq)]
pub(crate) enum Reach {
    /// One definition. The user is waiting.
    Place,
    File,
}

fn documentation(docs: &Prose, is_plain: bool) -> Documentation {
    if is_plain {
        return Documentation::String(docs.plain_text());
    }
    Documentation::MarkupContent(MarkupContent {
        kind: MarkupKind::Markdown,
        value: docs.markdown(),
    })
}
