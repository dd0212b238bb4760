//! `textDocument/hover`.

use base::TextRange;
use ide::Answer;
use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind, Url};

use super::{Feature, Reach};
use crate::view::View;

impl Feature for HoverParams {
    type Reply = Option<Hover>;
    type Kept = ();

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document_position_params.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<(Option<Hover>, ())> {
        let offset = view.text.offset(self.text_document_position_params.position);
        let hover = view.snapshot.hover(&view.source, TextRange::empty(offset))?.map(|hover| {
            let contents = if view.abilities.plain_hovers {
                MarkupContent { kind: MarkupKind::PlainText, value: hover.plain_text() }
            } else {
                MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown() }
            };
            let range = Some(view.text.range(hover.range()));
            Hover { contents: HoverContents::Markup(contents), range }
        });
        Ok((hover, ()))
    }
}
