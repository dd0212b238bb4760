//! The code actions that a language offers beyond the fixes that its diagnostics carry.

use crate::{File, Location, NewFile, TextEdit};

pub struct Assist<'db> {
    pub kind: AssistKind,
    /// An imperative. It tells the assist from the others at its place.
    pub title: String,
    pub work: Work<'db>,
}

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AssistKind {
    Fix,
    Rewrite,
    Extract,
    Inline,
    /// Writes a module's interface, or its implementation.
    WriteCounterpart,
    UpdateInterface,
}

pub enum Work<'db> {
    Done(Change),
    /// It is costly, or its result may not check, so it waits until it is chosen. It gives the ways
    /// to do it, the best first, and the first that causes no error is taken.
    Deferred(Box<dyn FnOnce() -> Vec<Change> + 'db>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// The edits do not overlap.
    Edit(File, Vec<TextEdit>),
    Create(NewFile),
}

impl<'db> Assist<'db> {
    pub fn edit(
        kind: AssistKind,
        title: impl Into<String>,
        file: File,
        edits: Vec<TextEdit>,
    ) -> Self {
        Assist { kind, title: title.into(), work: Work::Done(Change::Edit(file, edits)) }
    }

    pub fn deferred(
        kind: AssistKind,
        title: impl Into<String>,
        work: impl FnOnce() -> Vec<Change> + 'db,
    ) -> Self {
        Assist { kind, title: title.into(), work: Work::Deferred(Box::new(work)) }
    }
}

/// A value that a search by type has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeMatch {
    /// As it is written at the place of the search, with its qualifier.
    pub name: String,
    /// Code on one line.
    pub ty: String,
    pub definition: Option<Location>,
}
