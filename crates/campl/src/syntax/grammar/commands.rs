//! The commands of a process.

use super::{
    Parser,
    SyntaxKind::{self, *},
    expressions, patterns,
};

/// `patterns | inputs => outputs -> commands`
pub(super) fn clause(p: &mut Parser) {
    p.node(Clause, |p| {
        patterns::list(p);
        if p.expect(Bar, "`|`") && channels(p) {
            body(p);
        }
    });
}

/// `inputs => outputs`
fn channels(p: &mut Parser) -> bool {
    p.names(Inputs);
    let has_arrow = p.expect(FatArrow, "`=>`");
    p.names(Outputs);
    has_arrow
}

fn channel(p: &mut Parser) {
    p.expect(Lower, "a channel");
}

fn body(p: &mut Parser) {
    if p.expect(Arrow, "`->`") {
        commands(p);
    }
}

fn commands(p: &mut Parser) {
    p.node(Commands, |p| match p.eat(DoKw) {
        true => p.block(command),
        false => p.entry(|p| p.nested(command)),
    });
}

fn command(p: &mut Parser) {
    match (p.current(), p.nth(1)) {
        (Lower, Identify) => p.keyword_node(Link, |p| {
            p.bump();
            p.eat(NegKw);
            channel(p);
        }),
        (Lower | UseKw, _) | (Upper, Dot) => run(p),
        (OnKw, _) => p.keyword_node(On, |p| {
            channel(p);
            p.keyword_block(DoKw, "`do`", |p| action(p, false));
        }),
        (RaceKw, _) => p.keyword_node(Race, |p| p.block(|p| named_arm(p, Lower, "a channel"))),
        (PlugKw, _) => p.keyword_node(Plug, |p| p.block(plug_phrase)),
        (CaseKw, _) => p.keyword_node(Case, |p| expressions::subject_and_block(p, case_arm)),
        (IfKw, _) => p.keyword_node(If, |p| expressions::conditional(p, commands)),
        (SwitchKw, _) => p.keyword_node(Switch, |p| p.block(guard)),
        _ => action(p, true),
    }
}

/// A command on one channel. Under `on ... do` it does not name the channel.
fn action(p: &mut Parser, names_channel: bool) {
    let subject = |p: &mut Parser| {
        if names_channel {
            channel(p);
        }
    };
    let on_subject = |p: &mut Parser| {
        if names_channel && p.expect(OnKw, "`on` and a channel") {
            channel(p);
        }
    };
    match p.current() {
        GetKw => p.keyword_node(Get, |p| {
            patterns::pattern(p);
            on_subject(p);
        }),
        PutKw => p.keyword_node(Put, |p| {
            expressions::expression(p);
            on_subject(p);
        }),
        HputKw => p.keyword_node(Hput, |p| {
            p.expect(Upper, "a handle");
            on_subject(p);
        }),
        CloseKw => p.keyword_node(Close, subject),
        HaltKw => p.keyword_node(Halt, subject),
        HcaseKw => p.keyword_node(Hcase, |p| {
            subject(p);
            p.keyword_block(OfKw, "`of`", |p| named_arm(p, Upper, "a handle"));
        }),
        SplitKw => p.keyword_node(Split, |p| {
            subject(p);
            p.expect(IntoKw, "`into`");
            p.node(Outputs, |p| {
                channel(p);
                p.expect(Comma, "`,` and a second channel");
                channel(p);
            });
        }),
        ForkKw => p.keyword_node(Fork, |p| {
            subject(p);
            p.keyword_block(AsKw, "`as`", fork_branch);
        }),
        _ => p.expected("a command"),
    }
}

/// `process(values | inputs => outputs)`
fn run(p: &mut Parser) {
    p.node(Run, |p| {
        match p.current() {
            UseKw => p.keyword_node(Use, |p| {
                p.expect(LeftParen, "`(`");
                expressions::expression(p);
                p.expect(RightParen, "`)`");
            }),
            _ => {
                if p.eat(Upper) {
                    p.expect(Dot, "`.`");
                }
                p.expect(Lower, "a process name");
            }
        }
        if p.expect(LeftParen, "`(` and the arguments of a process") {
            expressions::list(p);
            if p.expect(Bar, "`|`") && channels(p) {
                p.expect(RightParen, "`)`");
            }
        }
    });
}

fn named_arm(p: &mut Parser, name: SyntaxKind, what: &str) {
    p.node(NamedClause, |p| {
        p.expect(name, what);
        body(p);
    });
}

fn fork_branch(p: &mut Parser) {
    p.node(NamedClause, |p| {
        channel(p);
        if p.eat(WithKw) {
            p.names(Inputs);
        }
        body(p);
    });
}

fn plug_phrase(p: &mut Parser) {
    match (p.current(), p.nth(1)) {
        (FatArrow, _) | (Lower, Comma | FatArrow) => p.node(Clause, |p| {
            if channels(p) {
                body(p);
            }
        }),
        (Lower, LeftParen) | (UseKw, _) | (Upper, Dot) => run(p),
        _ => p.expected("a call of a process, or `inputs => outputs -> commands`"),
    }
}

fn case_arm(p: &mut Parser) {
    p.node(Clause, |p| {
        p.node(Values, patterns::pattern);
        body(p);
    });
}

fn guard(p: &mut Parser) {
    p.node(Guard, |p| {
        expressions::expression(p);
        body(p);
    });
}
