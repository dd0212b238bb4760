//! Types, quantifiers and schemes.

use super::*;

impl Lower<'_> {
    pub(super) fn alloc_type(&mut self, range: TextRange, it: TypeExpr) -> TypeId {
        let sited = self.sited(range, it);
        self.nodes.types.alloc(sited)
    }

    pub(super) fn type_at(&mut self, parent: Node, index: usize) -> TypeId {
        match operand(parent, index) {
            Some(node) => self.ty(node),
            None => self.alloc_type(end_of(parent), TypeExpr::Missing),
        }
    }

    fn types(&mut self, parent: Node) -> Vec<TypeId> {
        operands(parent).map(|it| self.ty(it)).collect()
    }

    pub(super) fn ty(&mut self, node: Node) -> TypeId {
        let lowered = match node.kind() {
            K::Paren => return self.type_at(node, 0),
            K::Chain => match self.group(node, Self::ty, Self::type_operator) {
                Some(grouped) => return grouped,
                None => TypeExpr::Missing,
            },
            K::Wildcard => TypeExpr::Wildcard,
            K::Variable => TypeExpr::Variable(name_text(node)),
            K::Literal => match literal(node) {
                Literal::Number(number) => TypeExpr::Number(number),
                Literal::Bool(value) => TypeExpr::Bool(value),
                _ => TypeExpr::Apply(self.sited(node.range(), "unit".into()), Vec::new()),
            },
            K::Path | K::Apply => match self.name_in(node) {
                Some(name) => TypeExpr::Apply(name, self.types(node)),
                None => TypeExpr::Missing,
            },
            K::Prefix => {
                let zero = self.alloc_type(end_of(node), TypeExpr::Number(IBig::ZERO));
                let minus = self.sited(node.range(), "-".into());
                TypeExpr::Apply(minus, vec![zero, self.type_at(node, 0)])
            }
            K::Tuple => TypeExpr::Tuple(self.types(node)),
            K::SetType => TypeExpr::Set(self.types(node)),
            K::If => {
                TypeExpr::If(self.type_at(node, 0), self.type_at(node, 1), self.type_at(node, 2))
            }
            K::Existential => TypeExpr::Exists(self.quantifier_in(node), self.type_at(node, 0)),
            _ => TypeExpr::Missing,
        };
        self.alloc_type(node.range(), lowered)
    }

    fn type_operator(&mut self, operator: Ident, left: TypeId, right: TypeId) -> TypeId {
        let range = self.cover(self.nodes.types[left].site, self.nodes.types[right].site);
        self.alloc_type(range, TypeExpr::Apply(operator, vec![left, right]))
    }

    pub(super) fn quantifier_in(&mut self, parent: Node) -> Quantifier {
        let Some(node) = parent.child(K::Quantifier) else { return Quantifier::default() };
        let mut binders = Vec::new();
        for binder in children_of(node, K::Binder) {
            let variables = binder.leaves().filter(|it| it.kind() == K::TypeVariable);
            binders.extend(variables.map(|it| (self.leaf_ident(it), sort_in(binder))));
        }
        Quantifier { binders, constraint: operand(node, 0).map(|it| self.ty(it)) }
    }

    pub(super) fn scheme_in(&mut self, parent: Node) -> Option<SchemeExpr> {
        let node = parent.child(K::Scheme)?;
        let quantifier = self.quantifier_in(node);
        let is_mapping = node.leaf(K::BothWays).is_some();
        let parameters = match operand(node, 0) {
            Some(tuple) if tuple.kind() == K::Tuple && !is_mapping => self.types(tuple),
            _ => vec![self.type_at(node, 0)],
        };
        Some(SchemeExpr { quantifier, parameters, result: self.type_at(node, 1), is_mapping })
    }
}

pub(super) fn sort_in(parent: Node) -> Option<Sort> {
    Some(match name_text(parent.child(K::Kind)?).as_str() {
        "Nat" => Sort::Nat,
        "Bool" => Sort::Bool,
        "Type" => Sort::Type,
        "Order" => Sort::Order,
        _ => Sort::Int,
    })
}
