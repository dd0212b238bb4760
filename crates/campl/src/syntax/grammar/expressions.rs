//! Expressions.

use super::{
    Parser,
    SyntaxKind::{self, *},
    commands, definitions, patterns,
};

/// `patterns -> expression`
pub(super) fn clause(p: &mut Parser) {
    p.node(Clause, patterns_and_body);
}

fn patterns_and_body(p: &mut Parser) {
    patterns::list(p);
    body(p);
}

fn body(p: &mut Parser) {
    if p.expect(Arrow, "`->`") {
        expression(p);
    }
}

/// Expressions between commas, maybe none.
pub(super) fn list(p: &mut Parser) {
    p.node(Values, |p| p.list(starts_expression, expression));
}

fn starts_expression(kind: SyntaxKind) -> bool {
    matches!(kind, Lower | Upper | LeftParen | LeftBracket | Par | Tensor)
        || matches!(kind, IntLiteral | DoubleLiteral | CharLiteral | StringLiteral)
        || matches!(kind, IfKw | LetKw | CaseKw | FoldKw | UnfoldKw | SwitchKw | StoreKw)
}

pub(super) fn expression(p: &mut Parser) {
    p.nested(|p| match p.current() {
        IfKw => p.keyword_node(If, |p| conditional(p, expression)),
        LetKw => p.keyword_node(Let, |p| {
            p.block(definitions::statement);
            if p.expect(InKw, "`in`") {
                expression(p);
            }
        }),
        _ => operation(p),
    });
}

/// What follows `if`, in an expression or a command.
pub(super) fn conditional(p: &mut Parser, branch: fn(&mut Parser)) {
    expression(p);
    if p.expect(ThenKw, "`then`") {
        branch(p);
        if p.expect(ElseKw, "`else`") {
            branch(p);
        }
    }
}

fn operation(p: &mut Parser) {
    let at_operator = |p: &Parser| matches!(p.current(), Primitive | Operator | Colon);
    let marker = p.start();
    atom(p);
    if !at_operator(p) {
        return marker.abandon();
    }
    while at_operator(p) {
        p.bump();
        atom(p);
    }
    marker.complete(p, Operation);
}

fn atom(p: &mut Parser) {
    match (p.current(), p.nth(1)) {
        (IntLiteral | DoubleLiteral | CharLiteral | StringLiteral, _) => {
            p.keyword_node(Literal, |_| {});
        }
        (Lower, _) => p.keyword_node(Call, optional_arguments),
        (Upper, Dot) => p.keyword_node(Call, |p| {
            p.bump();
            p.expect(Lower, "a function name");
            arguments(p);
        }),
        (Upper, _) => p.keyword_node(MemberCall, optional_arguments),
        (Par | Tensor, _) => p.keyword_node(Call, arguments),
        (LeftParen, Primitive | Operator) if p.nth(2) == RightParen => p.keyword_node(Call, |p| {
            p.bump();
            p.bump();
            arguments(p);
        }),
        (LeftParen, Upper) if p.nth(2) == ColonEquals => p.keyword_node(Record, |p| {
            p.full_list(|p| named_clause(p, ColonEquals, "`:=`"));
            p.expect(RightParen, "`)`");
        }),
        (LeftParen, _) => p.keyword_node(Tuple, |p| {
            if !p.at(RightParen) {
                p.full_list(expression);
            }
            p.expect(RightParen, "`)`");
        }),
        (LeftBracket, _) => p.keyword_node(List, |p| {
            p.list(starts_expression, expression);
            p.expect(RightBracket, "`]`");
        }),
        (CaseKw, _) => p.keyword_node(Case, |p| subject_and_block(p, case_arm)),
        (FoldKw, _) => p.keyword_node(Fold, |p| subject_and_block(p, fold_arm)),
        (UnfoldKw, _) => p.keyword_node(Unfold, |p| subject_and_block(p, seed)),
        (SwitchKw, _) => p.keyword_node(Switch, |p| p.block(guard)),
        (StoreKw, _) => p.keyword_node(Store, store),
        (IfKw | LetKw, _) => {
            p.fail_here(&format!("`{}` needs parentheses after an operator", p.nth_text(0)));
            p.node(Tuple, expression);
        }
        _ => p.node(Error, |p| p.expected("an expression")),
    }
}

fn optional_arguments(p: &mut Parser) {
    if p.at(LeftParen) {
        arguments(p);
    }
}

fn arguments(p: &mut Parser) {
    if p.expect(LeftParen, "`(`") {
        list(p);
        p.expect(RightParen, "`)`");
    }
}

pub(super) fn subject_and_block(p: &mut Parser, arm: fn(&mut Parser)) {
    expression(p);
    p.keyword_block(OfKw, "`of`", arm);
}

fn case_arm(p: &mut Parser) {
    p.node(Clause, |p| {
        p.node(Values, patterns::pattern);
        body(p);
    });
}

fn fold_arm(p: &mut Parser) {
    named_clause(p, Colon, "`:`");
}

fn named_clause(p: &mut Parser, separator: SyntaxKind, spelled: &str) {
    p.node(NamedClause, |p| {
        if p.expect(Upper, "a capitalised name") && p.expect(separator, spelled) {
            patterns_and_body(p);
        }
    });
}

fn seed(p: &mut Parser) {
    p.node(Seed, |p| {
        patterns::pattern(p);
        p.keyword_block(OfKw, "`of`", fold_arm);
    });
}

fn guard(p: &mut Parser) {
    p.node(Guard, |p| {
        expression(p);
        body(p);
    });
}

/// The parentheses after `store`, around a process's name or a clause.
fn store(p: &mut Parser) {
    if !p.expect(LeftParen, "`(`") {
        return;
    }
    match (p.current(), p.nth(1)) {
        (Lower, RightParen) => p.bump(),
        _ => p.nested(commands::clause),
    }
    p.expect(RightParen, "`)`");
}
