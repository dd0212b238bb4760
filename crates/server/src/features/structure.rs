//! `textDocument/foldingRange` and `selectionRange`.

use ide::Answer;
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::View;

impl Question for FoldingRangeParams {
    type Reply = Vec<FoldingRange>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let convert = |fold: ide::Fold| FoldingRange {
            start_line: fold.first_line as u32,
            end_line: fold.last_line as u32,
            ..FoldingRange::default()
        };
        Ok(view.snapshot.folds(&view.source)?.into_iter().map(convert).collect())
    }
}

impl Question for SelectionRangeParams {
    type Reply = Vec<SelectionRange>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let chain = |&position: &Position| {
            let ranges = view.snapshot.selections(&view.source, view.text.offset(position))?;
            let innermost = ranges.into_iter().rfold(None, |parent: Option<SelectionRange>, it| {
                Some(SelectionRange { range: view.text.range(it), parent: parent.map(Box::new) })
            });
            let empty = SelectionRange { range: Range::new(position, position), parent: None };
            Ok(innermost.unwrap_or(empty))
        };
        self.positions.iter().map(chain).collect()
    }
}
