//! Statements: `include`, `defn`, types, functions and processes.

use super::{Parser, SyntaxKind::*, commands, expressions, types};

/// `include "path" : Module (functions | processes)`
pub(super) fn include(p: &mut Parser) {
    p.keyword_node(Include, |p| {
        if p.eat(StringLiteral) {
            p.expect(Colon, "`:` and a name for the module");
        }
        if p.expect(Upper, "a module name") && p.eat(LeftParen) {
            p.names(Values);
            p.expect(Bar, "`|` between the functions and the processes");
            p.names(Outputs);
            p.expect(RightParen, "`)`");
        }
    });
}

pub(super) fn statement(p: &mut Parser) {
    if !p.at(DefnKw) {
        return definition(p);
    }
    p.keyword_node(Group, |p| {
        p.block(definition);
        if p.eat(WhereKw) {
            match p.at_empty_block() {
                true => empty_block(p),
                false => p.block(statement),
            }
        }
    });
}

fn empty_block(p: &mut Parser) {
    p.keyword_node(Block, |p| p.bump());
}

fn definition(p: &mut Parser) {
    match p.current() {
        FunKw => p.keyword_node(Function, function),
        ProcKw => p.keyword_node(Process, process),
        DataKw | CodataKw => p.keyword_node(TypeDefinition, |p| type_clauses(p, false)),
        ProtocolKw | CoprotocolKw => p.keyword_node(TypeDefinition, |p| type_clauses(p, true)),
        IncludeKw => p.fail_here("`include` belongs at the top level"),
        _ => p.expected("an indented definition"),
    }
}

fn function(p: &mut Parser) {
    match (p.current(), p.nth(1)) {
        (Par | Tensor, _) | (LeftParen, Primitive) => {
            p.fail_here("this operator is built in, and cannot be defined");
        }
        (LeftParen, _) => {
            p.bump();
            p.expect(Operator, "an operator");
            p.expect(RightParen, "`)`");
        }
        _ => _ = p.expect(Lower, "a function name"),
    }
    if p.at(DoubleColon) {
        p.keyword_node(Annotation, function_type);
    }
    p.keyword_block(Equals, "`=`", expressions::clause);
}

fn function_type(p: &mut Parser) {
    types::list(p, Values);
    p.expect(Arrow, "`->`");
    p.node(Outputs, types::ty);
}

fn process(p: &mut Parser) {
    p.expect(Lower, "a process name");
    if p.at(DoubleColon) {
        p.keyword_node(Annotation, types::process_type);
    }
    p.keyword_block(Equals, "`=`", commands::clause);
}

/// `List(A) -> S = members and ...`, with `=>` for the arrow in a protocol.
fn type_clauses(p: &mut Parser, is_concurrent: bool) {
    loop {
        p.node(TypeClause, |p| {
            p.node(Values, types::ty);
            match is_concurrent {
                true => p.expect(FatArrow, "`=>`"),
                false => p.expect(Arrow, "`->`"),
            };
            p.node(Outputs, types::ty);
            if p.reach(Equals, "`=`") {
                match (p.at_empty_block(), is_concurrent) {
                    (true, _) => empty_block(p),
                    (false, true) => p.block(handle),
                    (false, false) => p.block(constructor),
                }
            }
        });
        if !p.eat(AndKw) {
            break;
        }
    }
}

/// A constructor or a destructor.
fn constructor(p: &mut Parser) {
    p.node(Member, |p| {
        member_names(p);
        function_type(p);
    });
}

fn handle(p: &mut Parser) {
    p.node(Member, |p| {
        member_names(p);
        p.node(Values, types::ty);
        p.expect(FatArrow, "`=>`");
        p.node(Outputs, types::ty);
    });
}

fn member_names(p: &mut Parser) {
    p.full_list(|p| _ = p.expect(Upper, "a capitalised name"));
    p.expect(DoubleColon, "`::`");
}
