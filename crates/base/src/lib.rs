//! What every language and every feature stands on: the salsa inputs, the [`Language`] interface,
//! and the plain answers that cross it. Internal to Hindsight: no stable API.

mod answers;
mod assistance;
mod assists;
pub mod chains;
mod codes;
mod db;
mod disk;
mod docs;
pub mod dump;
pub mod environment;
mod explanation;
pub mod imports;
mod interner;
pub mod items;
pub mod janitor;
mod language;
mod names;
pub mod opam;
mod paths;
pub mod probe;
pub mod programs;
mod setup;
mod spelling;
mod stack;
pub mod unknown;

pub use syntax::{Parse, TextRange, TextSize};

pub use crate::{
    answers::{
        CalmHint, Description, Diagnostic, Fix, Hint, HintKind, Location, Related, Severity,
        Signature, TextEdit,
    },
    assistance::{Call, Completion, Completions, Fit, Formatter, NewFile},
    assists::{Assist, AssistKind, Change, TypeMatch, Work},
    codes::Code,
    db::{Contents, Database, Db, Derive, File, Folder, Settings},
    disk::{
        Disk, Entry, FileSystem, MAX_FILE_SIZE, MemoryDisk, ReadError, Spellings, admit, as_listed,
        locate,
    },
    docs::{Block, Docs, Span, Style},
    explanation::{Aspect, Inquiry, Line, Phrase, Piece},
    interner::Name,
    language::Language,
    names::{DeclarationLink, NameKind, Occurrence, Search, Symbol, TypeLink},
    paths::{has_extension, normalize},
    setup::{Finding, Setup},
    spelling::nearest,
    stack::stack_size,
};
