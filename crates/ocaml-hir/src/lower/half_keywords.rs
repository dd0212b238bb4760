//! Finds the name in an item that may be half a keyword.
//!
//! ```text
//! let total = sum xs          let f x =
//! le                            let y = g x i
//! ```
//!
//! The first is valid syntax, and means what it says if `sum xs` takes one more argument.

use ocaml_syntax::half_typed;
use syntax::Element;

use super::*;

impl Lowering<'_> {
    pub(super) fn half_keyword(&self, item: Node<'_>) -> Option<HalfKeyword> {
        let (word, is_in_place) = if self.broken {
            (before_error(item).filter(|it| half_typed::inner_keyword(it.text()).is_some())?, true)
        } else {
            let mut units = item.children().filter(|it| it.kind() == K::ItemBinding).chain([item]);
            units.find_map(on_last_line)?
        };
        let values = self.nodes.exprs.iter().filter_map(|it| match it {
            Expr::Value(name) => Some(name),
            _ => None,
        });
        let types = self.nodes.types.iter().filter_map(|it| match it {
            TypeExpr::Named(name, arguments) if arguments.len() == 1 => Some(name),
            _ => None,
        });
        let mut names = values.chain(types).filter(|it| it.module.is_none()).map(|it| it.last);
        let word = names.find(|it| self.map.range(it.site) == word.range())?;
        Some(HalfKeyword { word, is_in_place })
    }
}

/// The token before the first syntax error.
fn before_error(item: Node<'_>) -> Option<Leaf<'_>> {
    let mut last = None;
    for element in preorder(item) {
        match element {
            Element::Node(node) if node.kind() == K::Error => return last,
            Element::Token(leaf) if !leaf.kind().is_trivia() => last = Some(leaf),
            _ => {}
        }
    }
    None
}

/// Half of an item's keyword that ends `unit` and starts a line that is indented less than the
/// others, and whether that is sure: the indentation of the first line is not in the node.
fn on_last_line(unit: Node<'_>) -> Option<(Leaf<'_>, bool)> {
    let word = last_token(unit).filter(|it| half_typed::item_keyword(it.text()).is_some())?;
    let before = unit.token_at(word.range().start().checked_sub(TextSize::new(1))?)?;
    let own = indentation(before)?;
    let others = preorder(unit).filter_map(Element::into_token);
    let least = others.filter(|it| it.range() != before.range()).filter_map(indentation).min();
    match least {
        _ if own == 0 => Some((word, true)),
        Some(least) => (own < least).then_some((word, true)),
        None => Some((word, false)),
    }
}

/// Of the line that starts within a token of white space.
fn indentation(space: Leaf<'_>) -> Option<usize> {
    let (_, last_line) = space.text().rsplit_once('\n')?;
    space.text().trim().is_empty().then_some(last_line.len())
}

fn last_token(mut node: Node<'_>) -> Option<Leaf<'_>> {
    loop {
        match node.elements().last()? {
            Element::Node(child) => node = child,
            Element::Token(leaf) => return Some(leaf),
        }
    }
}

fn preorder(node: Node<'_>) -> impl Iterator<Item = Element<'_, K>> {
    let mut open = vec![node.elements()];
    std::iter::from_fn(move || {
        loop {
            let Some(element) = open.last_mut()?.next() else {
                open.pop();
                continue;
            };
            if let Element::Node(child) = element {
                open.push(child.elements());
            }
            return Some(element);
        }
    })
}
