//! "Expected X, found Y", narrowed to the parts that differ, and where X was expected from.

use std::fmt::Write;

use base::Related;
use infer::{Mismatch, Ty};

use super::{defined, end, place};
use crate::{
    answers::{
        View,
        print::{BRIEF, Printer},
    },
    inference::{Action, Head, Polarity, Rule},
};

pub(super) fn message(view: View, whole: [Ty; 2], cause: Mismatch, rule: Rule) -> String {
    let table = &view.inference.table;
    let mut printer = Printer::new(table, whole);
    let mut show = |ty| printer.line(ty, BRIEF);
    let [expected, found] = whole.map(&mut show);
    let both = format!("expected `{expected}`, found `{found}`");
    let mut text = match cause {
        Mismatch::Clash { expected: left, found: right } => {
            let [left_text, right_text] = [left, right].map(&mut show);
            let mut text = format!("expected `{left_text}`, found `{right_text}`");
            if text != both {
                _ = write!(text, "\nin `{expected}` and `{found}`");
            }
            let rigid = [left, right].into_iter().find_map(|ty| match table.head(ty) {
                Some(Head::Rigid { name, .. }) => Some(name),
                _ => None,
            });
            if left_text == right_text {
                text.push_str("\nthey have the same name, but are declared in different places");
            } else if let Some(name) = rigid {
                _ = write!(
                    text,
                    "\n`{name}` is a variable of an annotation, so it stands for any type"
                );
            }
            text
        }
        Mismatch::Cycle { var, ty } => {
            format!("{both}\n`{}` would have to contain itself, as `{}`", show(var), show(ty))
        }
        Mismatch::Escape(rigid) => format!(
            "{both}\n`{}` stands for any type, but this type is fixed outside its definition",
            show(rigid)
        ),
    };
    if let Rule::Command(action, polarity, _) = rule {
        _ = write!(text, "\n`{}` needs that of an {} channel", keyword(action), end(polarity));
        let next = table.head(whole[1]).and_then(|head| next_command(head, polarity));
        _ = next.map(|next| write!(text, "; this one is ready for `{next}`"));
    }
    text
}

fn keyword(action: Action) -> &'static str {
    match action {
        Action::Get => "get",
        Action::Put => "put",
        Action::Hput => "hput",
        Action::Hcase => "hcase",
        Action::Close => "close",
        Action::Halt => "halt",
        Action::Split => "split",
        Action::Fork => "fork",
        Action::Race => "race",
    }
}

fn next_command(protocol: Head, polarity: Polarity) -> Option<&'static str> {
    Some(match protocol {
        Head::TopBot => "close",
        Head::Put => polarity.choose("get", "put"),
        Head::Get => polarity.choose("put", "get"),
        Head::Tensor => polarity.choose("split", "fork"),
        Head::Par => polarity.choose("fork", "split"),
        Head::Neg => "|=| neg",
        _ => return None,
    })
}

pub(super) fn origin(view: View, rule: Rule) -> Option<Related> {
    let (site, message) = match rule {
        Rule::Anything | Rule::Condition | Rule::Stored => return None,
        Rule::Signature(name) => return defined(view, name),
        Rule::Annotation(site) => (site, "expected because of this annotation"),
        Rule::Definition(site) => (site, "expected because of the rest of this definition"),
        Rule::Branch(site) => (site, "expected because of this branch"),
        Rule::Element(site) => (site, "expected because of this element"),
        Rule::Subject(site) => (site, "expected because this is what is matched"),
        Rule::Link(site) => (site, "expected because of this channel"),
        Rule::Message(channel) | Rule::Command(_, _, channel) => {
            (view.definition(channel)?.1, "the channel gets its protocol here")
        }
    };
    Some(place(view, site, message))
}
