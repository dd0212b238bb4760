//! Types and signatures as an OCaml programmer writes them.

mod classes;
mod declarations;
mod paths;
mod signatures;
mod stubs;
mod types;

use hir::Name;
use infer::layout::Namer;

use crate::{solver::Solver, types::Scheme};

pub use self::{
    paths::{NameScope, Paths},
    types::TypePrinter,
};

/// The width at which long types are wrapped.
pub const WIDTH: usize = 78;

/// Prints what is frozen, as seen from one place in a file.
pub struct Printer<'db> {
    pub solver: Solver<'db>,
    pub paths: Paths<'db>,
    /// How many more members of signatures may be printed.
    pub members_left: usize,
    /// Whether an `external` is printed as a `val`.
    pub hides_primitives: bool,
}

impl<'db> Printer<'db> {
    pub fn new(solver: Solver<'db>, paths: Paths<'db>) -> Self {
        Printer { solver, paths, members_left: usize::MAX, hides_primitives: false }
    }

    /// Each root of a scheme on one line, with the same names for the same variables.
    pub fn scheme(&mut self, scheme: &Scheme) -> Vec<String> {
        let roots = self.solver.instance(scheme);
        let mut printer = self.types();
        roots.into_iter().map(|root| printer.whole(root).one_line()).collect()
    }

    pub fn types(&mut self) -> TypePrinter<'_, 'db> {
        let weak = self.solver.weak_names();
        TypePrinter::new(&self.solver.table, &mut self.paths, Namer::default(), weak)
    }
}

/// A value's or a constructor's name, in parentheses if it is an operator.
pub fn value_name(name: Name) -> String {
    let is_word = name.chars().all(|it| it.is_alphanumeric() || it == '_' || it == '\'');
    let is_keyword =
        matches!(name.as_str(), "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or");
    match name.as_str() {
        "[]" | "()" => name.to_string(),
        "::" => "(::)".to_owned(),
        _ if is_word && !is_keyword => name.to_string(),
        _ => format!("( {name} )"),
    }
}
