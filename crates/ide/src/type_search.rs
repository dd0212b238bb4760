//! The values that have a type, or nearly: `'a list -> int` finds `List.length`.

use base::{TextSize, TypeMatch};

use crate::{Answer, Refusal, Snapshot, Source};

const MAX_MATCHES: usize = 100;

impl Snapshot {
    /// Those that can be named at `offset`, the best first; or what is wrong with the query.
    pub fn search_by_type(
        &self,
        source: &Source,
        offset: TextSize,
        query: &str,
    ) -> Answer<Result<Vec<TypeMatch>, Refusal>> {
        self.ask(source, |language, db, file| {
            let offset = offset.min(TextSize::of(file.text(db)));
            language.search_by_type(db, file, offset, query, MAX_MATCHES)
        })
    }
}

/// The type in a search for symbols that asks for one: `: int list`, or anything with an arrow.
pub(crate) fn type_in(query: &str) -> Option<&str> {
    let query = query.trim();
    let is_operator = !query.contains(|it: char| it.is_alphabetic() || it == '_');
    if is_operator {
        return None;
    }
    query.strip_prefix(':').or(query.contains("->").then_some(query))
}
