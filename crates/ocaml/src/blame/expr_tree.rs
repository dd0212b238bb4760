//! The expressions of an item as a tree that can be walked upwards.

use std::ops::Index;

use hir::body::{Body, CallForm, Case, Expr, ExprId, ItemKind, Nodes, PatId, Site};

/// Parents come before their descendants, which are together.
#[derive(Default)]
pub struct ExprTree {
    nodes: Vec<Node>,
    pub roots: Vec<usize>,
}

pub struct Node {
    pub expr: ExprId,
    pub role: Role,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// Itself and its descendants.
    pub size: u32,
    /// Whether it stands in the text as an expression of its own.
    pub is_written: bool,
}

/// What an expression is to the one around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Bound,
    LetBody,
    FunctionBody,
    Callee,
    Operator,
    Argument,
    LeftOperand,
    RightOperand,
    Head,
    Tail,
    Payload,
    Condition,
    Then,
    Else,
    Scrutinee,
    FirstCase,
    LaterCase,
    Statement,
    Component,
    Element,
    Other,
}

impl Role {
    /// Whether its value is that of the expression around it.
    pub fn is_result(self) -> bool {
        matches!(self, Role::LetBody | Role::Then | Role::Else | Role::FirstCase | Role::LaterCase)
    }
}

impl Index<usize> for ExprTree {
    type Output = Node;

    fn index(&self, index: usize) -> &Node {
        &self.nodes[index]
    }
}

impl ExprTree {
    pub fn of(body: &Body) -> ExprTree {
        let roots = match &body.item.kind {
            ItemKind::Let { bindings, .. } => bindings.iter().map(|it| it.value).collect(),
            ItemKind::Expression(expr) => vec![*expr],
            _ => Vec::new(),
        };
        let mut tree = ExprTree::default();
        tree.roots =
            roots.into_iter().map(|it| tree.add(&body.nodes, it, Role::Bound, None)).collect();
        tree
    }

    fn add(&mut self, nodes: &Nodes, expr: ExprId, role: Role, parent: Option<usize>) -> usize {
        let index = self.nodes.len();
        let is_written = !matches!(
            (&nodes[expr], role),
            (
                Expr::Fun(..) | Expr::NewType(..) | Expr::Constraint(..),
                Role::Bound | Role::FunctionBody
            ) | (_, Role::Other)
        );
        self.nodes.push(Node { expr, role, parent, children: Vec::new(), size: 0, is_written });
        let children = parts(nodes, expr)
            .into_iter()
            .map(|(part, role)| self.add(nodes, part, role, Some(index)))
            .collect();
        (self.nodes[index].children, self.nodes[index].size) =
            (children, (self.nodes.len() - index) as u32);
        index
    }

    pub fn all(&self) -> &[Node] {
        &self.nodes
    }

    pub fn contains(&self, outer: usize, inner: usize) -> bool {
        (outer..outer + self[outer].size as usize).contains(&inner)
    }

    /// A node and those around it, from the inside out.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self[node]), |it| Some(&self[it.parent?]))
    }

    /// The expression at a site, or the one whose name or pattern is there.
    pub fn owner(&self, nodes: &Nodes, site: Site) -> Option<usize> {
        let in_pattern = |pat: PatId| has_site(nodes, pat, site);
        self.nodes.iter().position(|node| {
            node.expr.site == site
                || match &nodes[node.expr] {
                    Expr::Value(name) => name.last.site == site,
                    Expr::Fun(parameter, _) => in_pattern(parameter.pat),
                    Expr::Let { bindings, .. } => bindings.iter().any(|it| in_pattern(it.pat)),
                    Expr::Function(cases) | Expr::Match(_, cases) | Expr::Try(_, cases) => {
                        cases.iter().any(|it| in_pattern(it.pat))
                    }
                    _ => false,
                }
        })
    }
}

fn has_site(nodes: &Nodes, pat: PatId, site: Site) -> bool {
    let mut found = pat.site == site;
    nodes[pat].each_child(|child| found = found || has_site(nodes, child, site));
    found
}

/// Those of objects and of local modules are left out.
fn parts(nodes: &Nodes, expr: ExprId) -> Vec<(ExprId, Role)> {
    let all = |exprs: &[ExprId], role| exprs.iter().map(|it| (*it, role)).collect::<Vec<_>>();
    let and = |mut first: Vec<_>, last: ExprId, role| {
        first.push((last, role));
        first
    };
    match &nodes[expr] {
        Expr::Let { bindings, body, .. } => {
            and(bindings.iter().map(|it| (it.value, Role::Bound)).collect(), *body, Role::LetBody)
        }
        Expr::LetOperator { steps, body } => {
            and(steps.iter().map(|it| (it.value, Role::Bound)).collect(), *body, Role::LetBody)
        }
        Expr::LetItem(_, body) | Expr::Wrapped(body) => vec![(*body, Role::LetBody)],
        Expr::Fun(_, body) | Expr::NewType(_, body) | Expr::Constraint(body, _) => {
            vec![(*body, Role::FunctionBody)]
        }
        Expr::Apply { function, arguments, form } => {
            let (own, roles) = match form {
                CallForm::Juxtaposed => (Role::Callee, [Role::Argument; 2]),
                CallForm::Infix => (Role::Operator, [Role::LeftOperand, Role::RightOperand]),
                CallForm::Prefix => (Role::Operator, [Role::RightOperand; 2]),
                CallForm::Index => (Role::Other, [Role::Argument; 2]),
            };
            let arguments =
                arguments.iter().enumerate().map(|(index, it)| (it.value, roles[index.min(1)]));
            [(*function, own)].into_iter().chain(arguments).collect()
        }
        Expr::Function(cases) => case_parts(None, cases),
        Expr::Match(first, cases) => case_parts(Some((*first, Role::Scrutinee)), cases),
        Expr::Try(first, cases) => case_parts(Some((*first, Role::Then)), cases),
        Expr::If { condition, then, otherwise } => [
            vec![(*condition, Role::Condition), (*then, Role::Then)],
            all(otherwise.as_slice(), Role::Else),
        ]
        .concat(),
        Expr::Sequence(steps) => match steps.split_last() {
            Some((last, statements)) => and(all(statements, Role::Statement), *last, Role::LetBody),
            None => Vec::new(),
        },
        Expr::While { condition, body } => {
            vec![(*condition, Role::Condition), (*body, Role::Statement)]
        }
        Expr::For { from, to, body, .. } => {
            and(all(&[*from, *to], Role::Payload), *body, Role::Statement)
        }
        Expr::Tuple(parts) => all(parts, Role::Component),
        Expr::LabelledTuple(parts) => parts.iter().map(|it| (it.value, Role::Component)).collect(),
        Expr::List(parts) | Expr::Array(parts) => all(parts, Role::Element),
        // The tuple may be a constructor's several arguments, which no one hole can stand for.
        Expr::Construct(name, Some(argument)) => match &nodes[*argument] {
            Expr::Tuple(parts) if name.last.name == "::" => {
                parts.iter().copied().zip([Role::Head, Role::Tail]).collect()
            }
            Expr::Tuple(parts) => all(parts, Role::Payload),
            _ => vec![(*argument, Role::Payload)],
        },
        Expr::Variant(_, argument) => all(argument.as_slice(), Role::Payload),
        Expr::Record { base, fields } => base
            .iter()
            .chain(fields.iter().map(|it| &it.1))
            .map(|it| (*it, Role::Payload))
            .collect(),
        Expr::SetField(record, _, value) => all(&[*record, *value], Role::Payload),
        Expr::Assert(condition) => vec![(*condition, Role::Condition)],
        Expr::Field(inner, _)
        | Expr::Lazy(inner)
        | Expr::Send(inner, _)
        | Expr::Coerce { expr: inner, .. } => vec![(*inner, Role::Payload)],
        _ => Vec::new(),
    }
}

fn case_parts(first: Option<(ExprId, Role)>, cases: &[Case]) -> Vec<(ExprId, Role)> {
    let mut parts = Vec::from_iter(first);
    for (index, case) in cases.iter().enumerate() {
        parts.extend(case.guard.map(|it| (it, Role::Condition)));
        parts.push((case.body, if index == 0 { Role::FirstCase } else { Role::LaterCase }));
    }
    parts
}
