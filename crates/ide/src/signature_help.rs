//! The function that is being applied, with the parameter of the argument at the cursor.
//!
//! ```text
//! map : ('a -> 'b) -> ‹'a list› -> 'b list
//! ```

use base::{Call, TextSize};

use crate::{Answer, Snapshot, Source};

impl Snapshot {
    pub fn signature_help(&self, source: &Source, offset: TextSize) -> Answer<Option<Call>> {
        self.ask_at(source, offset, |language, db, file| {
            language.call(db, file, offset).filter(|it| !it.parameters.is_empty())
        })
    }
}
