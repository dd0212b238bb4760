//! Expressions.

use super::*;

pub fn starts(kind: Kind) -> bool {
    kind == Kind::Minus || starts_term(kind)
}

pub fn starts_term(kind: Kind) -> bool {
    use Kind::*;
    kind.is_literal()
        || kind.starts_declaration()
        || matches!(kind, Name | TypeName | QuotedName | Primitive | Hash | Backslash)
        || matches!(kind, OpenParen | OpenBracket | OpenBrace)
        || matches!(kind, RaiseKw | IfKw | MatchKw | RecKw | DoKw | UpdateKw)
}

pub fn expression(p: &mut Parser) {
    nested(p, |p| {
        let chain = p.start();
        let mut is_chain = operand(p);
        while infix(p) {
            operand(p);
            is_chain = true;
        }
        if is_chain { _ = chain.complete(p, Kind::Chain) } else { chain.abandon() }
    });
}

/// Returns whether it is negated.
fn operand(p: &mut Parser) -> bool {
    let is_negated = p.at(Kind::Minus);
    if is_negated {
        node(p, Kind::Negation, |p| p.bump());
    }
    let application = p.start();
    term(p);
    let at_argument = |p: &Parser| starts_term(p.current()) && !at_next_item(p);
    if at_argument(p) {
        while at_argument(p) {
            term(p);
        }
        application.complete(p, Kind::Apply);
    } else {
        application.abandon();
    }
    is_negated
}

/// Consumes an infix operator, if there is one.
fn infix(p: &mut Parser) -> bool {
    if p.at(Kind::Backtick) {
        node(p, Kind::Operator, |p| {
            p.bump();
            expect_name(p, "the name of a function");
            expect(p, Kind::Backtick, "a closing backtick");
        });
        return true;
    }
    let len = operator_len(p, 0);
    if len > 0 {
        operator(p, len);
    }
    len > 0
}

/// How many tokens make the operator at `n`. The lexer cuts `=-` in two, for `let x=-1`.
pub fn operator_len(p: &Parser, n: usize) -> usize {
    let has_minus = p.nth(n + 1) == Kind::Minus && is_joined(p, n + 1);
    match p.nth(n) {
        Kind::Bar if p.nth(n + 2) == Kind::Number && is_joined(p, n + 2) => 0,
        Kind::Bar | Kind::Colon if has_minus => 2,
        kind if kind.is_operator() => 1 + usize::from(has_minus),
        _ => 0,
    }
}

pub fn operator(p: &mut Parser, len: usize) {
    node(p, Kind::Operator, |p| (0..len).for_each(|_| p.bump()));
}

/// Whether the parser is at symbols in parentheses.
pub fn at_operator_value(p: &Parser) -> bool {
    let is_symbols = p.nth_text(1).starts_with(crate::syntax::is_symbol);
    p.at(Kind::OpenParen) && is_symbols && p.nth(1 + operator_len(p, 1).max(1)) == Kind::CloseParen
}

fn term(p: &mut Parser) {
    match p.current() {
        Kind::Name if p.nth(1) == Kind::Dot && is_joined(p, 1) => node(p, Kind::DotAccess, |p| {
            node(p, Kind::Variable, |p| p.bump());
            p.bump();
            accessors::attached(p);
        }),
        Kind::Name | Kind::Primitive => node(p, Kind::Variable, |p| p.bump()),
        Kind::TypeName => stray(p, "a value's name cannot start with a capital letter"),
        Kind::QuotedName => stray(p, "expected one character between single quotes"),
        kind if kind.is_literal() => node(p, Kind::Literal, literal),
        Kind::RaiseKw => node(p, Kind::Raise, |p| p.bump()),
        Kind::OpenParen if at_operator_value(p) => node(p, Kind::OperatorValue, |p| {
            p.bump();
            operator(p, operator_len(p, 0).max(1));
            p.bump();
        }),
        Kind::OpenParen => node(p, Kind::Parens, |p| bracketed(p, Kind::CloseParen, expression)),
        Kind::OpenBracket => brackets(p),
        Kind::OpenBrace => record(p, false, expression),
        Kind::Hash => node(p, Kind::AccessorValue, |p| {
            p.bump();
            accessors::attached(p);
        }),
        Kind::IfKw => node(p, Kind::If, conditional),
        Kind::MatchKw => node(p, Kind::Match, match_arms),
        Kind::Backslash | Kind::RecKw => node(p, Kind::Lambda, lambda),
        Kind::DoKw => node(p, Kind::Do, do_block),
        Kind::UpdateKw => node(p, Kind::Update, update),
        kind if kind.starts_declaration() => node(p, Kind::Block, |p| {
            while p.current().starts_declaration() {
                layout::statement(p, declarations::terminated);
            }
            expression(p);
        }),
        _ => missing(p, "an expression"),
    }
}

fn stray(p: &mut Parser, message: &str) {
    error_here(p, message);
    node(p, Kind::Missing, |p| p.bump());
}

/// `keyword expression`. Without the keyword, what follows is not taken for the expression.
fn after(p: &mut Parser, keyword: Kind, what: &str) {
    if expect(p, keyword, what) {
        return expression(p);
    }
    node(p, Kind::Missing, |p| {
        // Half an arrow is no subtraction.
        if keyword == Kind::Arrow {
            p.eat(Kind::Minus);
        }
    });
}

/// `[a, b]`, `[a..z]`, `[a, b..z]` or `[f x for x in xs]`
fn brackets(p: &mut Parser) {
    let marker = p.start();
    let mut kind = Kind::List;
    let mut count = 0;
    bracketed(p, Kind::CloseBracket, |p| {
        if kind != Kind::List {
            p.error(p.previous_range(), "expected `]`");
        }
        expression(p);
        count += 1;
        if count == 1 && p.eat(Kind::ForKw) {
            kind = Kind::Comprehension;
            patterns::simple(p);
            after(p, Kind::InKw, "`in`");
        } else if count <= 2 && kind == Kind::List && p.eat(Kind::DotDot) {
            kind = Kind::Range;
            expression(p);
        }
    });
    marker.complete(p, kind);
}

fn conditional(p: &mut Parser) {
    after(p, Kind::IfKw, "`if`");
    after(p, Kind::ThenKw, "`then`");
    after(p, Kind::ElseKw, "`else`");
}

fn match_arms(p: &mut Parser) {
    after(p, Kind::MatchKw, "`match`");
    if expect(p, Kind::WithKw, "`with`") && !p.at(Kind::Bar) {
        error(p, "expected `|` and a pattern");
    }
    while p.at(Kind::Bar) {
        node(p, Kind::Arm, |p| layout::arm(p, arm));
    }
}

fn arm(p: &mut Parser) {
    p.bump();
    patterns::before_arrow(p);
    if p.at(Kind::WhenKw) {
        node(p, Kind::Guard, |p| after(p, Kind::WhenKw, "`when`"));
    }
    after(p, Kind::Arrow, "`->`");
}

/// `\x y -> body` or `rec f x y: Int -> body`
fn lambda(p: &mut Parser) {
    let is_recursive = p.at(Kind::RecKw);
    p.bump();
    if is_recursive {
        node(p, Kind::Binder, |p| expect_name(p, "a name"));
    }
    patterns::parameters(p, true);
    if is_recursive && p.at(Kind::Colon) {
        node(p, Kind::ResultType, |p| {
            p.bump();
            types::before_arrow(p);
        });
    }
    after(p, Kind::Arrow, "`->`");
}

fn do_block(p: &mut Parser) {
    p.bump();
    statements(p, |p| {
        if p.current().starts_declaration() {
            declarations::bare(p);
        } else if p.at(Kind::Name) && p.nth(1) == Kind::LeftArrow {
            node(p, Kind::Bind, |p| {
                node(p, Kind::Variable, |p| p.bump());
                after(p, Kind::LeftArrow, "`<-`");
            });
        } else {
            return expression(p);
        }
        if p.at(Kind::CloseBrace) {
            error(p, "a `do` block must end with an expression");
        }
    });
}

fn update(p: &mut Parser) {
    let step = |p: &mut Parser| {
        if p.current().starts_declaration() {
            return declarations::bare(p);
        }
        node(p, Kind::Assignment, |p| {
            accessors::accessor(p);
            if p.eat(Kind::WavyArrow) {
                expression(p)
            } else {
                after(p, Kind::LeftArrow, "`<-` or `<~`")
            }
        });
    };
    p.bump();
    if p.at(Kind::OpenBrace) || at_next_item(p) { statements(p, step) } else { step(p) }
}

/// `{ statement; statement }`
fn statements(p: &mut Parser, statement: fn(&mut Parser)) {
    if !expect(p, Kind::OpenBrace, "`{`") {
        return;
    }
    loop {
        let is_cut_short = layout::statement(p, |p| {
            statement(p);
            let is_ended = p.at(Kind::Semicolon) || p.at(Kind::CloseBrace);
            if !is_ended && !layout::is_last_statement(p) {
                error(p, "expected `;` or `}`");
                skip_statement(p, true);
            }
            !is_ended
        });
        if is_cut_short && layout::at_next_statement(p) {
            continue;
        }
        if p.at(Kind::Semicolon) && p.nth(1) == Kind::CloseBrace {
            error_here(p, "the last statement of a block takes no `;`");
            p.bump();
        }
        if !p.eat(Kind::Semicolon) {
            break;
        }
    }
    expect_closing(p, Kind::CloseBrace);
}
