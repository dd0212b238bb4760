//! `textDocument/codeLens`.

use ide::Answer;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams, Command, Url};

use super::{Feature, Reach};
use crate::{document::Shown, view::View};

impl Feature for CodeLensParams {
    type Reply = Vec<CodeLens>;
    type Kept = Option<Vec<ide::CodeLens>>;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<(Self::Reply, Self::Kept)> {
        if !view.config.shows_lenses() {
            return Ok((Vec::new(), None));
        }
        let lenses = view.snapshot.code_lenses(&view.source)?;
        let convert = |lens: &ide::CodeLens| CodeLens {
            range: view.text.range(lens.range),
            // A command with no name is a label that cannot be clicked.
            command: Some(Command::new(lens.title.clone(), String::new(), None)),
            data: None,
        };
        Ok((lenses.iter().map(convert).collect(), Some(lenses)))
    }

    fn remember(lenses: Self::Kept, shown: &mut Shown) {
        shown.lenses = lenses.map(Into::into);
    }
}
