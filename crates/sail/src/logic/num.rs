//! Numeric expressions, as polynomials in a normal form: equal polynomials are equal values.

use std::{
    ops::{Add, Mul, Neg, Sub},
    sync::Arc,
};

use dashu_base::{BitTest, DivEuclid, Gcd, RemEuclid};
use dashu_int::{IBig, UBig};
use smallvec::{SmallVec, smallvec};

use super::{Prop, Substitution, Var};

/// The largest `n` for which `2 ^ n` is worked out.
pub(super) const MAX_EXPONENT: usize = 1 << 17;
/// The most terms that a product is multiplied out to.
const MAX_TERMS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Num {
    /// Sorted by factors, and none is zero. Absent for a constant, which then allocates nothing.
    terms: Option<Arc<[Term]>>,
    offset: IBig,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term {
    /// Sorted, and not empty.
    pub(crate) factors: Factors,
    pub(crate) coefficient: IBig,
}

pub(crate) type Factors = SmallVec<[Atom; 1]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    Var(Var),
    /// Nothing is known of it for a negative exponent.
    Pow2(Num),
    /// Euclidean, as in SMT-LIB. Nothing is known of it for a divisor of zero.
    Div(Arc<(Num, Num)>),
    Mod(Arc<(Num, Num)>),
    If(Arc<(Prop, Num, Num)>),
    /// A sum that was too long to multiply out.
    Group(Num),
}

impl Num {
    pub(crate) fn constant(value: impl Into<IBig>) -> Num {
        Num { terms: None, offset: value.into() }
    }

    pub(crate) fn var(var: Var) -> Num {
        Num::product(smallvec![Atom::Var(var)])
    }

    pub(super) fn atom(atom: Atom) -> Num {
        Num::product(smallvec![atom])
    }

    pub(super) fn product(factors: Factors) -> Num {
        Num {
            terms: Some(Arc::new([Term { factors, coefficient: IBig::ONE }])),
            offset: IBig::ZERO,
        }
    }

    fn sum(mut terms: Vec<Term>, offset: IBig) -> Num {
        terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        terms.dedup_by(|next, kept| {
            let is_like = next.factors == kept.factors;
            if is_like {
                kept.coefficient += &next.coefficient;
            }
            is_like
        });
        terms.retain(|it| !it.coefficient.is_zero());
        Num { terms: (!terms.is_empty()).then(|| terms.into()), offset }
    }

    pub(crate) fn terms(&self) -> &[Term] {
        self.terms.as_deref().unwrap_or_default()
    }

    pub(crate) fn offset(&self) -> &IBig {
        &self.offset
    }

    pub(crate) fn as_constant(&self) -> Option<&IBig> {
        self.terms.is_none().then_some(&self.offset)
    }

    pub(crate) fn as_atom(&self) -> Option<&Atom> {
        match self.terms() {
            [Term { factors, coefficient }] if coefficient.is_one() && self.offset.is_zero() => {
                factors.first().filter(|_| factors.len() == 1)
            }
            _ => None,
        }
    }

    pub(crate) fn as_var(&self) -> Option<Var> {
        if let Atom::Var(var) = self.as_atom()? { Some(*var) } else { None }
    }

    pub(crate) fn plus(&self, constant: impl Into<IBig>) -> Num {
        Num { terms: self.terms.clone(), offset: &self.offset + constant.into() }
    }

    pub(crate) fn times(&self, constant: &IBig) -> Num {
        if constant.is_one() { self.clone() } else { self.map_coefficients(|it| it * constant) }
    }

    fn map_coefficients(&self, map: impl Fn(&IBig) -> IBig) -> Num {
        let term =
            |it: &Term| Term { factors: it.factors.clone(), coefficient: map(&it.coefficient) };
        Num::sum(self.terms().iter().map(term).collect(), map(&self.offset))
    }

    pub(crate) fn pow2(&self) -> Num {
        match self.as_constant().and_then(|it| usize::try_from(it).ok()) {
            Some(exponent) if exponent <= MAX_EXPONENT => Num::constant(IBig::ONE << exponent),
            _ => Num::atom(Atom::Pow2(self.clone())),
        }
    }

    /// The quotient, if `divisor` divides every coefficient.
    pub(crate) fn exact_div(&self, divisor: &IBig) -> Option<Num> {
        let coefficients = self.terms().iter().map(|it| &it.coefficient);
        let is_exact = !divisor.is_zero()
            && coefficients.chain([&self.offset]).all(|it| (it % divisor).is_zero());
        is_exact.then(|| self.map_coefficients(|it| it / divisor))
    }

    /// `self` as `divisor * quotient + remainder`, if that leaves a constant remainder.
    fn div_rem(&self, divisor: &Num) -> Option<(Num, IBig)> {
        let divisor = divisor.as_constant().filter(|it| !it.is_zero())?;
        let quotient = self.plus(-&self.offset).exact_div(divisor)?;
        let offset = &self.offset;
        Some((quotient.plus(offset.div_euclid(divisor)), offset.rem_euclid(divisor).into()))
    }

    pub(crate) fn div(&self, divisor: &Num) -> Num {
        match self.div_rem(divisor) {
            Some((quotient, _)) => quotient,
            None => Num::atom(Atom::Div(Arc::new((self.clone(), divisor.clone())))),
        }
    }

    pub(crate) fn modulo(&self, divisor: &Num) -> Num {
        match self.div_rem(divisor) {
            Some((_, remainder)) => Num::constant(remainder),
            None => Num::atom(Atom::Mod(Arc::new((self.clone(), divisor.clone())))),
        }
    }

    pub(crate) fn abs(&self) -> Num {
        Num::choose(self.at_least(0), self.clone(), -self)
    }

    pub(crate) fn choose(condition: Prop, then: Num, otherwise: Num) -> Num {
        match condition {
            Prop::Const(true) => then,
            Prop::Const(false) => otherwise,
            _ if then == otherwise => then,
            _ => Num::atom(Atom::If(Arc::new((condition, then, otherwise)))),
        }
    }

    /// `(form, scale)` with `self = scale * form + offset`. Multiples of a sum share their form.
    pub(super) fn form(&self) -> (Num, IBig) {
        let Some(first) = self.terms().first() else { return (Num::constant(0), IBig::ONE) };
        let gcd =
            self.terms().iter().fold(UBig::ZERO, |gcd, it| (&it.coefficient).gcd(&IBig::from(gcd)));
        let scale = IBig::from(gcd) * first.coefficient.sign();
        let terms = Num { terms: self.terms.clone(), offset: IBig::ZERO };
        (if scale.is_one() { terms } else { terms.map_coefficients(|it| it / &scale) }, scale)
    }

    /// `(coefficient, rest)` with `self = coefficient * var + rest`, and no `var` in either.
    pub(crate) fn linear_in(&self, var: Var) -> Option<(Num, Num)> {
        let (mut coefficient, mut rest) = (Num::constant(0), Vec::new());
        for term in self.terms() {
            let Some(at) = term.factors.iter().position(|it| *it == Atom::Var(var)) else {
                rest.push(term.clone());
                continue;
            };
            let mut others = term.factors.clone();
            others.remove(at);
            let others = if others.is_empty() { Num::constant(1) } else { Num::product(others) };
            coefficient = &coefficient + &others.times(&term.coefficient);
        }
        let rest = Num::sum(rest, self.offset.clone());
        let is_linear = coefficient != Num::constant(0)
            && [&coefficient, &rest].iter().all(|it| !it.mentions(|it| it == var));
        is_linear.then_some((coefficient, rest))
    }

    pub(crate) fn visit(&self, visit: &mut dyn FnMut(Var)) {
        self.terms().iter().flat_map(|it| &it.factors).for_each(|it| it.visit(visit));
    }

    pub(crate) fn mentions(&self, wanted: impl Fn(Var) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |var| found |= wanted(var));
        found
    }

    /// Roughly how many words it takes to write down.
    pub(crate) fn size(&self) -> usize {
        let words = |it: &IBig| it.bit_len() / 1024;
        let term =
            |it: &Term| words(&it.coefficient) + it.factors.iter().map(Atom::size).sum::<usize>();
        1 + words(&self.offset) + self.terms().iter().map(term).sum::<usize>()
    }

    pub(crate) fn substitute(&self, with: &dyn Substitution) -> Num {
        if let Some(atom) = self.as_atom() {
            return atom.substitute(with);
        }
        let (mut terms, mut offset) = (Vec::new(), self.offset.clone());
        for term in self.terms() {
            let start = Num::constant(term.coefficient.clone());
            let product =
                term.factors.iter().fold(start, |product, it| &product * &it.substitute(with));
            terms.extend_from_slice(product.terms());
            offset += product.offset;
        }
        Num::sum(terms, offset)
    }
}

impl Atom {
    pub(super) fn visit(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Atom::Var(var) => visit(*var),
            Atom::Pow2(inner) | Atom::Group(inner) => inner.visit(visit),
            Atom::Div(it) | Atom::Mod(it) => [&it.0, &it.1].iter().for_each(|it| it.visit(visit)),
            Atom::If(it) => {
                it.0.visit(visit);
                [&it.1, &it.2].iter().for_each(|it| it.visit(visit));
            }
        }
    }

    fn size(&self) -> usize {
        match self {
            Atom::Var(_) => 1,
            Atom::Pow2(inner) | Atom::Group(inner) => inner.size(),
            Atom::Div(it) | Atom::Mod(it) => it.0.size() + it.1.size(),
            Atom::If(it) => it.0.size() + it.1.size() + it.2.size(),
        }
    }

    fn substitute(&self, with: &dyn Substitution) -> Num {
        match self {
            Atom::Var(var) => with.num(*var).unwrap_or_else(|| Num::var(*var)),
            Atom::Pow2(exponent) => exponent.substitute(with).pow2(),
            Atom::Group(inner) => inner.substitute(with),
            Atom::Div(it) => it.0.substitute(with).div(&it.1.substitute(with)),
            Atom::Mod(it) => it.0.substitute(with).modulo(&it.1.substitute(with)),
            Atom::If(it) => match it.0.substitute(with) {
                Prop::Const(holds) => (if holds { &it.1 } else { &it.2 }).substitute(with),
                open => Num::choose(open, it.1.substitute(with), it.2.substitute(with)),
            },
        }
    }
}

impl Add for &Num {
    type Output = Num;

    fn add(self, other: &Num) -> Num {
        match (self.terms(), other.terms()) {
            (_, []) => self.plus(other.offset.clone()),
            ([], _) => other.plus(self.offset.clone()),
            (left, right) => Num::sum([left, right].concat(), &self.offset + &other.offset),
        }
    }
}

impl Neg for &Num {
    type Output = Num;

    fn neg(self) -> Num {
        self.times(&IBig::NEG_ONE)
    }
}

impl Sub for &Num {
    type Output = Num;

    fn sub(self, other: &Num) -> Num {
        self + &-other
    }
}

impl Mul for &Num {
    type Output = Num;

    fn mul(self, other: &Num) -> Num {
        match (self.terms(), other.terms()) {
            (_, []) => self.times(&other.offset),
            ([], _) => other.times(&self.offset),
            (left, right) if left.len() * right.len() > MAX_TERMS => {
                &Num::atom(Atom::Group(self.clone())) * &Num::atom(Atom::Group(other.clone()))
            }
            (left, right) => {
                let mut terms =
                    [self.times(&other.offset).terms(), other.times(&self.offset).terms()].concat();
                for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    let mut factors: Factors =
                        a.factors.iter().chain(&b.factors).cloned().collect();
                    factors.sort();
                    terms.push(Term { factors, coefficient: &a.coefficient * &b.coefficient });
                }
                Num::sum(terms, &self.offset * &other.offset)
            }
        }
    }
}
