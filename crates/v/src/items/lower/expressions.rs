//! Lowering expressions, accessors and statements.

use super::{patterns::is_whole_record, *};

impl Lowerer {
    pub(super) fn expr_or_missing(&mut self, node: Option<Node>, parent: Node) -> ExprId {
        match node {
            Some(node) => self.expr(node),
            None => {
                let missing = self.missing(parent, Expr::Missing);
                self.nodes.exprs.alloc(missing)
            }
        }
    }

    fn exprs(&mut self, node: Node) -> Box<[ExprId]> {
        parts(node).map(|part| self.expr(part)).collect()
    }

    fn expr(&mut self, node: Node) -> ExprId {
        let node = ungrouped(node);
        let expr = match node.kind() {
            Kind::AccessorValue => return self.accessor_value(node),
            Kind::Variable | Kind::OperatorValue => match name_in(node) {
                Some((name, _)) => {
                    self.mention(Key::Value(name));
                    Sited {
                        site: self.site(node.range(), Role::Value(name)),
                        it: Expr::Variable(name),
                    }
                }
                None => self.sited(node, Expr::Missing),
            },
            _ => {
                let it = self.compound(node).unwrap_or(Expr::Missing);
                self.sited(node, it)
            }
        };
        self.nodes.exprs.alloc(expr)
    }

    /// `#accessor`: the sign belongs to the accessor's range, but not to a variable's.
    fn accessor_value(&mut self, node: Node) -> ExprId {
        match parts(node).next().map(ungrouped) {
            Some(inner) if inner.kind() != Kind::Variable => {
                let it = self.compound(inner).unwrap_or(Expr::Missing);
                let accessor = self.sited(node, it);
                self.nodes.exprs.alloc(accessor)
            }
            variable => self.expr_or_missing(variable, node),
        }
    }

    fn compound(&mut self, node: Node) -> Option<Expr> {
        let mut parts = parts(node);
        Some(match node.kind() {
            Kind::Literal => Expr::Literal(literal(node)?),
            Kind::Raise => Expr::Raise,
            Kind::Parens if parts.next().is_none() => {
                Expr::Literal(node.leaf(Kind::CloseParen).map(|_| Literal::Unit)?)
            }
            Kind::Parens => {
                let tuple = Expr::Tuple(self.exprs(node));
                if node.leaf(Kind::CloseParen).is_some() {
                    tuple
                } else {
                    self.unfinished(node, tuple)
                }
            }
            Kind::List => Expr::List(self.exprs(node)),
            Kind::Range => {
                self.mention(Key::Value("range".into()));
                match *self.exprs(node) {
                    [first, last] => Expr::Range { first, second: None, last },
                    [first, second, last] => Expr::Range { first, second: Some(second), last },
                    _ => return None,
                }
            }
            Kind::Comprehension => {
                self.mention(Key::Value("map".into()));
                Expr::Comprehension {
                    element: self.expr(parts.next()?),
                    pattern: self
                        .pattern(parts.next()?, Binding::new(HintKind::Pattern).parenthesized()),
                    source: self.expr(parts.next()?),
                }
            }
            Kind::Record => {
                let record = Expr::Record(self.fields(node, Self::expr_or_missing));
                if is_whole_record(node) { record } else { self.unfinished(node, record) }
            }
            Kind::Apply => {
                Expr::Apply(self.expr(parts.next()?), parts.map(|it| self.expr(it)).collect())
            }
            Kind::Chain => self.chain(node)?,
            Kind::If => Expr::If {
                condition: self.expr_before(Kind::ThenKw, parts.next()?, node),
                then: self.expr(parts.next()?),
                otherwise: self.expr(parts.next()?),
            },
            Kind::Match => Expr::Match {
                keyword: self.site(node.leaf(Kind::MatchKw)?.range(), Role::Nameless),
                subject: self.expr_before(Kind::WithKw, parts.next()?, node),
                arms: parts.map(|arm| self.arm(arm)).collect(),
            },
            Kind::Lambda => {
                let name = node.child(Kind::Binder).and_then(|it| self.ident(it, Role::Value));
                Expr::Lambda(name, self.function(node))
            }
            Kind::Block => {
                let declarations = parts.clone().filter(|part| part.kind().is_declaration());
                let declarations = declarations.map(|it| self.declaration(it, false)).collect();
                Expr::Block(declarations, self.expr(parts.last()?))
            }
            Kind::Do => Expr::Do(parts.map(|it| self.statement(it)).collect()),
            Kind::Update => Expr::Update(parts.map(|it| self.statement(it)).collect()),
            Kind::Label => Expr::Label(self.ident(node, Role::Label)?),
            Kind::Joined if parts.next().is_some() && !is_unclosed(node) => {
                Expr::Joined(self.exprs(node))
            }
            Kind::Stacked => Expr::Stacked(self.exprs(node)),
            Kind::DotAccess => Expr::Get(self.expr(parts.next()?), self.expr(parts.next()?)),
            _ => return None,
        })
    }

    fn unfinished(&mut self, node: Node, expr: Expr) -> Expr {
        let expr = self.sited(node, expr);
        Expr::Unfinished(self.nodes.exprs.alloc(expr))
    }

    fn chain(&mut self, node: Node) -> Option<Expr> {
        let (mut operands, mut operators, mut negation) = (Vec::new(), Vec::new(), None);
        for part in parts(node) {
            match part.kind() {
                Kind::Negation => negation = Some(self.site(part.range(), Role::Nameless)),
                Kind::Operator => {
                    let operator = self.ident(part, Role::Value)?;
                    self.mention(Key::Value(operator.it));
                    operators.push(operator);
                }
                _ => operands.push(Operand {
                    negation: negation.take(),
                    expr: self.expr(part),
                    extent: self.site(part.range(), Role::Nameless),
                }),
            }
        }
        Some(Expr::Chain(operands.into(), operators.into()))
    }

    fn arm(&mut self, node: Node) -> Arm {
        let binding = Binding::new(HintKind::Pattern).parenthesized();
        Arm {
            pattern: self.pattern_or_missing(parts(node).next(), node, binding),
            guard: (node.child(Kind::Guard).and_then(|it| parts(it).next()))
                .map(|it| self.expr_before(Kind::Arrow, it, node)),
            body: self.expr_or_missing(parts(node).last(), node),
        }
    }

    /// Until the `keyword` after it is there, `y` may be the start of `y < 1`.
    fn expr_before(&mut self, keyword: Kind, node: Node, parent: Node) -> ExprId {
        let expr = self.expr(node);
        if parent.leaf(keyword).is_some() {
            return expr;
        }
        let unfinished = self.sited(node, Expr::Unfinished(expr));
        self.nodes.exprs.alloc(unfinished)
    }

    fn statement(&mut self, node: Node) -> Statement {
        let mut parts = parts(node);
        match node.kind() {
            kind if kind.is_declaration() => Statement::Declaration(self.declaration(node, false)),
            Kind::Bind => {
                let binding =
                    Binding { annotation: Annotation::Impossible, ..Binding::new(HintKind::Let) };
                let variable = self.pattern_or_missing(parts.next(), node, binding);
                Statement::Bind(variable, self.expr_or_missing(parts.next(), node))
            }
            Kind::Assignment => {
                let has_arrow = node.leaves().next().is_some();
                let accessor = self.expr_or_missing(parts.next().filter(|_| has_arrow), node);
                let value = self.expr_or_missing(parts.next(), node);
                match node.leaf(Kind::WavyArrow) {
                    Some(_) => Statement::Modify(accessor, value),
                    None => Statement::Set(accessor, value),
                }
            }
            _ => Statement::Expr(self.expr(node)),
        }
    }
}
