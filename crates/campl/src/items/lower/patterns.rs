//! Patterns.

use super::{Lower, literal};
use crate::{
    items::body::{Namespace, Pattern, PatternId, PatternKind},
    syntax::{Node, SyntaxKind as K},
};

impl Lower {
    pub(super) fn optional_pattern(&mut self, node: Option<Node>, parent: Node) -> PatternId {
        node.map(|node| self.pattern(node)).unwrap_or_else(|| {
            let site = self.gap(parent);
            self.body.patterns.alloc(Pattern { site, kind: PatternKind::Missing })
        })
    }

    pub(super) fn pattern(&mut self, node: Node) -> PatternId {
        let kind = match node.kind() {
            K::WildcardPattern => PatternKind::Wildcard,
            K::VariablePattern => {
                PatternKind::Variable(self.ident(Namespace::Value, node.leaf(K::Lower), node))
            }
            K::LiteralPattern => PatternKind::Literal(literal(node)),
            K::ConstructorPattern => {
                let name = self.reference(Namespace::Member, node.leaf(K::Upper), node);
                PatternKind::Constructor(name, self.subpatterns(node))
            }
            K::TuplePattern => match self.subpatterns(node) {
                only if only.len() == 1 => return only[0],
                parts => PatternKind::Tuple(parts),
            },
            K::ListPattern => PatternKind::List(self.subpatterns(node)),
            K::ConsPattern => {
                let mut parts = node.children();
                let [head, tail] = [(); 2].map(|()| self.optional_pattern(parts.next(), node));
                PatternKind::Cons(head, tail)
            }
            K::RecordPattern => {
                let fields = node.children().map(|field| {
                    let name = self.reference(Namespace::Member, field.leaf(K::Upper), field);
                    (name, self.optional_pattern(field.children().next(), field))
                });
                PatternKind::Record(fields.collect())
            }
            _ => PatternKind::Missing,
        };
        let site = self.site(node);
        self.body.patterns.alloc(Pattern { site, kind })
    }

    fn subpatterns(&mut self, node: Node) -> Box<[PatternId]> {
        node.children().map(|child| self.pattern(child)).collect()
    }
}
