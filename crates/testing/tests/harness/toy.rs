//! The smallest language with every kind of answer. Each line is `name = value` or
//! `name: type = value`, and a value is a number or a word.

use std::sync::atomic::{AtomicUsize, Ordering};

use base::{
    Code, Db, Description, Diagnostic, File, Hint, HintKind, Language, Location, Parse, Signature,
    TextEdit, TextRange, TextSize,
};
use rowan::{GreenNode, GreenToken, SyntaxKind};

/// A correct language, or one with a fault that a harness must find.
#[derive(PartialEq)]
pub enum Toy {
    Correct,
    WrongAnnotation,
    StaleReparse,
    RemembersTypes,
    RangeTooLong,
}

struct Definition<'a> {
    name: &'a str,
    range: TextRange,
    written: Option<&'a str>,
    inferred: &'static str,
    value: TextRange,
}

fn definitions(text: &str) -> impl Iterator<Item = Definition<'_>> {
    let range = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        TextRange::at(TextSize::new(start as u32), TextSize::of(part))
    };
    text.lines().filter_map(move |line| {
        let (left, value) = line.split_once(" = ")?;
        let (name, written) = left.split_once(": ").map_or((left, None), |(a, b)| (a, Some(b)));
        let inferred = if value.parse::<u32>().is_ok() { "number" } else { "word" };
        Some(Definition { name, range: range(name), written, inferred, value: range(value) })
    })
}

fn tree(text: &str) -> Parse {
    let token = GreenToken::new(SyntaxKind(0), text);
    Parse::new(GreenNode::new(SyntaxKind(1), [token.into()]), Vec::new())
}

#[salsa::tracked]
fn parse(db: &dyn Db, file: File) -> Parse {
    file.reparsed(db).clone().unwrap_or_else(|| tree(file.text(db)))
}

/// Reads what salsa does not know of.
#[salsa::tracked(returns(copy))]
fn stamp(_db: &dyn Db, _file: File) -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Language for Toy {
    fn ids(&self) -> &'static [&'static str] {
        &["toy"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["t"]
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        parse(db, file)
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        tree(if *self == Toy::StaleReparse { file.text(db) } else { text })
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        let mismatch = |it: Definition| {
            let written = it.written.filter(|written| *written != it.inferred)?;
            let message = format!("expected `{written}`, found `{}`", it.inferred);
            let shift = TextSize::new(if *self == Toy::RangeTooLong { 9 } else { 0 });
            let error = Diagnostic::error(Code::TypeMismatch, it.value + shift, message);
            Some(error.with_related(Location { file, range: it.range }, "declared here"))
        };
        _ = parse(db, file);
        definitions(file.text(db)).filter_map(mismatch).collect()
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        let found = definitions(file.text(db)).find(|it| it.range.contains_range(range))?;
        Some(Description {
            unknown: Vec::new(),
            range: found.range,
            at_use: format!("{} :\n  {}", found.name, found.inferred),
            general: Some("value".into()),
            notes: vec!["is constant".into()],
            docs: Some("A definition.".into()),
        })
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        let hint = |it: Definition| {
            let (offset, label) = (it.range.end(), format!(": {}", it.inferred));
            let written = if *self == Toy::WrongAnnotation { ": thing" } else { &label };
            let annotation = vec![TextEdit::insert(offset, written)];
            Hint { kind: HintKind::Let, offset, label, annotation, links: Vec::new() }
        };
        let all = definitions(file.text(db)).filter(|it| it.written.is_none()).map(hint);
        all.filter(|it| range.contains_inclusive(it.offset)).collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        let all = definitions(file.text(db));
        all.map(|it| Signature { range: it.range, text: it.inferred.into() }).collect()
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        if *self == Toy::RemembersTypes {
            return format!("{}\n", stamp(db, file));
        }
        definitions(file.text(db)).map(|it| format!("{} : {}\n", it.name, it.inferred)).collect()
    }
}
