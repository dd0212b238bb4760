//! `textDocument/prepareRename` and `rename`.

use std::collections::HashMap;

use ide::{Answer, Refusal};
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::{Locator, View};

pub(crate) struct PrepareRename(pub(crate) TextDocumentPositionParams);

impl Question for PrepareRename {
    type Reply = Result<PrepareRenameResponse, Refusal>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.0.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let range =
            view.snapshot.prepare_rename(&view.source, view.text.offset(self.0.position))?;
        Ok(range.map(|it| PrepareRenameResponse::Range(view.text.range(it))))
    }
}

impl Question for RenameParams {
    /// With a warning.
    type Reply = Result<(WorkspaceEdit, Option<String>), Refusal>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document_position.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let offset = view.text.offset(self.text_document_position.position);
        let rename = view.snapshot.rename(&view.source, offset, &self.new_name)?;
        Ok(rename.and_then(|it| Ok((convert(view, it.files)?, it.warning))))
    }
}

pub(super) fn convert(view: &View, files: Vec<ide::FileEdit>) -> Result<WorkspaceEdit, Refusal> {
    let (mut changes, mut locator) = (HashMap::<Url, Vec<TextEdit>>::new(), Locator::of(view));
    let mut uris = HashMap::new();
    for ide::FileEdit { file, edits } in files {
        // A project may hold a file twice, through a link. Editing it twice would damage it.
        let identity = view.snapshot.identity(view.snapshot.path(file));
        let cannot_edit = || format!("{} cannot be edited.", view.snapshot.path(file).display());
        for edit in edits {
            let (uri, edit) = locator.edit(file, &edit).ok_or_else(cannot_edit)?;
            let uri = uris.entry(identity.clone()).or_insert(uri);
            changes.entry(uri.clone()).or_default().push(edit);
        }
    }
    for edits in changes.values_mut() {
        edits.sort_by_key(|it| (it.range.start, it.range.end));
        edits.dedup();
    }
    Ok(WorkspaceEdit::new(changes))
}
