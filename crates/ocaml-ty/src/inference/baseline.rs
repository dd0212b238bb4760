//! A run of the checker on an item as it is written: its errors, and the rough form of its types.

use hir::body::{Expr, ExprId, Label, Site};
use infer::Ty;

use super::{Checker, Facts, Problem, Target};
use crate::types::{Declaration, Head, PREDEFINED};

/// No advice is about a function with more parameters, and a recursive type may have no end of them.
const MAX_PARAMETERS: usize = 32;

/// The outermost part of a type, behind abbreviations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
pub enum Sort {
    /// A variable, or an unknown type.
    Any,
    Function,
    Tuple(usize),
    List,
    Ref,
    Int,
    Float,
    String,
    Unit,
    Other,
}

/// What an expression takes by its definition, and not merely by how it is applied.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub parameters: Vec<(Label, Sort)>,
    pub result: Sort,
}

impl Sketch {
    /// The parameters that have no label.
    pub fn positional(&self) -> Vec<Sort> {
        self.parameters.iter().filter(|it| it.0 == Label::None).map(|it| it.1).collect()
    }
}

pub struct Baseline<'db>(pub(crate) Checker<'db>);

impl Baseline<'_> {
    /// In the order in which they were met.
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.0.problems.iter().filter(|it| it.is_error())
    }

    pub fn facts(&self) -> &Facts {
        &self.0.facts
    }

    /// Of the type at this place.
    pub fn sort(&mut self, site: Site) -> Sort {
        self.0.facts.ty(site).map_or(Sort::Any, |it| self.sort_of(it))
    }

    /// For a name, of its general type: `max` takes any two values, whatever it is given here.
    pub fn sketch(&mut self, expr: ExprId) -> Sketch {
        let mut parameters = Vec::new();
        let Some(mut rest) = self.general_type(expr) else {
            return Sketch { parameters, result: Sort::Any };
        };
        while let Some((label, parameter, result)) = self.0.as_function(rest) {
            let arrow = self.0.solver.expand(rest);
            if self.0.solver.guessed_arrows.contains(&arrow) || parameters.len() == MAX_PARAMETERS {
                return Sketch { parameters, result: Sort::Any };
            }
            parameters.push((label, self.sort_of(parameter)));
            rest = result;
        }
        Sketch { parameters, result: self.sort_of(rest) }
    }

    fn general_type(&mut self, expr: ExprId) -> Option<Ty> {
        let Checker { nodes, facts, solver, .. } = &mut self.0;
        let Expr::Value(name) = &nodes[expr] else { return facts.ty(expr.site) };
        match facts.target(name.last.site) {
            Target::Variable(binder) => facts.ty(*binder),
            Target::Value(member) => match &member.declaration {
                Declaration::Value { scheme, .. } => Some(solver.instance(scheme)[0]),
                _ => None,
            },
            _ => None,
        }
    }

    fn sort_of(&mut self, ty: Ty) -> Sort {
        let solver = &mut self.0.solver;
        let ty = solver.expand(ty);
        match solver.table.head(ty) {
            None | Some(Head::Unknown(_)) => Sort::Any,
            Some(Head::Arrow(_) | Head::DependentArrow(..)) => Sort::Function,
            Some(Head::Tuple) => Sort::Tuple(solver.table.children(ty).len()),
            Some(Head::Named(it)) if it == PREDEFINED.list => Sort::List,
            Some(Head::Named(it)) if it == PREDEFINED.int => Sort::Int,
            Some(Head::Named(it)) if it == PREDEFINED.float => Sort::Float,
            Some(Head::Named(it)) if it == PREDEFINED.string => Sort::String,
            Some(Head::Named(it)) if it == PREDEFINED.unit => Sort::Unit,
            _ => match solver.concrete_declaration(ty) {
                Some((_, member)) if member.name == "ref" => Sort::Ref,
                _ => Sort::Other,
            },
        }
    }
}
