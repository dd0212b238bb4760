//! The `z3rs` crate, for linear problems. Its budget counts steps, so its answers never vary.
//!
//! This uses its core and not its SMT-LIB front end, which spends that budget many times over on a
//! problem that it cannot decide.

use std::panic::{self, AssertUnwindSafe};

use dashu_int::IBig;
use z3rs::{
    ast::{AstId, manager::AstManager},
    puremp::Rational,
    smt::{self, SmtResult},
};

use super::{
    Kind,
    search::{Answer, Value},
    smt::{Formula, Problem, Solver, Unknown},
};

pub(super) struct BuiltIn;

impl Solver for BuiltIn {
    fn solve(&self, problem: &Problem) -> Answer {
        // The crate is young. Should it panic, the question is only undecided.
        panic::catch_unwind(AssertUnwindSafe(|| solve(problem)))
            .ok()
            .flatten()
            .unwrap_or(Answer::Unknown)
    }
}

fn solve(problem: &Problem) -> Option<Answer> {
    let mut terms = AstManager::new();
    let constants = problem.unknowns.iter().enumerate().map(|(index, unknown)| match unknown {
        Unknown::Var(var) if var.kind == Kind::Bool => terms.mk_bool_const(&format!("v{index}")),
        _ => terms.mk_int_const(&format!("v{index}")),
    });
    let constants: Vec<_> = constants.collect();
    let formula = build(&mut terms, &constants, &problem.formula)?;
    let mut model = match smt::check_model(&terms, formula) {
        (SmtResult::Unsat, _) => return Some(Answer::Impossible),
        (_, model) => model?,
    };
    let values =
        problem.variables().map(|(index, var)| match model.eval(&terms, constants[index]) {
            smt::Value::Bool(value) => Some((var, Value::Bool(value))),
            smt::Value::Num(value, _) => {
                Some((var, Value::Int(value.floor().to_string().parse().ok()?)))
            }
            _ => None,
        });
    values.collect::<Option<_>>().map(Answer::Possible)
}

fn numeral(terms: &mut AstManager, value: &IBig) -> Option<AstId> {
    Some(terms.mk_numeral(Rational::from_integer(value.to_string().parse().ok()?), true))
}

fn build(terms: &mut AstManager, constants: &[AstId], formula: &Formula) -> Option<AstId> {
    Some(match formula {
        Formula::Is(index, true) => constants[*index],
        Formula::Is(index, false) => terms.mk_not(constants[*index]),
        Formula::AtLeast(multiples, bound) => {
            let mut parts = vec![numeral(terms, &-bound)?];
            for (coefficient, index) in multiples {
                let coefficient = numeral(terms, coefficient)?;
                parts.push(terms.mk_mul(&[coefficient, constants[*index]]));
            }
            let (zero, sum) = (terms.mk_int(0), terms.mk_add(&parts));
            terms.mk_le(zero, sum)
        }
        Formula::All(parts) | Formula::Any(parts) => {
            let parts =
                parts.iter().map(|it| build(terms, constants, it)).collect::<Option<Vec<_>>>()?;
            match (&parts[..], matches!(formula, Formula::All(_))) {
                ([], true) => terms.mk_true(),
                ([], false) => terms.mk_false(),
                ([only], _) => *only,
                (_, true) => terms.mk_and(&parts),
                (_, false) => terms.mk_or(&parts),
            }
        }
    })
}
