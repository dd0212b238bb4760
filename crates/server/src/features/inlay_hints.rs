//! `textDocument/inlayHint`.

use base::TextRange;
use ide::Answer;
use tower_lsp::lsp_types::{InlayHint, InlayHintKind, InlayHintParams, InlayHintTooltip, Url};

use super::{Feature, Reach};
use crate::{document::Shown, view::View};

impl Feature for InlayHintParams {
    type Reply = Vec<InlayHint>;
    type Kept = (TextRange, Vec<ide::InlayHint>);

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)> {
        let range = view.text.offsets(self.range);
        let hints = view.snapshot.inlay_hints(&view.source, range, &view.config.inlay_hints)?;
        Ok((hints.iter().map(|hint| convert(view, hint)).collect(), (range, hints)))
    }

    fn remember((range, hints): Self::Kept, shown: &mut Shown) {
        shown.add_hints(range, hints.into());
    }
}

fn convert(view: &View, hint: &ide::InlayHint) -> InlayHint {
    let edits = || hint.edits.iter().map(|edit| view.text_edit(edit)).collect();
    InlayHint {
        position: view.text.position(hint.offset),
        label: hint.label.clone().into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: (!hint.edits.is_empty()).then(edits),
        tooltip: hint.tooltip.clone().map(InlayHintTooltip::String),
        padding_left: hint.padded.then_some(true),
        padding_right: None,
        data: None,
    }
}
