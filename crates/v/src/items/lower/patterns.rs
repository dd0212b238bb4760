//! Lowering patterns, and noting where their variables get hints.

use super::*;

/// What a pattern's place means for its variables.
#[derive(Clone, Copy)]
pub struct Binding {
    /// `None` below an annotation.
    pub hint: Option<HintKind>,
    pub annotation: Annotation,
    pub is_top_level: bool,
}

impl Binding {
    pub fn new(hint: HintKind) -> Self {
        Binding { hint: Some(hint), annotation: Annotation::Bare, is_top_level: false }
    }

    pub fn parenthesized(self) -> Self {
        Binding { annotation: Annotation::Parenthesized, ..self }
    }

    fn in_brackets(self) -> Self {
        Binding { annotation: Annotation::Bare, ..self }
    }
}

impl Lowerer {
    pub(super) fn pattern_or_missing(
        &mut self,
        node: Option<Node>,
        parent: Node,
        binding: Binding,
    ) -> PatId {
        match node {
            Some(node) => self.pattern(node, binding),
            None => {
                let missing = self.missing(parent, Pat::Missing);
                self.nodes.pats.alloc(missing)
            }
        }
    }

    pub(super) fn pattern(&mut self, node: Node, binding: Binding) -> PatId {
        let binding = if node.kind() == Kind::Parens { binding.in_brackets() } else { binding };
        let node = ungrouped(node);
        let mut each =
            |binding| parts(node).map(|it| self.pattern(it, binding)).collect::<Vec<_>>();
        let it = match node.kind() {
            Kind::Variable => match self.ident(node, Role::Value) {
                Some(name) => return self.variable(name, node, binding),
                None => Pat::Missing,
            },
            Kind::Wildcard => Pat::Wildcard,
            Kind::Literal => literal(node).map_or(Pat::Missing, Pat::Literal),
            Kind::Parens if is_unclosed(node) => Pat::Unfinished(each(binding).into()),
            Kind::Parens if parts(node).next().is_none() => Pat::Literal(Literal::Unit),
            Kind::Parens => Pat::Tuple(each(binding).into()),
            Kind::List => Pat::List { elements: each(binding.in_brackets()).into(), rest: None },
            Kind::ConsPattern => {
                let mut elements = each(binding.parenthesized());
                Pat::List { rest: elements.pop(), elements: elements.into() }
            }
            Kind::Record => Pat::Record {
                fields: self.fields(node, |this, value, field| {
                    this.pattern_or_missing(value, field, binding.in_brackets())
                }),
                is_partial: node.leaf(Kind::Ellipsis).is_some() || !is_whole_record(node),
            },
            Kind::Annotated => {
                let mut parts = parts(node);
                let pattern =
                    self.pattern_or_missing(parts.next(), node, Binding { hint: None, ..binding });
                Pat::Annotated(pattern, self.type_or_missing(parts.next(), node))
            }
            _ => Pat::Missing,
        };
        let pattern = self.sited(node, it);
        self.nodes.pats.alloc(pattern)
    }

    fn variable(&mut self, name: Ident, node: Node, binding: Binding) -> PatId {
        self.declare(Some(name), Key::Value, binding.is_top_level);
        if let Some(kind) = binding.hint {
            let (offset, annotation) = (node.range().end(), binding.annotation);
            self.hints.push(HintPlace { kind, offset, site: name.site, annotation });
        }
        self.nodes.pats.alloc(Sited { site: name.site, it: Pat::Variable(name.it) })
    }
}

/// A record that is still being typed may get more fields, so its users must not be blamed.
pub fn is_whole_record(node: Node) -> bool {
    node.leaf(Kind::CloseBrace).is_some()
        && parts(node).next().is_some()
        && parts(node).all(|it| name_in(it).is_some() && it.leaf(Kind::Colon).is_some())
}
