//! What is in scope before a file's first line: primitives, the standard library and its types.
//!
//! The table writes types as V prints them, which says more than an annotation can.

use std::sync::LazyLock;

use infer::Ty;
use rustc_hash::FxHashMap;

use crate::{
    items::hir::{Fixity, Key},
    types::{Head, Scheme, Table, Trait, Traits},
};

/// What a name stands for outside the item that defines it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub scheme: Scheme,
    pub fixity: Fixity,
}

pub static LIBRARY: LazyLock<FxHashMap<Key, Entry>> = LazyLock::new(|| {
    let rows = include_str!("library.tsv").lines().filter(|line| !line.starts_with('#'));
    let values = rows.map(|row| {
        let columns: Vec<_> = row.split('\t').collect();
        let fixity = columns.get(2).and_then(|it| it.split_once(' '));
        let fixity = fixity.map(|(keyword, priority)| Fixity::new(keyword, priority));
        (Key::Value(columns[0].into()), entry(columns[1], fixity.unwrap_or_default()))
    });
    let types = ["Int", "Bool", "Char", "String"];
    values
        .chain(types.map(|name| (Key::Type(name.into()), entry(name, Fixity::default()))))
        .collect()
});

fn entry(text: &'static str, fixity: Fixity) -> Entry {
    let mut reader = Reader { text, table: Table::default(), variables: FxHashMap::default() };
    let ty = reader.function();
    assert_eq!(reader.text, "", "in the library's type `{text}`");
    Entry { scheme: reader.table.freeze(&[ty]), fixity }
}

struct Reader {
    text: &'static str,
    table: Table,
    variables: FxHashMap<&'static str, Ty>,
}

impl Reader {
    fn eat(&mut self, token: &str) -> bool {
        self.text.strip_prefix(token).map(|rest| self.text = rest.trim_start()).is_some()
    }

    fn function(&mut self) -> Ty {
        let parameter = self.simple();
        if !self.eat("->") {
            return parameter;
        }
        let result = self.function();
        self.table.app(Head::Function, &[parameter, result])
    }

    fn simple(&mut self) -> Ty {
        let (head, args) = match () {
            _ if self.eat("Int") => (Head::Int, vec![]),
            _ if self.eat("Bool") => (Head::Bool, vec![]),
            _ if self.eat("Char") => (Head::Char, vec![]),
            _ if self.eat("()") => (Head::Unit, vec![]),
            _ if self.eat("String") => (Head::List, vec![self.table.app(Head::Char, &[])]),
            _ if self.eat("IO") => (Head::Io, vec![self.simple()]),
            _ if self.eat("[") => (Head::List, self.sequence(Self::function, ",", "]")),
            _ if self.eat("#(") => (Head::Accessor, self.sequence(Self::simple, "->", ")")),
            _ if self.eat("(") => (Head::Tuple, self.sequence(Self::function, ",", ")")),
            _ => return self.variable(),
        };
        match (head, &args[..]) {
            (Head::Tuple, &[only]) => only,
            _ => self.table.app(head, &args),
        }
    }

    fn sequence(&mut self, element: fn(&mut Self) -> Ty, separator: &str, close: &str) -> Vec<Ty> {
        let mut elements = vec![element(self)];
        while self.eat(separator) {
            elements.push(element(self));
        }
        assert!(self.eat(close), "the library lacks `{close}` before `{}`", self.text);
        elements
    }

    fn variable(&mut self) -> Ty {
        let name = &self.text[..1];
        self.eat(name);
        let bound = Trait::ALL.into_iter().find(|it| self.eat(&format!("({})", it.name())));
        *self.variables.entry(name).or_insert_with(|| match bound {
            Some(bound) => self.table.app(Head::Bounded(Traits::default().with(bound)), &[]),
            None => self.table.var(),
        })
    }
}
