//! `textDocument/definition`, `declaration`, `implementation`, `typeDefinition`, `references` and
//! `documentHighlight`.

use base::TextSize;
use ide::{Answer, Snapshot, Source};
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::View;

type Destination = fn(&Snapshot, &Source, TextSize) -> Answer<Vec<base::Location>>;

/// Four methods share these parameters.
pub(crate) struct GoTo(pub(crate) Destination, pub(crate) GotoDefinitionParams);

impl Question for GoTo {
    type Reply = Option<GotoDefinitionResponse>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.1.text_document_position_params.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let offset = view.text.offset(self.1.text_document_position_params.position);
        let found = self.0(&view.snapshot, &view.source, offset)?;
        let found: Vec<_> = found.into_iter().filter_map(view.locator()).collect();
        Ok((!found.is_empty()).then(|| found.into()))
    }
}

impl Question for ReferenceParams {
    type Reply = Vec<Location>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document_position.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let offset = view.text.offset(self.text_document_position.position);
        let all = view.snapshot.references(&view.source, offset)?.into_iter();
        let wanted = all.filter(|it| self.context.include_declaration || !it.is_definition);
        Ok(wanted.map(|it| it.location).filter_map(view.locator()).collect())
    }
}

impl Question for DocumentHighlightParams {
    type Reply = Vec<DocumentHighlight>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document_position_params.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let offset = view.text.offset(self.text_document_position_params.position);
        let convert = |it: ide::Reference| DocumentHighlight {
            range: view.text.range(it.location.range),
            kind: Some(match it.is_definition {
                true => DocumentHighlightKind::WRITE,
                false => DocumentHighlightKind::READ,
            }),
        };
        Ok(view.snapshot.highlights(&view.source, offset)?.into_iter().map(convert).collect())
    }
}
