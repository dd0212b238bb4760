//! `textDocument/signatureHelp`.

use base::{Call, TextRange};
use ide::{Answer, Prose};
use tower_lsp::lsp_types::*;

use super::{Question, Reach, documentation};
use crate::view::View;

pub(crate) const TRIGGERS: [&str; 5] = [" ", "(", ",", "~", "?"];

impl Question for SignatureHelpParams {
    type Reply = Option<SignatureHelp>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document_position_params.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let offset = view.text.offset(self.text_document_position_params.position);
        Ok(view.snapshot.signature_help(&view.source, offset)?.map(|call| convert(view, call)))
    }
}

fn convert(view: &View, Call { signature, parameters, active, docs }: Call) -> SignatureHelp {
    let parameter = |range: &TextRange| {
        let column = |end: base::TextSize| view.abilities.encoding.width(&signature[..end.into()]);
        let label = match view.abilities.takes_label_offsets {
            true => ParameterLabel::LabelOffsets([column(range.start()), column(range.end())]),
            false => ParameterLabel::Simple(signature[*range].to_owned()),
        };
        ParameterInformation { label, documentation: None }
    };
    // To leave it out would mean the first.
    let active_parameter = Some(active.unwrap_or(parameters.len()) as u32);
    let information = SignatureInformation {
        parameters: Some(parameters.iter().map(parameter).collect()),
        label: signature,
        documentation: Prose::new(docs)
            .map(|it| documentation(&it, view.abilities.plain_signatures)),
        active_parameter,
    };
    SignatureHelp { signatures: vec![information], active_signature: Some(0), active_parameter }
}
