//! What can be wrong with an item. `answers` puts it into words.

use base::items::Site;
use infer::{Mismatch, Ty};

use super::Polarity;
use crate::{
    Word,
    items::body::{Name, Sort},
};

#[derive(Debug)]
pub struct Problem {
    pub site: Site,
    pub kind: ProblemKind,
}

/// Why a type is expected. A site is where the expectation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Nothing is known yet, or a reported problem hides it.
    Anything,
    Annotation(Site),
    /// The clauses of a definition agree with each other, and with its recursive uses.
    Definition(Site),
    Branch(Site),
    Element(Site),
    Condition,
    /// A pattern has the type of what it matches.
    Subject(Site),
    /// The function, process, constructor or destructor that is named there says so.
    Signature(Site),
    /// What `use` runs is a stored process.
    Stored,
    /// The protocol of the channel named there says what its next message is.
    Message(Site),
    /// A command needs the protocol of the channel named there to be in some state.
    Command(Action, Polarity, Site),
    /// The two sides of `|=|` agree. The site is the other one.
    Link(Site),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Get,
    Put,
    Hput,
    Hcase,
    Close,
    Halt,
    Split,
    Fork,
    Race,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Sequential,
    Concurrent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Arguments,
    Patterns,
    Inputs,
    Outputs,
    SequentialTypes,
    ConcurrentTypes,
    Branches,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Depth,
    TypeSize,
    Coverage,
}

#[derive(Debug)]
pub enum ProblemKind {
    /// The types are copies, as they were at the time.
    Mismatch {
        expected: Ty,
        found: Ty,
        cause: Mismatch,
        rule: Rule,
    },
    Unbound {
        name: Name,
        nearest_local: Option<Word>,
    },
    Duplicate {
        name: Word,
        first: Site,
    },
    Arity {
        counted: Counted,
        expected: usize,
        found: usize,
        origin: Option<Site>,
    },
    VariableCalled(Word),
    Limit(Limit),

    KindMismatch {
        expected: Kind,
    },
    AppliedVariable(Word),
    /// A protocol's arguments lack their `|`, or a data type's have one.
    Bar {
        name: Word,
        is_needed: bool,
    },
    Reserved(Word),
    ExpectedTypeName,
    ExpectedTypeVariable,
    ExpectedState(Word),
    /// Types joined by `and` have different parameters.
    ParametersDiffer {
        first: Site,
    },

    WrongSort {
        name: Word,
        expected: Sort,
    },
    /// A member of another type than the one that the first clause is about.
    ForeignMember {
        name: Word,
        ty: Word,
    },
    DestructorPatternWithArguments(Word),
    /// Examples, as patterns, and whether there are more.
    MissingCases {
        examples: Vec<String>,
        has_more: bool,
    },
    MissingMembers(Vec<Word>),
    Unreachable,

    Polarity {
        channel: Word,
        expected: Polarity,
    },
    HandlePolarity {
        action: Action,
        channel: Word,
        polarity: Polarity,
        handle: Word,
    },
    LinkPolarity {
        is_negated: bool,
    },
    /// The channel was used up at `by`.
    Spent {
        channel: Word,
        by: Site,
    },
    /// The channel is open, but in another branch of a `fork` or phrase of a `plug`.
    Elsewhere(Word),
    /// What CaMPL's compiler lets pass `is_tolerated`, and is a warning.
    Shared {
        channel: Word,
        first: Site,
        is_tolerated: bool,
    },
    /// Each with the place that opened it.
    Unused {
        channels: Vec<(Word, Site)>,
        is_tolerated: bool,
    },
    /// The last command does not end the process.
    Unfinished {
        is_last_close: bool,
    },
    AfterEnd {
        end: Site,
    },
    LonePhrase,
    LooseEnd {
        channel: Word,
        polarity: Polarity,
    },
    SameEnd {
        channel: Word,
        polarity: Polarity,
        first: Site,
    },
    PlugCycle {
        channel: Word,
        is_tolerated: bool,
    },
    Disconnected,
}

impl ProblemKind {
    pub fn is_warning(&self) -> bool {
        use ProblemKind::*;
        match *self {
            Shared { is_tolerated, .. } | Unused { is_tolerated, .. } => is_tolerated,
            PlugCycle { is_tolerated, .. } => is_tolerated,
            MissingCases { .. } | MissingMembers(_) | Unreachable => true,
            Limit(limit) => limit == self::Limit::Coverage,
            _ => false,
        }
    }
}
