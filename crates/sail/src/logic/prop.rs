//! Constraints, with negations pushed to the leaves and constants folded.

use std::{slice, sync::Arc};

use dashu_int::IBig;

use super::{Num, Substitution, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Prop {
    Const(bool),
    /// The variable has this value.
    Var(Var, bool),
    Compare(Relation, Arc<(Num, Num)>),
    /// The members are sorted, and there are at least two.
    In(Num, Arc<[IBig]>),
    And(Arc<[Prop]>),
    Or(Arc<[Prop]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    AtMost,
    Below,
    Equal,
    Unequal,
}

impl Num {
    pub(crate) fn compare(&self, relation: Relation, other: &Num) -> Prop {
        if self.terms() != other.terms() {
            return Prop::Compare(relation, Arc::new((self.clone(), other.clone())));
        }
        let (left, right) = (self.offset(), other.offset());
        Prop::Const(match relation {
            Relation::AtMost => left <= right,
            Relation::Below => left < right,
            Relation::Equal => left == right,
            Relation::Unequal => left != right,
        })
    }

    pub(crate) fn at_most(&self, other: &Num) -> Prop {
        self.compare(Relation::AtMost, other)
    }

    pub(crate) fn below(&self, other: &Num) -> Prop {
        self.compare(Relation::Below, other)
    }

    pub(crate) fn equals(&self, other: &Num) -> Prop {
        self.compare(Relation::Equal, other)
    }

    pub(crate) fn at_least(&self, constant: impl Into<IBig>) -> Prop {
        Num::constant(constant).at_most(self)
    }

    pub(crate) fn between(&self, low: &Num, high: &Num) -> Prop {
        low.at_most(self).and(self.at_most(high))
    }

    pub(crate) fn among(&self, members: impl IntoIterator<Item = IBig>) -> Prop {
        let mut members: Vec<_> = members.into_iter().collect();
        members.sort();
        members.dedup();
        match (self.as_constant(), &members[..]) {
            (Some(value), _) => Prop::Const(members.contains(value)),
            (_, []) => Prop::Const(false),
            (_, [only]) => self.equals(&Num::constant(only.clone())),
            _ => Prop::In(self.clone(), members.into()),
        }
    }
}

impl Prop {
    pub(crate) const TRUE: Prop = Prop::Const(true);

    pub(crate) fn var(var: Var) -> Prop {
        Prop::Var(var, true)
    }

    pub(crate) fn all(parts: impl IntoIterator<Item = Prop>) -> Prop {
        Prop::join(parts, true)
    }

    pub(crate) fn any(parts: impl IntoIterator<Item = Prop>) -> Prop {
        Prop::join(parts, false)
    }

    fn join(parts: impl IntoIterator<Item = Prop>, is_and: bool) -> Prop {
        let mut flat = Vec::new();
        for part in parts {
            match (part, is_and) {
                (Prop::Const(value), _) if value == is_and => {}
                (decisive @ Prop::Const(_), _) => return decisive,
                (Prop::And(inner), true) | (Prop::Or(inner), false) => {
                    flat.extend_from_slice(&inner)
                }
                (other, _) => flat.push(other),
            }
        }
        flat.dedup();
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Prop::Const(is_and)),
            _ if is_and => Prop::And(flat.into()),
            _ => Prop::Or(flat.into()),
        }
    }

    pub(crate) fn and(self, other: Prop) -> Prop {
        Prop::all([self, other])
    }

    pub(crate) fn or(self, other: Prop) -> Prop {
        Prop::any([self, other])
    }

    pub(crate) fn implies(&self, other: Prop) -> Prop {
        if other == Prop::TRUE { other } else { self.negated().or(other) }
    }

    pub(crate) fn iff(&self, other: &Prop) -> Prop {
        if self == other {
            return Prop::TRUE;
        }
        self.implies(other.clone()).and(other.implies(self.clone()))
    }

    pub(crate) fn negated(&self) -> Prop {
        match self {
            Prop::Const(value) => Prop::Const(!value),
            Prop::Var(var, value) => Prop::Var(*var, !value),
            Prop::Compare(Relation::AtMost, sides) => sides.1.below(&sides.0),
            Prop::Compare(Relation::Below, sides) => sides.1.at_most(&sides.0),
            Prop::Compare(Relation::Equal, sides) => {
                Prop::Compare(Relation::Unequal, sides.clone())
            }
            Prop::Compare(Relation::Unequal, sides) => {
                Prop::Compare(Relation::Equal, sides.clone())
            }
            Prop::In(num, members) => Prop::all(
                members.iter().map(|it| num.compare(Relation::Unequal, &Num::constant(it.clone()))),
            ),
            Prop::And(parts) => Prop::any(parts.iter().map(Prop::negated)),
            Prop::Or(parts) => Prop::all(parts.iter().map(Prop::negated)),
        }
    }

    pub(crate) fn conjuncts(&self) -> &[Prop] {
        match self {
            Prop::Const(true) => &[],
            Prop::And(parts) => parts,
            _ => slice::from_ref(self),
        }
    }

    /// Visits the numbers that it compares, but not those inside them.
    pub(super) fn visit_nums<'a>(&'a self, visit: &mut dyn FnMut(&'a Num)) {
        match self {
            Prop::Const(_) | Prop::Var(..) => {}
            Prop::Compare(_, sides) => [&sides.0, &sides.1].into_iter().for_each(visit),
            Prop::In(num, _) => visit(num),
            Prop::And(parts) | Prop::Or(parts) => parts.iter().for_each(|it| it.visit_nums(visit)),
        }
    }

    pub(crate) fn visit(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Prop::Var(var, _) => visit(*var),
            Prop::And(parts) | Prop::Or(parts) => parts.iter().for_each(|it| it.visit(visit)),
            _ => self.visit_nums(&mut |it| it.visit(visit)),
        }
    }

    /// Each once, in order of appearance.
    pub(crate) fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.visit(&mut |var| {
            if !variables.contains(&var) {
                variables.push(var);
            }
        });
        variables
    }

    pub(crate) fn mentions(&self, wanted: impl Fn(Var) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |var| found |= wanted(var));
        found
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Prop::Const(_) | Prop::Var(..) => 1,
            Prop::Compare(_, sides) => sides.0.size() + sides.1.size(),
            Prop::In(num, _) => num.size(),
            Prop::And(parts) | Prop::Or(parts) => parts.iter().map(Prop::size).sum(),
        }
    }

    pub(crate) fn substitute(&self, with: &dyn Substitution) -> Prop {
        match self {
            Prop::Const(_) => self.clone(),
            Prop::Var(var, value) => match with.prop(*var) {
                Some(prop) if *value => prop,
                Some(prop) => prop.negated(),
                None => self.clone(),
            },
            Prop::Compare(relation, sides) => {
                sides.0.substitute(with).compare(*relation, &sides.1.substitute(with))
            }
            Prop::In(num, members) => num.substitute(with).among(members.iter().cloned()),
            Prop::And(parts) => Prop::all(parts.iter().map(|it| it.substitute(with))),
            Prop::Or(parts) => Prop::any(parts.iter().map(|it| it.substitute(with))),
        }
    }
}
