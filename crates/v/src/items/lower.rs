//! An item's tree to its [`Body`], and to what leads back from there to the text.

mod expressions;
mod patterns;

use std::sync::Arc;

use base::{
    HintKind, TextRange, TextSize,
    items::{Site, SourceMap},
};
use rustc_hash::FxHashSet;

use self::patterns::Binding;
use super::hir::*;
use crate::{
    Name,
    syntax::{Kind, Node, literals},
};

#[derive(Debug, PartialEq, Eq)]
pub struct Lowered {
    pub body: Arc<Body>,
    pub map: SourceMap,
    /// By site.
    pub roles: Vec<Role>,
    pub hints: Vec<HintPlace>,
}

/// What the text at a site is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Nameless,
    Value(Name),
    Label(Name),
    TypeName(Name),
}

/// A variable or a function's result whose type is not written.
#[derive(Debug, PartialEq, Eq)]
pub struct HintPlace {
    pub kind: HintKind,
    pub offset: TextSize,
    /// The variable, or the function's body.
    pub site: Site,
    pub annotation: Annotation,
}

/// How to write a type down at a [`HintPlace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// `let x: T =`, `(x: T, y)`
    Bare,
    /// `\(x: T) ->`, `(x: T) :: xs`
    Parenthesized,
    /// The grammar has no safe place for one, as in `x <- read ()`.
    Impossible,
}

pub fn lower(item: Node) -> Lowered {
    let mut lowerer = Lowerer::default();
    let root = match (item.kind(), parts(item).next()) {
        (Kind::TopLevel, Some(node)) => Statement::Declaration(lowerer.declaration(node, true)),
        (_, main) => Statement::Expr(lowerer.expr_or_missing(main, item)),
    };
    let Lowerer { nodes, declared, mentions, imports, aliases, map, roles, mut hints, .. } =
        lowerer;
    hints.sort_by_key(|hint| hint.offset);
    let body = Body { root, nodes, declared, mentions, imports, aliases, sites: roles.len() };
    Lowered { body: Arc::new(body), map, roles, hints }
}

#[derive(Default)]
struct Lowerer {
    nodes: Nodes,
    declared: Vec<(Key, Site)>,
    mentions: Vec<Key>,
    mentioned: FxHashSet<Key>,
    imports: Vec<Name>,
    aliases: Vec<Key>,
    map: SourceMap,
    roles: Vec<Role>,
    hints: Vec<HintPlace>,
}

/// The children of a node, without what the parser skipped.
fn parts<'a>(node: Node<'a>) -> impl Iterator<Item = Node<'a>> + Clone {
    node.children().filter(|child| child.kind() != Kind::Error)
}

/// Brackets that are still being typed may get more parts, so their users must not be blamed.
fn is_unclosed(node: Node) -> bool {
    let closer = match node.kind() {
        Kind::Parens | Kind::Joined => Kind::CloseParen,
        Kind::Record => Kind::CloseBrace,
        _ => return false,
    };
    node.leaf(closer).is_none()
}

/// What is inside any number of parentheses that only group.
fn ungrouped(mut node: Node) -> Node {
    while matches!(node.kind(), Kind::Parens | Kind::Joined) && !is_unclosed(node) {
        let mut inside = parts(node);
        match (inside.next(), inside.next()) {
            (Some(only), None) => node = only,
            _ => break,
        }
    }
    node
}

/// The name in a `Variable`, `Binder`, `Field`, `Label` or `Operator`, and its range.
fn name_in(node: Node) -> Option<(Name, TextRange)> {
    if node.kind() == Kind::Operator && node.leaf(Kind::Backtick).is_none() {
        let symbols: String = node.leaves().map(|leaf| leaf.text()).collect();
        return Some((Name::from(&symbols), node.range()));
    }
    let name = node.leaves().find_map(|leaf| match leaf.kind() {
        Kind::Name | Kind::Primitive => Some((Name::from(leaf.text()), leaf.range())),
        Kind::QuotedName => Some((Name::from(&leaf.text()[1..]), leaf.range())),
        _ => None,
    });
    name.or_else(|| name_in(node.child(Kind::Operator).filter(|_| node.kind() != Kind::Field)?))
}

fn literal(node: Node) -> Option<Literal> {
    let token = node.leaves().last()?;
    Some(match token.kind() {
        Kind::Number => {
            let number = literals::number(token.text()).unwrap_or_default() as i32;
            Literal::Int(if node.leaf(Kind::Minus).is_some() {
                number.wrapping_neg()
            } else {
                number
            })
        }
        Kind::Char => Literal::Char(literals::unquote(token.text())?.chars().next()?),
        Kind::String => Literal::String(literals::unquote(token.text()).unwrap_or_default().into()),
        Kind::TrueKw => Literal::Bool(true),
        Kind::FalseKw => Literal::Bool(false),
        Kind::NilKw => Literal::Nil,
        _ => return None,
    })
}

impl Lowerer {
    fn site(&mut self, range: TextRange, role: Role) -> Site {
        self.roles.push(role);
        self.map.add(range)
    }

    fn sited<T>(&mut self, node: Node, it: T) -> Sited<T> {
        Sited { site: self.site(node.range(), Role::Nameless), it }
    }

    fn ident(&mut self, node: Node, role: fn(Name) -> Role) -> Option<Ident> {
        let (name, range) = name_in(node)?;
        Some(Sited { site: self.site(range, role(name)), it: name })
    }

    fn mention(&mut self, key: Key) {
        if self.mentioned.insert(key) {
            self.mentions.push(key);
        }
    }

    fn declaration(&mut self, node: Node, is_top_level: bool) -> Declaration {
        match node.kind() {
            Kind::LetPattern => {
                let mut parts = parts(node);
                let binding = Binding { is_top_level, ..Binding::new(HintKind::Let) };
                let pattern = self.pattern_or_missing(parts.next(), node, binding);
                Declaration::Let { pattern, value: self.expr_or_missing(parts.next(), node) }
            }
            Kind::LetFunction => {
                let name = node.child(Kind::Binder).and_then(|it| self.ident(it, Role::Value));
                self.declare(name, Key::Value, is_top_level);
                let fixity = node.child(Kind::Fixity).and_then(|it| {
                    Some(Fixity::new(it.leaf(Kind::InfixKw)?.text(), it.leaf(Kind::Number)?.text()))
                });
                Declaration::Function {
                    name,
                    fixity: fixity.unwrap_or_default(),
                    is_recursive: node.leaf(Kind::RecKw).is_some(),
                    function: self.function(node),
                }
            }
            Kind::Alias => {
                let name = node.leaf(Kind::TypeName).map(|leaf| {
                    let name = Name::from(leaf.text());
                    Sited { site: self.site(leaf.range(), Role::TypeName(name)), it: name }
                });
                self.declare(name, Key::Type, is_top_level);
                self.aliases.extend(name.map(|name| Key::Type(name.it)));
                Declaration::Alias { name, ty: self.type_or_missing(parts(node).next(), node) }
            }
            _ => Declaration::Import(node.leaf(Kind::String).and_then(|leaf| {
                let path = Name::from(&literals::unquote(leaf.text())?);
                self.imports.push(path);
                Some(Sited { site: self.site(leaf.range(), Role::Nameless), it: path })
            })),
        }
    }

    fn declare(&mut self, name: Option<Ident>, key: fn(Name) -> Key, is_top_level: bool) {
        self.declared.extend(name.filter(|_| is_top_level).map(|name| (key(name.it), name.site)));
    }

    /// The parameters, result type and body of a `LetFunction` or a `Lambda`.
    fn function(&mut self, node: Node) -> Function {
        let list = node.child(Kind::Parameters);
        let binding = Binding::new(HintKind::Parameter).parenthesized();
        let parameters: Box<[_]> =
            list.into_iter().flat_map(parts).map(|it| self.pattern(it, binding)).collect();
        let result =
            node.child(Kind::ResultType).map(|it| self.type_or_missing(parts(it).next(), it));
        let body = self.expr_or_missing(parts(node).last(), node);
        if let (Some(list), Some(binder), None) = (list, node.child(Kind::Binder), result) {
            let (kind, offset) = match parameters.is_empty() {
                true => (HintKind::Let, binder.range().end()),
                false => (HintKind::Result, list.range().end()),
            };
            // In `rec f x: T -> body`, V takes as much of the body for the type as it can.
            let annotation =
                if node.kind() == Kind::Lambda { Annotation::Impossible } else { Annotation::Bare };
            self.hints.push(HintPlace {
                kind,
                offset,
                site: self.nodes.exprs[body].site,
                annotation,
            });
        }
        Function { parameters, result, body }
    }

    /// The fields of a `Record` that have a label.
    fn fields<T>(
        &mut self,
        node: Node,
        mut value: impl FnMut(&mut Self, Option<Node>, Node) -> T,
    ) -> Box<[(Ident, T)]> {
        // Until its colon is there, a label may be half typed.
        let fields = parts(node).filter(|it| it.leaf(Kind::Colon).is_some()).filter_map(|field| {
            let label = self.ident(field, Role::Label)?;
            Some((label, value(self, parts(field).next(), field)))
        });
        fields.collect()
    }

    fn missing<T>(&mut self, parent: Node, it: T) -> Sited<T> {
        Sited { site: self.site(TextRange::empty(parent.range().end()), Role::Nameless), it }
    }

    fn type_or_missing(&mut self, node: Option<Node>, parent: Node) -> TypeId {
        match node {
            Some(node) => self.ty(node),
            None => {
                let missing = self.missing(parent, Type::Missing);
                self.nodes.types.alloc(missing)
            }
        }
    }

    fn ty(&mut self, node: Node) -> TypeId {
        let node = ungrouped(node);
        let mut role = Role::Nameless;
        let parts: Vec<_> = match node.kind() {
            Kind::Record => Vec::new(),
            _ => parts(node).map(|part| self.ty(part)).collect(),
        };
        let it = match (node.kind(), &parts[..], node.leaf(Kind::TypeName)) {
            _ if is_unclosed(node) => Type::Missing,
            (Kind::NamedType, _, Some(name)) => {
                let name = Name::from(name.text());
                self.mention(Key::Type(name));
                role = Role::TypeName(name);
                Type::Named(name)
            }
            (Kind::Parens, [], _) => Type::Unit,
            (Kind::Parens, ..) => Type::Tuple(parts.into()),
            (Kind::List, &[element], _) => Type::List(element),
            (Kind::Record, ..) => Type::Record(self.fields(node, Self::type_or_missing)),
            (Kind::FunctionType, [parameters @ .., result], _) => {
                Type::Function(parameters.into(), *result)
            }
            (Kind::AccessorType, &[field, record], _) => Type::Accessor { field, record },
            _ => Type::Missing,
        };
        let site = self.site(node.range(), role);
        self.nodes.types.alloc(Sited { site, it })
    }
}
