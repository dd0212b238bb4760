//! `textDocument/hover`, and `hindsight/hoverRange` for a selection.

use ide::Answer;
use serde::Deserialize;
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct HoverRange {
    text_document: TextDocumentIdentifier,
    range: Range,
}

impl From<HoverParams> for HoverRange {
    fn from(params: HoverParams) -> Self {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        HoverRange { text_document, range: Range::new(position, position) }
    }
}

impl Question for HoverRange {
    type Reply = Option<Hover>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Option<Hover>> {
        Ok(view.snapshot.hover(&view.source, view.text.offsets(self.range))?.map(|hover| {
            let contents = if view.abilities.plain_hovers {
                MarkupContent { kind: MarkupKind::PlainText, value: hover.plain_text() }
            } else {
                MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown() }
            };
            let range = Some(view.text.range(hover.range()));
            Hover { contents: HoverContents::Markup(contents), range }
        }))
    }
}
