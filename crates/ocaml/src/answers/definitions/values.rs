//! Methods and labels. Each is looked for in the code that its receiver or its function stands for.
//!
//! ```ocaml
//! class counter = object method ‹bump› = 1 end
//! let make () = new counter
//! let n = (make ())#bump     (* through the call, `make`, `new` and `counter` *)
//! ```

use base::{Db, File, Location, NameKind, Occurrence, Search, TextRange, TextSize};
use ocaml_syntax::{Leaf, Node, SyntaxKind as K};

use super::members;
use crate::answers::{
    ancestors,
    item_view::links::type_definitions,
    names::{self, in_word},
};

/// Definitions may be recursive.
const MAX_STEPS: u32 = 100;

pub fn method_or_label(db: &dyn Db, file: File, offset: TextSize) -> Option<Location> {
    let (before, after) = file.text(db).split_at(offset.into());
    let is_after = before.ends_with(in_word) && !after.starts_with(|it| in_word(it) || it == ':');
    let offset = if is_after { TextSize::of(before) - TextSize::new(1) } else { offset };
    let around = ancestors(db, file, offset);
    let (node, token) = (*around.first()?, around.first()?.token_at(offset)?);
    let mut search = Walk { db, steps: 0 };
    match (node.kind(), token.kind()) {
        (K::MethodField, K::Lower) => Some(Location { file, range: token.range() }),
        (K::SendExpr, K::Lower) => search.method(file, node),
        (K::LabelledArgument, K::LabelColon | K::OptionalColon) => {
            let call =
                around.get(1).filter(|it| matches!(it.kind(), K::ApplyExpr | K::ApplyClass))?;
            let name = &file.text(db)[label_name(token)];
            search.find(file, call.children().next()?, Wanted::Label(name))
        }
        _ => None,
    }
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Method(&'a str),
    Label(&'a str),
}

struct Walk<'db> {
    db: &'db dyn Db,
    steps: u32,
}

impl Walk<'_> {
    fn method(&mut self, file: File, send: Node) -> Option<Location> {
        let (receiver, wanted) =
            (send.children().next()?, Wanted::Method(send.leaf(K::Lower)?.text()));
        self.find(file, receiver, wanted).or_else(|| {
            let last = receiver.range().end().checked_sub(1.into())?;
            self.in_definition(*type_definitions(self.db, file, last)?.first()?, wanted)
        })
    }

    /// In what an expression, a class or a type stands for.
    fn find(&mut self, file: File, node: Node, wanted: Wanted) -> Option<Location> {
        self.steps = Some(self.steps + 1).filter(|it| *it < MAX_STEPS)?;
        if let Some(range) = declared_in(file.text(self.db), node, wanted) {
            return Some(Location { file, range });
        }
        let mut parts = node.children().filter(|it| it.kind() != K::Attribute);
        match node.kind() {
            K::ValueExpr | K::NewExpr | K::PathClass | K::NamedType | K::HashType => {
                let last = node.range().end().checked_sub(1.into())?;
                let code = members::definition(self.db, file, last);
                // An interface may add labels, as that of `ListLabels` does.
                code.and_then(|it| self.in_definition(it, wanted)).or_else(|| {
                    let search = Search::Touching(TextRange::empty(last));
                    let declared = names::occurrences(self.db, file, search).last()?.definition?;
                    self.in_definition(declared, wanted)
                })
            }
            K::SendExpr => {
                let method = self.method(file, node)?;
                self.in_definition(method, wanted)
            }
            K::Object => {
                let parents: Vec<_> = parts.filter(|it| it.kind() == K::InheritField).collect();
                parents.into_iter().rev().find_map(|it| self.find(file, it, wanted))
            }
            K::ParenExpr
            | K::ParenClass
            | K::ParenType
            | K::ApplyExpr
            | K::ApplyClass
            | K::InheritField => self.find(file, parts.next()?, wanted),
            K::LetBinding
            | K::ItemBinding
            | K::ClassBinding
            | K::MethodField
            | K::ValueItem
            | K::TypeDeclaration
            | K::LetExpr
            | K::LetItemExpr
            | K::LetClass
            | K::OpenExpr
            | K::OpenClass
            | K::FunExpr
            | K::FunClass
            | K::SequenceExpr
            | K::ArrowType
            | K::ArrowClass
            | K::PolyType
            | K::MethodType
            | K::ParenPat => self.find(file, parts.last()?, wanted),
            _ => None,
        }
    }

    /// `name` is that of a definition.
    fn in_definition(&mut self, name: Location, wanted: Wanted) -> Option<Location> {
        let around = ancestors(self.db, name.file, name.range.start());
        let is_name = |it: &&Node| matches!(it.kind(), K::VariablePat | K::SymbolicName);
        let mut outer = around.iter().skip_while(is_name);
        let (owner, next) = (*outer.next()?, outer.next());
        let is_parameter = matches!(
            owner.kind(),
            K::LetBinding | K::ItemBinding | K::FunExpr | K::ClassBinding | K::MethodField
        ) && around[0].kind() == K::VariablePat
            && (!matches!(owner.kind(), K::LetBinding | K::ItemBinding)
                || !owner.children().next()?.range().contains_range(name.range));
        match next {
            _ if is_parameter => None,
            // `object (self)`
            Some(object) if owner.kind() == K::ParenPat && object.kind() == K::Object => {
                self.find(name.file, *object, wanted)
            }
            _ => self.find(name.file, owner, wanted),
        }
    }
}

/// The name of a method or a label that `node` itself has.
fn declared_in(text: &str, node: Node, wanted: Wanted) -> Option<TextRange> {
    match wanted {
        Wanted::Method(name) => {
            let methods =
                node.children().filter(|it| matches!(it.kind(), K::MethodField | K::MethodType));
            methods
                .filter_map(|it| it.leaf(K::Lower))
                .filter(|it| it.text() == name)
                .last()
                .map(Leaf::range)
        }
        Wanted::Label(name) => {
            let parameters = node.children().filter(|it| it.kind() == K::LabelledParameter);
            std::iter::once(node)
                .chain(parameters)
                .filter_map(label_of)
                .find(|it| text[*it] == *name)
        }
    }
}

/// The name of the label of a parameter, an argument or an arrow.
fn label_of(node: Node) -> Option<TextRange> {
    let is_arrow = matches!(node.kind(), K::ArrowType | K::ArrowClass);
    if !is_arrow && !matches!(node.kind(), K::LabelledParameter | K::LabelledArgument) {
        return None;
    }
    let mut leaves = node.leaves();
    match leaves.find(|it| matches!(it.kind(), K::LabelColon | K::OptionalColon | K::Lower)) {
        Some(name) if name.kind() == K::Lower => Some(name.range()),
        Some(label) => Some(label_name(label)),
        None => node.child(K::VariablePat).map(Node::range),
    }
}

/// Of `~name:` or `?name:`.
fn label_name(label: Leaf) -> TextRange {
    let one = TextSize::new(1);
    TextRange::new(label.range().start() + one, label.range().end() - one)
}

/// The labels that the checker has no site for: those of puns, and those in types.
pub fn labels(db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
    let (text, mut found) = (file.text(db), Vec::new());
    let mut pending = vec![hir::parse(db, file).root()];
    while let Some(node) = pending.pop() {
        let is_read = |it: &Node| !matches!(it.kind(), K::Attribute | K::Extension);
        pending
            .extend(node.children().filter(|it| is_read(it) && search.may_find(text, it.range())));
        let has_site = matches!(node.kind(), K::LabelledParameter | K::LabelledArgument)
            && node.leaf(K::Tilde).or(node.leaf(K::Question)).is_none();
        if let Some(range) = label_of(node).filter(|it| !has_site && search.finds(text, *it)) {
            found.push(Occurrence {
                range,
                kind: NameKind::Label,
                definition: None,
                is_local: false,
            });
        }
    }
    found
}
