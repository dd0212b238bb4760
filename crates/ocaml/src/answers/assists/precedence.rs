//! Where new code needs parentheses.

use ocaml_syntax::{Node, SyntaxKind as K};

/// How well an expression or a pattern holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    /// It takes in all that follows, as `match` does; or it is a sequence.
    Open,
    /// A tuple without parentheses, or an assignment.
    Loose,
    Infix,
    Application,
    Atom,
}

impl Tightness {
    pub fn of(expr: Node) -> Tightness {
        let is_simple = |it: ocaml_syntax::Leaf| matches!(it.kind(), K::Bang | K::PrefixOp);
        match expr.kind() {
            K::InfixExpr | K::TupleExpr | K::AssignExpr | K::AttributedExpr | K::PrefixExpr
                if expr
                    .children()
                    .last()
                    .is_some_and(|it| Tightness::of(it) == Tightness::Open) =>
            {
                Tightness::Open
            }
            K::PrefixExpr if expr.leaves().any(is_simple) => Tightness::Application,
            K::InfixExpr if expr.leaf(K::ColonEqual).is_some() => Tightness::Loose,
            K::TupleExpr | K::AssignExpr | K::AttributedExpr => Tightness::Loose,
            K::InfixExpr | K::PrefixExpr | K::WhileExpr | K::ForExpr => Tightness::Infix,
            K::ApplyExpr | K::ConstructExpr | K::AssertExpr | K::LazyExpr => Tightness::Application,
            K::NewExpr | K::Object | K::SendExpr => Tightness::Application,
            K::HoleExpr | K::LiteralExpr | K::ValueExpr | K::ConstructorExpr | K::TagExpr => {
                Tightness::Atom
            }
            K::ParenExpr | K::OpenExpr | K::ListExpr | K::ArrayExpr | K::RecordExpr => {
                Tightness::Atom
            }
            K::FieldExpr | K::IndexExpr | K::PackExpr | K::OverrideExpr | K::Extension => {
                Tightness::Atom
            }
            _ => Tightness::Open,
        }
    }

    /// The least that can stand in the place of the first of `around`, which goes outwards.
    pub fn needed(around: &[Node]) -> Tightness {
        let [node, parent, ..] = around else { return Tightness::Atom };
        let is_first = parent.range().start() == node.range().start();
        match parent.kind() {
            _ if is_enclosed(around) => Tightness::Open,
            K::IndexExpr if !is_first => Tightness::Infix,
            K::InfixExpr if parent.leaf(K::HashOp).is_some() => Tightness::Atom,
            K::ApplyExpr | K::LabelledArgument | K::ConstructExpr | K::FieldExpr | K::IndexExpr => {
                Tightness::Atom
            }
            K::SendExpr | K::AssertExpr | K::LazyExpr | K::PrefixExpr | K::RecordExpr => {
                Tightness::Atom
            }
            K::ConstructPat | K::LazyPat | K::LabelledParameter | K::ApplyClass => Tightness::Atom,
            K::InfixExpr | K::AttributedExpr => Tightness::Application,
            K::TupleExpr => Tightness::Infix,
            _ => Tightness::Loose,
        }
    }

    /// `code` of this tightness, as it can stand in the place of the first of `around`.
    pub fn fitted(self, code: &str, around: &[Node]) -> String {
        self.at_least(Tightness::needed(around), code)
    }

    pub fn at_least(self, needed: Tightness, code: &str) -> String {
        if self < needed { format!("({code})") } else { code.to_owned() }
    }
}

/// Whether what follows the first of `around` is a closer that no expression can take in.
fn is_enclosed(around: &[Node]) -> bool {
    if !takes_sequence(around) {
        return false;
    }
    for (node, parent) in around.iter().zip(&around[1..]) {
        match parent.kind() {
            K::ParenExpr | K::ItemBinding | K::LetBinding | K::ExprItem | K::MethodField => {
                return true;
            }
            K::ForExpr | K::WhileExpr | K::VariableField | K::InitializerField => return true,
            K::LetExpr | K::LetItemExpr | K::LetOperatorExpr | K::FunExpr | K::SequenceExpr => {}
            K::MatchCase | K::MatchExpr | K::FunctionExpr | K::TryExpr => {}
            _ => return false,
        }
        if node.range().end() != parent.range().end() {
            return false;
        }
    }
    false
}

/// Whether `a; b` or a `let` can stand in the place of the first of `around`, and mean no more.
pub fn takes_sequence(around: &[Node]) -> bool {
    let [node, parent, ..] = around else { return false };
    let is_last = node.range().end() == parent.range().end();
    match parent.kind() {
        K::ParenExpr | K::ItemBinding | K::LetBinding | K::ExprItem | K::MethodField => true,
        K::ForExpr | K::WhileExpr | K::VariableField | K::InitializerField => true,
        K::LetExpr | K::LetItemExpr | K::LetOperatorExpr | K::FunExpr | K::SequenceExpr => true,
        K::MatchCase => is_last,
        K::TryExpr => !is_last,
        _ => false,
    }
}

pub fn without_parentheses(mut node: Node<'_>) -> Node<'_> {
    while matches!(node.kind(), K::ParenExpr | K::ParenPat)
        && node.leaf(K::Percent).is_none()
        && let [inner] = node.children().collect::<Vec<_>>()[..]
    {
        node = inner;
    }
    node
}
