//! `hindsight/searchByType`. An editor that does not know it can ask through `workspace/symbol`.

use ide::{Answer, printable};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Location, Position, TextDocumentIdentifier, Url};

use super::{Question, Reach};
use crate::view::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TypeSearch {
    text_document: TextDocumentIdentifier,
    position: Position,
    query: String,
}

#[derive(Serialize)]
pub(crate) struct Matches {
    matches: Vec<Match>,
    /// Why the query is no type. That is no failure, since it is asked as it is typed.
    problem: Option<String>,
}

#[derive(Serialize)]
struct Match {
    name: String,
    r#type: String,
    location: Option<Location>,
}

impl Question for TypeSearch {
    type Reply = Matches;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Matches> {
        let (offset, mut locate) = (view.text.offset(self.position), view.locator());
        let convert = |it: base::TypeMatch| Match {
            name: it.name,
            r#type: printable(&it.ty).into_owned(),
            location: it.definition.and_then(&mut locate),
        };
        Ok(match view.snapshot.search_by_type(&view.source, offset, &self.query)? {
            Ok(found) => {
                Matches { matches: found.into_iter().map(convert).collect(), problem: None }
            }
            Err(problem) => Matches { matches: Vec::new(), problem: Some(problem) },
        })
    }
}
