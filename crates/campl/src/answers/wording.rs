//! Problems in words.

mod mismatch;

use base::{Code, Diagnostic, Related, Severity, items::Site};
use infer::Mismatch;

use super::{View, print::spelled};
use crate::{
    Word,
    inference::{Action, Counted, Kind, Limit, Polarity, Problem, ProblemKind},
    items::{
        self,
        body::{Name, Namespace, Sort},
    },
};

/// How many names a message lists.
const MAX_LISTED: usize = 6;

pub(super) fn diagnostic(view: View, problem: &Problem, may_suggest: bool) -> Diagnostic {
    let (code, message) = (code(&problem.kind), message(view, &problem.kind, may_suggest));
    let severity = if problem.kind.is_warning() { Severity::Warning } else { Severity::Error };
    let related = related(view, &problem.kind);
    Diagnostic { related, ..Diagnostic::new(severity, code, view.range(problem.site), message) }
}

fn nearest(view: View, name: Name) -> Option<Word> {
    if name.namespace == Namespace::Channel {
        return None;
    }
    let builtin = crate::inference::built_in(name.namespace);
    let visible = items::visible_names(view.db, view.item, name);
    let names = visible.iter().map(|name| name.text.as_str()).chain(builtin.iter().copied());
    base::nearest(&name.text, names).map(Word::from)
}

pub(super) fn noun(name: Name) -> &'static str {
    match name.namespace {
        Namespace::Value if name.is_operator() => "operator",
        Namespace::Value if name.module.is_some() => "function",
        Namespace::Value => "variable or function",
        Namespace::Process => "process",
        Namespace::Type => "type",
        Namespace::Member => "constructor or destructor",
        Namespace::Handle => "handle",
        Namespace::Channel => "channel",
    }
}

fn code(problem: &ProblemKind) -> Code {
    use ProblemKind as P;
    match problem {
        P::Mismatch { cause: Mismatch::Cycle { .. }, .. } => Code::InfiniteType,
        P::Mismatch { .. } | P::VariableCalled(_) | P::WrongSort { .. } => Code::TypeMismatch,
        P::ForeignMember { .. } | P::DestructorPatternWithArguments(_) => Code::TypeMismatch,
        P::Unbound { .. } => Code::UnboundName,
        P::Duplicate { .. } | P::Reserved(_) => Code::DuplicateName,
        P::Arity { .. } | P::LonePhrase => Code::Arity,
        P::Limit(_) => Code::Limit,
        P::KindMismatch { .. } | P::AppliedVariable(_) | P::Bar { .. } => Code::KindMismatch,
        P::ExpectedTypeName | P::ExpectedTypeVariable | P::ExpectedState(_) => Code::BadDeclaration,
        P::ParametersDiffer { .. } => Code::BadDeclaration,
        P::MissingCases { .. } | P::MissingMembers(_) => Code::MissingCase,
        P::Unreachable => Code::UnreachableCase,
        P::Polarity { .. } | P::HandlePolarity { .. } | P::LinkPolarity { .. } => Code::Polarity,
        P::Spent { .. } | P::Elsewhere(_) | P::Shared { .. } => Code::ReusedChannel,
        P::Unused { .. } => Code::UnusedChannel,
        P::Unfinished { .. } | P::AfterEnd { .. } => Code::ProcessEnd,
        P::LooseEnd { .. } | P::SameEnd { .. } | P::Disconnected => Code::BadPlug,
        P::PlugCycle { .. } => Code::PlugCycle,
    }
}

fn message(view: View, problem: &ProblemKind, may_suggest: bool) -> String {
    use ProblemKind as P;
    match *problem {
        P::Mismatch { expected, found, cause, rule } => {
            mismatch::message(view, [expected, found], cause, rule)
        }
        P::Unbound { name, nearest_local } => {
            let nearest = nearest_local.or_else(|| may_suggest.then(|| nearest(view, name))?);
            let hint = nearest.map_or(String::new(), |it| format!("; did you mean `{it}`?"));
            format!("no {} `{}` is in scope{hint}", noun(name), spelled(name))
        }
        P::Duplicate { name, .. } => format!("`{name}` is bound twice"),
        P::Arity { counted, expected, found, .. } => {
            format!("expected {}, found {found}", count(expected, counted))
        }
        P::VariableCalled(name) => format!(
            "`{name}` is a variable, and cannot be called\n\
             functions are not values: pass a record, and apply its destructor"
        ),
        P::Limit(Limit::Depth) => syntax::TOO_DEEP.into(),
        P::Limit(Limit::TypeSize) => "the types here are too large to check".into(),
        P::Limit(Limit::Coverage) => "this match is too intricate to look for missing cases".into(),

        P::KindMismatch { expected: Kind::Sequential } => {
            "expected the type of a value, found the type of a channel".into()
        }
        P::KindMismatch { expected: Kind::Concurrent } => {
            "expected the type of a channel, found the type of a value".into()
        }
        P::AppliedVariable(name) => format!("`{name}` is a type variable, and takes no arguments"),
        P::Bar { name, is_needed: true } => {
            format!(
                "the arguments of `{name}` need a `|`: value types go before it, channel types after"
            )
        }
        P::Bar { name, is_needed: false } => format!("the arguments of `{name}` take no `|`"),
        P::Reserved(name) => format!("`{name}` is built in, and cannot be defined"),
        P::ExpectedTypeName => "expected the name of the new type".into(),
        P::ExpectedTypeVariable => "expected a type variable".into(),
        P::ExpectedState(state) => format!("expected the state variable `{state}`"),
        P::ParametersDiffer { .. } => "types joined by `and` must have the same parameters".into(),

        P::WrongSort { name, expected: Sort::Data } => {
            format!("expected a constructor, found the destructor `{name}`")
        }
        P::WrongSort { name, .. } => {
            format!("expected a destructor, found the constructor `{name}`")
        }
        P::ForeignMember { name, ty } => format!("`{name}` does not belong with `{ty}`"),
        P::DestructorPatternWithArguments(name) => {
            format!("`{name}` takes arguments, so its pattern must be a name for that function")
        }
        P::MissingCases { ref examples, has_more } => {
            format!("no clause matches {}", listed(examples.iter(), has_more, "or"))
        }
        P::MissingMembers(ref names) => {
            format!("no clause for {}", listed(names.iter(), false, "or"))
        }
        P::Unreachable => "earlier clauses match all that this one does".into(),

        P::Polarity { channel, expected } => {
            let [expected, found] = expected.choose(["input", "output"], ["output", "input"]);
            format!("expected an {expected} channel, found the {found} channel `{channel}`")
        }
        P::HandlePolarity { action, channel, polarity, handle } => {
            let (end, other) =
                (end(polarity), if action == Action::Hput { "hcase" } else { "hput" });
            let verb = if action == Action::Hput { "send" } else { "receive" };
            format!(
                "the {end} channel `{channel}` cannot {verb} `{handle}`: this end uses `{other}`"
            )
        }
        P::LinkPolarity { is_negated: false } => {
            "`|=|` joins an input and an output\nto join two of one polarity, use `|=| neg`".into()
        }
        P::LinkPolarity { is_negated: true } => {
            "`|=| neg` joins two inputs or two outputs\nto join one of each, use `|=|`".into()
        }
        P::Spent { channel, .. } => format!("the channel `{channel}` is already used up"),
        P::Elsewhere(channel) => format!("the channel `{channel}` was not given to this branch"),
        P::Shared { channel, .. } => format!("the channel `{channel}` is given out twice"),
        P::Unused { ref channels, .. } => {
            let names = listed(channels.iter().map(|(name, _)| name), false, "and");
            format!("{names} {} still open here", if channels.len() == 1 { "is" } else { "are" })
        }
        P::Unfinished { is_last_close: true } => "a process ends with `halt`, not `close`".into(),
        P::Unfinished { is_last_close: false } => "the process stops here with channels open\n\
             its last command must use them up, as `halt`, `|=|` or a call does"
            .into(),
        P::AfterEnd { .. } => "the process has ended before this command".into(),
        P::LonePhrase => "expected 2 or more phrases, found 1".into(),
        P::LooseEnd { channel, polarity } => {
            let other = polarity.choose("output", "input");
            format!("no phrase of this `plug` has `{channel}` as an {other}")
        }
        P::SameEnd { channel, polarity, .. } => {
            format!("`{channel}` is already an {} in this `plug`", end(polarity))
        }
        P::PlugCycle { channel, .. } => {
            format!("`{channel}` closes a cycle in this `plug`, which could deadlock")
        }
        P::Disconnected => "no channel connects this phrase to the first one of the `plug`".into(),
    }
}

fn end(polarity: Polarity) -> &'static str {
    polarity.choose("input", "output")
}

fn count(number: usize, counted: Counted) -> String {
    let (one, ending) = match counted {
        Counted::Arguments => ("argument", "s"),
        Counted::Patterns => ("pattern", "s"),
        Counted::Inputs => ("input channel", "s"),
        Counted::Outputs => ("output channel", "s"),
        Counted::SequentialTypes => ("value type", "s"),
        Counted::ConcurrentTypes => ("channel type", "s"),
        Counted::Branches => ("branch", "es"),
    };
    format!("{number} {one}{}", if number == 1 { "" } else { ending })
}

/// `` `a`, `b` or `c` ``
fn listed(
    items: impl ExactSizeIterator<Item = impl std::fmt::Display>,
    has_more: bool,
    conjunction: &str,
) -> String {
    let has_more = has_more || items.len() > MAX_LISTED;
    let mut items: Vec<_> = items.take(MAX_LISTED).map(|item| format!("`{item}`")).collect();
    items.extend(has_more.then(|| "others".into()));
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => items.concat(),
    }
}

fn place(view: View, site: Site, message: impl Into<String>) -> Related {
    Related { location: view.location(site), message: message.into() }
}

/// The definition of the name at `site`.
fn defined(view: View, site: Site) -> Option<Related> {
    let (home, definition) = view.definition(site)?;
    let name = spelled(view.inference.names.get(&site)?.0);
    Some(place(home, definition, format!("`{name}` is defined here")))
}

fn related(view: View, problem: &ProblemKind) -> Vec<Related> {
    use ProblemKind as P;
    let one = match *problem {
        P::Mismatch { rule, .. } => mismatch::origin(view, rule),
        P::Arity { origin: Some(origin), .. } => defined(view, origin),
        P::Duplicate { first, .. } => Some(place(view, first, "it is first bound here")),
        P::ParametersDiffer { first } => Some(place(view, first, "these are the first type's")),
        P::Spent { by, .. } => Some(place(view, by, "it is used up here")),
        P::Shared { first, .. } | P::SameEnd { first, .. } => {
            Some(place(view, first, "this has it too"))
        }
        P::AfterEnd { end } => Some(place(view, end, "this ends the process")),
        P::Unused { ref channels, .. } => {
            let opened = |&(name, site)| place(view, site, format!("`{name}` is opened here"));
            return channels.iter().take(MAX_LISTED).map(opened).collect();
        }
        _ => None,
    };
    Vec::from_iter(one)
}
