//! `textDocument/inlayHint`.

use base::TextRange;
use ide::Answer;
use tower_lsp::lsp_types::*;

use super::{Feature, Reach};
use crate::{
    document::Shown,
    view::{Locator, View},
};

impl Feature for InlayHintParams {
    /// As JSON: see [`written`](crate::transport::written).
    type Reply = Option<String>;
    type Kept = (TextRange, Vec<ide::InlayHint>);

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)> {
        let range = view.text.offsets(self.range);
        let hints = view.snapshot.inlay_hints(&view.source, range, &view.config.inlay_hints)?;
        let mut locator = Locator::of(view);
        let reply = Vec::from_iter(hints.iter().map(|hint| convert(view, &mut locator, hint)));
        Ok((serde_json::to_string(&reply).ok(), (range, hints)))
    }

    fn remember((range, hints): Self::Kept, shown: &mut Shown) {
        shown.add_hints(range, hints.into());
    }
}

fn convert(view: &View, locator: &mut Locator, hint: &ide::InlayHint) -> InlayHint {
    let edits = || hint.edits.iter().map(|edit| view.text_edit(edit)).collect();
    InlayHint {
        position: view.text.position(hint.offset),
        label: label(locator, hint),
        kind: Some(InlayHintKind::TYPE),
        text_edits: (!hint.edits.is_empty()).then(edits),
        tooltip: hint.tooltip.clone().map(InlayHintTooltip::String),
        padding_left: hint.padded.then_some(true),
        padding_right: hint.padded_after.then_some(true),
        data: None,
    }
}

fn label(locator: &mut Locator, hint: &ide::InlayHint) -> InlayHintLabel {
    if hint.links.is_empty() {
        return hint.label.clone().into();
    }
    let part = |text: &str, location| InlayHintLabelPart {
        value: text.to_owned(),
        location,
        ..InlayHintLabelPart::default()
    };
    let (mut parts, mut done) = (Vec::new(), 0);
    for &(range, definition) in &hint.links {
        parts.push(part(&hint.label[done..range.start().into()], None));
        parts.push(part(&hint.label[range], locator.locate(definition)));
        done = range.end().into();
    }
    parts.push(part(&hint.label[done..], None));
    parts.retain(|it| !it.value.is_empty());
    parts.into()
}
