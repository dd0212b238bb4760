//! Structural unification, for languages whose heads are not abbreviations.
//!
//! Two applications are linked once their arguments agree, so a shared part is compared once and
//! the work is linear in the size of the graphs, however large the trees that they stand for.

use std::convert::Infallible;

use rustc_hash::FxHashSet;

use crate::{BindError, Head, Table, Term, Ty};

/// Why two types do not unify. It names the innermost parts at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch<Cause = Infallible> {
    /// The heads differ, or the numbers of their arguments do.
    Clash { expected: Ty, found: Ty },
    /// `var` would have to contain itself.
    Cycle { var: Ty, ty: Ty },
    /// This node would be visible outside its scope.
    Escape(Ty),
    /// A language's own [`Theory`] refused.
    Theory(Cause),
}

/// A failure to unify.
pub trait Conflict {
    /// The innermost parts that differ, of what was found and of what was expected.
    fn parts(&self) -> Option<[Ty; 2]>;
}

impl<Cause: Conflict> Conflict for Mismatch<Cause> {
    fn parts(&self) -> Option<[Ty; 2]> {
        match *self {
            Mismatch::Clash { expected, found } => Some([found, expected]),
            Mismatch::Cycle { var, ty } => Some([var, ty]),
            Mismatch::Escape(_) => None,
            Mismatch::Theory(ref cause) => cause.parts(),
        }
    }
}

impl Conflict for Infallible {
    fn parts(&self) -> Option<[Ty; 2]> {
        None
    }
}

pub type Unified<Cause = Infallible> = Result<(), Mismatch<Cause>>;

/// What a language adds to structural equality.
///
/// A constrained variable is best made a head whose arguments are the types in its constraints:
/// levels, instantiation and freezing then need to know nothing of it. The theory solves it with
/// [`Unifier::bind`].
pub trait Theory<H: Head>: Sized {
    type Cause;

    /// Unifies two distinct representatives, or returns `None` to have them compared by structure.
    /// Neither is a plain variable or the error type.
    fn unify(
        unifier: &mut Unifier<'_, H, Self>,
        expected: Ty,
        found: Ty,
    ) -> Option<Unified<Self::Cause>>;
}

/// The theory that adds nothing.
impl<H: Head> Theory<H> for () {
    type Cause = Infallible;

    fn unify(_: &mut Unifier<'_, H, Self>, _: Ty, _: Ty) -> Option<Unified> {
        None
    }
}

/// One unification in progress.
pub struct Unifier<'a, H, T> {
    pub table: &'a mut Table<H>,
    pub theory: &'a mut T,
    /// Pairs that agree without being the same, as `list ?` and `list int` do. Linking those would
    /// lose a known type or tie a cycle, so they are remembered instead.
    compatible: FxHashSet<(Ty, Ty)>,
}

impl<H: Head> Table<H> {
    /// Makes two types equal. After a failure the table is as it was before.
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Unified {
        self.unify_in(&mut (), expected, found)
    }

    /// As [`Table::unify`], under a language's theory. Only changes to the table are undone.
    pub fn unify_in<T: Theory<H>>(
        &mut self,
        theory: &mut T,
        expected: Ty,
        found: Ty,
    ) -> Unified<T::Cause> {
        let snapshot = self.snapshot();
        let mut unifier = Unifier { table: self, theory, compatible: FxHashSet::default() };
        let result = unifier.unify(expected, found);
        match result {
            Ok(()) => self.commit(snapshot),
            Err(_) => self.roll_back(snapshot),
        }
        result
    }

    /// Whether two types would unify, for ranking a suggestion. It changes nothing. A variable or
    /// the error type unifies with nearly everything, which says nothing, so neither counts.
    pub fn could_match<T: Theory<H>>(&mut self, theory: &mut T, one: Ty, other: Ty) -> bool {
        if [one, other].into_iter().any(|ty| self.is_var(ty) || self.is_error(ty)) {
            return false;
        }
        let snapshot = self.snapshot();
        let unifies = self.unify_in(theory, one, other).is_ok();
        self.roll_back(snapshot);
        unifies
    }
}

impl<H: Head, T: Theory<H>> Unifier<'_, H, T> {
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Unified<T::Cause> {
        let (expected, found) = (self.table.find(expected), self.table.find(found));
        match (self.table.term(expected), self.table.term(found)) {
            _ if expected == found => Ok(()),
            (_, Term::Var) => self.bind(found, expected),
            (Term::Var, _) => self.bind(expected, found),
            (Term::App(a, _), Term::App(b, _)) if a.is_error() || b.is_error() => Ok(()),
            _ => T::unify(self, expected, found).unwrap_or_else(|| self.decompose(expected, found)),
        }
    }

    /// Solves `var`, which is a variable or a head that the theory treats as one.
    pub fn bind(&mut self, var: Ty, ty: Ty) -> Unified<T::Cause> {
        self.table.bind(var, ty).map_err(|error| match error {
            BindError::Cycle => Mismatch::Cycle { var, ty },
            BindError::Escape(node) => Mismatch::Escape(node),
        })
    }

    fn decompose(&mut self, expected: Ty, found: Ty) -> Unified<T::Cause> {
        let (left, right) = match (self.table.term(expected), self.table.term(found)) {
            (Term::App(a, left), Term::App(b, right)) if a == b && left.len() == right.len() => {
                (left, right)
            }
            _ => return Err(Mismatch::Clash { expected, found }),
        };
        if self.compatible.contains(&(expected, found)) {
            return Ok(());
        }
        let mut same = true;
        for index in 0..left.len() {
            let (left, right) = (self.table.args(left)[index], self.table.args(right)[index]);
            self.unify(left, right)?;
            same &= self.table.find(left) == self.table.find(right);
        }
        if !same {
            self.compatible.insert((expected, found));
        } else if self.table.level_of(found) < self.table.level_of(expected) {
            self.table.link(expected, found);
        } else {
            self.table.link(found, expected);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum Toy {
        Error,
        Int,
        Bool,
        Pair,
        /// A variable that only `Int` solves.
        Number,
    }

    impl Head for Toy {
        const ERROR: Self = Toy::Error;
    }

    fn doubled(table: &mut Table<Toy>, leaf: Ty, times: usize) -> Ty {
        (0..times).fold(leaf, |ty, _| table.app(Toy::Pair, &[ty, ty]))
    }

    #[test]
    fn an_extract_keeps_the_sharing_of_its_types_and_nothing_else() {
        let mut table = Table::default();
        let (solved, free, int) = (table.var(), table.var(), table.app(Toy::Int, &[]));
        let pair = table.app(Toy::Pair, &[solved, free]);
        let mut types = [doubled(&mut table, pair, 30), free];
        doubled(&mut table, int, 5);
        table.link(solved, int);
        let before = table.freeze(&types);
        let mut extract = table.extract(&mut types);
        assert_eq!((extract.size(), extract.freeze(&types)), (33, before));
    }

    #[test]
    fn a_failure_names_the_innermost_pair_and_changes_nothing() {
        let mut table = Table::default();
        let (var, int, bool) = (table.var(), table.app(Toy::Int, &[]), table.app(Toy::Bool, &[]));
        let (expected, found) = (doubled(&mut table, var, 1), table.app(Toy::Pair, &[int, bool]));
        assert_eq!(
            table.unify(expected, found),
            Err(Mismatch::Clash { expected: int, found: bool })
        );
        assert!(table.is_var(var));
    }

    #[test]
    fn a_variable_cannot_contain_itself() {
        let mut table = Table::default();
        let var = table.var();
        let inner = doubled(&mut table, var, 1);
        let outer = doubled(&mut table, inner, 1);
        assert_eq!(table.unify(inner, outer), Err(Mismatch::Cycle { var, ty: inner }));
    }

    #[test]
    fn shared_parts_are_compared_once() {
        let mut table = Table::default();
        let (var, int, error) = (table.var(), table.app(Toy::Int, &[]), table.error());
        let [vars, ints, errors] = [var, int, error].map(|leaf| doubled(&mut table, leaf, 100));
        assert_eq!(table.unify(vars, ints), Ok(()));
        assert_eq!(table.head(var), Some(Toy::Int));
        assert_eq!(table.unify(errors, ints), Ok(()));
        assert_ne!(table.find(errors), table.find(ints));
    }

    #[test]
    fn a_theory_solves_its_own_variables() {
        struct Numbers;
        impl Theory<Toy> for Numbers {
            type Cause = Ty;

            fn unify(u: &mut Unifier<'_, Toy, Self>, var: Ty, ty: Ty) -> Option<Unified<Ty>> {
                (u.table.head(var) == Some(Toy::Number)).then(|| match u.table.head(ty) {
                    Some(Toy::Int) => u.bind(var, ty),
                    _ => Err(Mismatch::Theory(ty)),
                })
            }
        }
        let mut table = Table::default();
        let [number, int, bool] = [Toy::Number, Toy::Int, Toy::Bool].map(|it| table.app(it, &[]));
        assert_eq!(table.unify_in(&mut Numbers, number, bool), Err(Mismatch::Theory(bool)));
        assert_eq!(table.unify_in(&mut Numbers, number, int), Ok(()));
        assert_eq!(table.head(number), Some(Toy::Int));
    }
}
