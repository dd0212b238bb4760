//! Statements, definitions and types.

use super::{Entry, Lower, entries, entries_of, part, unquote};
use crate::{
    items::body::*,
    syntax::{Leaf, Node, SyntaxKind as K},
};

pub fn sort(definition: Node) -> Sort {
    match definition.leaves().next().map(Leaf::kind) {
        Some(K::CodataKw) => Sort::Codata,
        Some(K::ProtocolKw) => Sort::Protocol,
        Some(K::CoprotocolKw) => Sort::Coprotocol,
        _ => Sort::Data,
    }
}

impl Lower {
    pub(super) fn include(&mut self, Entry { node, is_whole }: Entry) -> Include {
        let (written_path, module) = (node.leaf(K::StringLiteral), node.leaf(K::Upper));
        let alias = module.map_or("", Leaf::text);
        let functions = self.names(Namespace::Value, node, K::Values);
        let processes = self.names(Namespace::Process, node, K::Outputs);
        Include {
            site: self.map.add(written_path.or(module).map_or(node.range(), Leaf::range)),
            path: match written_path {
                Some(path) => unquote(path.text()).collect(),
                None => format!("{alias}.mpl").into(),
            },
            alias: alias.into(),
            alias_site: self.map.add(module.map_or(node.range(), Leaf::range)),
            listed: functions.into_iter().chain(processes).collect(),
            is_whole,
        }
    }

    pub(super) fn statement(&mut self, entry: Entry) -> GroupId {
        let mut group = Group { types: Vec::new(), routines: Vec::new(), helpers: Box::new([]) };
        if entry.node.kind() == K::Group {
            entries(entry.node).for_each(|entry| self.definition(entry, &mut group));
            let helpers = entry.node.children().skip(1).flat_map(entries_of);
            group.helpers = helpers.map(|helper| self.statement(helper)).collect();
        } else {
            self.definition(entry, &mut group);
        }
        self.body.groups.alloc(group)
    }

    fn definition(&mut self, entry: Entry, group: &mut Group) {
        match entry.node.kind() {
            K::Function | K::Process => group.routines.push(self.routine(entry)),
            K::TypeDefinition => {
                let sort = sort(entry.node);
                let clauses = entry.node.children().map(|it| self.type_clause(sort, it));
                let (clauses, is_whole) = (clauses.collect(), entry.is_whole);
                group.types.push(TypeDefinition { sort, clauses, is_whole });
            }
            _ => {}
        }
    }

    fn routine(&mut self, Entry { node, is_whole }: Entry) -> Routine {
        let name = match (node.kind(), node.leaf(K::Operator)) {
            (K::Process, _) => self.ident(Namespace::Process, node.leaf(K::Lower), node),
            (_, operator) => self.ident(Namespace::Value, operator.or(node.leaf(K::Lower)), node),
        };
        let annotation = node.child(K::Annotation).map(|annotation| self.annotation(annotation));
        let clauses = match node.kind() {
            K::Process => Clauses::Process(self.process_clauses(node)),
            _ => Clauses::Function(self.function_clauses(node)),
        };
        Routine { site: self.site(node), name, annotation, clauses, is_whole }
    }

    fn type_clause(&mut self, sort: Sort, node: Node) -> TypeClause {
        let (head, state) = match sort.is_coinductive() {
            true => (K::Outputs, K::Values),
            false => (K::Values, K::Outputs),
        };
        let (head, state) = (self.only_type(node, head), self.only_type(node, state));
        let name = match self.body.types[head].kind {
            TypeExprKind::Named { name, .. } => name,
            _ => self.ident(Namespace::Type, None, node),
        };
        let namespace = if sort.is_concurrent() { Namespace::Handle } else { Namespace::Member };
        let mut members = Vec::new();
        for Entry { node, is_whole } in entries(node).filter(|it| it.node.kind() == K::Member) {
            let (from, to) = (self.types(node, K::Values), self.only_type(node, K::Outputs));
            for leaf in node.leaves().filter(|leaf| leaf.kind() == K::Upper) {
                let name = self.ident(namespace, Some(leaf), node);
                members.push(Member { name, from: from.clone(), to, is_whole });
            }
        }
        TypeClause { site: self.site(node), name, head, state, members: members.into() }
    }

    fn annotation(&mut self, node: Node) -> Annotation {
        Annotation {
            values: self.types(node, K::Values),
            inputs: self.types(node, K::Inputs),
            outputs: self.types(node, K::Outputs),
            site: self.site(node),
        }
    }

    fn types(&mut self, node: Node, kind: K) -> Box<[TypeExprId]> {
        part(node, kind).map(|ty| self.ty(ty)).collect()
    }

    fn only_type(&mut self, node: Node, kind: K) -> TypeExprId {
        self.optional_type(part(node, kind).next(), node)
    }

    fn optional_type(&mut self, node: Option<Node>, parent: Node) -> TypeExprId {
        node.map(|node| self.ty(node)).unwrap_or_else(|| {
            let site = self.gap(parent);
            self.body.types.alloc(TypeExpr { site, kind: TypeExprKind::Missing })
        })
    }

    fn ty(&mut self, node: Node) -> TypeExprId {
        let mut children = node.children();
        let kind = match node.kind() {
            K::NamedType => TypeExprKind::Named {
                name: self.reference(Namespace::Type, node.leaf(K::Upper), node),
                values: node.child(K::Values).map(|_| self.types(node, K::Values)),
                channels: node.child(K::Inputs).map(|_| self.types(node, K::Inputs)),
            },
            K::TupleType => match children.map(|child| self.ty(child)).collect::<Box<[_]>>() {
                only if only.len() == 1 => return only[0],
                parts => TypeExprKind::Tuple(parts),
            },
            K::ListType => TypeExprKind::List(self.optional_type(children.next(), node)),
            K::StoreType => TypeExprKind::Store(self.annotation(node)),
            K::BinaryType => {
                let [left, right] = [(); 2].map(|()| self.optional_type(children.next(), node));
                match node.leaf(K::Par) {
                    Some(_) => TypeExprKind::Par(left, right),
                    None => TypeExprKind::Tensor(left, right),
                }
            }
            _ => TypeExprKind::Missing,
        };
        let site = self.site(node);
        self.body.types.alloc(TypeExpr { site, kind })
    }
}
