//! What intervals can tell from a set of facts. All of it follows from them; much is missed.

use std::{collections::BTreeMap, iter};

use dashu_int::IBig;

use super::{Atom, Num, Prop, Relation, Var, interval::Interval, num::Factors};

const ROUNDS: usize = 4;
/// The most branches of an `|`, and the most terms of a sum, that bounds are carried through.
const MAX_BREADTH: usize = 8;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Bounds {
    /// Keyed by [`Num::form`], so `'i < 'n` is kept as a bound on `'i - 'n`.
    intervals: BTreeMap<Num, Interval>,
    sets: BTreeMap<Var, Vec<IBig>>,
    truths: BTreeMap<Var, bool>,
}

/// The facts cannot all hold.
pub(crate) struct Contradiction;

/// For an ordering, a number that is at least zero just when it holds; else the sides' difference.
fn difference(relation: Relation, (left, right): &(Num, Num)) -> Num {
    (right - left).plus(-i32::from(relation == Relation::Below))
}

impl Bounds {
    pub(crate) fn new(facts: &[Prop]) -> Result<Bounds, Contradiction> {
        let mut bounds = Bounds::default();
        for _ in 0..ROUNDS {
            let before = bounds.clone();
            facts.iter().try_for_each(|it| bounds.assume(it))?;
            if bounds == before {
                break;
            }
        }
        Ok(bounds)
    }

    pub(crate) fn of(&self, num: &Num) -> Interval {
        let offset = Interval::point(num.offset());
        let terms =
            num.terms().iter().map(|it| self.of_product(&it.factors).scaled(&it.coefficient));
        let sum = terms.fold(offset.clone(), |sum, it| sum.plus(&it));
        if num.terms().len() < 2 {
            return sum;
        }
        let (form, scale) = num.form();
        self.intervals
            .get(&form)
            .map_or(sum.clone(), |it| sum.meet(&it.scaled(&scale).plus(&offset)))
    }

    fn of_product(&self, factors: &Factors) -> Interval {
        let parts = factors.iter().map(|atom| match atom {
            _ if factors.len() > 1 => self.of(&Num::atom(atom.clone())),
            Atom::Var(_) => Interval::default(),
            Atom::Pow2(exponent) => self.of(exponent).pow2(),
            Atom::Group(inner) => self.of(inner),
            Atom::Div(it) => self.of(&it.0).div(&self.of(&it.1)),
            Atom::Mod(it) => self.of(&it.0).modulo(&self.of(&it.1)),
            Atom::If(it) => match self.truth(&it.0) {
                Some(holds) => self.of(if holds { &it.1 } else { &it.2 }),
                None => self.of(&it.1).hull(&self.of(&it.2)),
            },
        });
        let product = parts.reduce(|a, b| a.times(&b)).unwrap_or_default();
        match self.intervals.get(&Num::product(factors.clone())) {
            Some(known) => known.meet(&product),
            None => product,
        }
    }

    /// The members of the set that `var` is known to be in.
    pub(crate) fn members(&self, var: Var) -> Option<Vec<IBig>> {
        let interval = self.of(&Num::var(var));
        Some(self.sets.get(&var)?.iter().filter(|it| interval.contains(it)).cloned().collect())
    }

    /// The few values that `num` can have, if it is made of constants, `if`s and known sets.
    pub(crate) fn outcomes(&self, num: &Num) -> Option<Vec<IBig>> {
        let mut sums = vec![num.offset().clone()];
        for term in num.terms() {
            let values = match &term.factors[..] {
                [Atom::Var(var)] => self.members(*var)?,
                [Atom::If(it)] => [self.outcomes(&it.1)?, self.outcomes(&it.2)?].concat(),
                [Atom::Pow2(exponent)] => {
                    let exponents = self
                        .outcomes(exponent)
                        .or_else(|| self.values(exponent.as_var()?, MAX_BREADTH))?;
                    exponents
                        .into_iter()
                        .map(|it| Num::constant(it).pow2().as_constant().cloned())
                        .collect::<Option<_>>()?
                }
                _ => return None,
            };
            sums = sums
                .iter()
                .flat_map(|sum| values.iter().map(move |it| sum + it * &term.coefficient))
                .collect();
            if sums.len() > 2 * MAX_BREADTH {
                return None;
            }
        }
        Some(sums)
    }

    /// Every value that `var` may have, if there are no more than `limit`.
    pub(super) fn values(&self, var: Var, limit: usize) -> Option<Vec<IBig>> {
        let values = self.members(var).or_else(|| {
            let Interval { low, high } = self.of(&Num::var(var));
            let (all, high) = (iter::successors(Some(low?), |it| Some(it + 1)), high?);
            Some(all.take_while(|it| *it <= high).take(limit + 1).collect())
        });
        values.filter(|it| it.len() <= limit)
    }

    pub(crate) fn truth(&self, prop: &Prop) -> Option<bool> {
        match prop {
            Prop::Const(value) => Some(*value),
            Prop::Var(var, value) => Some(self.truths.get(var)? == value),
            Prop::Compare(relation, sides) => {
                let range = self.of(&difference(*relation, sides));
                match relation {
                    Relation::AtMost | Relation::Below if range.is_at_least(0) => Some(true),
                    Relation::AtMost | Relation::Below => range.is_below(0).then_some(false),
                    _ if !range.contains(&IBig::ZERO) => Some(*relation == Relation::Unequal),
                    _ => range.as_point().map(|_| *relation == Relation::Equal),
                }
            }
            Prop::In(num, members) => {
                let range = self.of(num);
                let possible = members.iter().any(|it| range.contains(it));
                (!possible || range.as_point().is_some()).then_some(possible)
            }
            Prop::And(parts) | Prop::Or(parts) => {
                let decisive = matches!(prop, Prop::Or(_));
                let truths: Vec<_> = parts.iter().map(|it| self.truth(it)).collect();
                if truths.contains(&Some(decisive)) {
                    return Some(decisive);
                }
                (!truths.contains(&None)).then_some(!decisive)
            }
        }
    }

    fn assume(&mut self, fact: &Prop) -> Result<(), Contradiction> {
        match fact {
            Prop::Const(true) => Ok(()),
            Prop::Const(false) => Err(Contradiction),
            Prop::Var(var, value) => match self.truths.insert(*var, *value) {
                Some(known) if known != *value => Err(Contradiction),
                _ => Ok(()),
            },
            Prop::Compare(relation, sides) => {
                let difference = difference(*relation, sides);
                match relation {
                    Relation::AtMost | Relation::Below => {
                        self.confine(&difference, Interval::at_least(0))
                    }
                    Relation::Equal => self.confine(&difference, Interval::point(&IBig::ZERO)),
                    Relation::Unequal => self.exclude_zero(&difference),
                }
            }
            Prop::In(num, members) => self.confine_to_set(num, members),
            Prop::And(parts) => parts.iter().try_for_each(|it| self.assume(it)),
            Prop::Or(parts) => self.assume_any(parts),
        }
    }

    fn assume_any(&mut self, branches: &[Prop]) -> Result<(), Contradiction> {
        let open: Vec<_> = branches.iter().filter(|it| self.truth(it) != Some(false)).collect();
        if open.len() > MAX_BREADTH || open.iter().any(|it| self.truth(it) == Some(true)) {
            return Ok(());
        }
        let outcomes = open.into_iter().filter_map(|branch| {
            let mut outcome = self.clone();
            outcome.assume(branch).ok().map(|()| outcome)
        });
        *self = outcomes.reduce(Bounds::hull).ok_or(Contradiction)?;
        Ok(())
    }

    fn hull(mut self, other: Bounds) -> Bounds {
        self.intervals.retain(|form, interval| {
            other.intervals.get(form).map(|it| *interval = interval.hull(it)).is_some()
        });
        self.sets.retain(|var, members| other.sets.get(var) == Some(members));
        self.truths.retain(|var, value| other.truths.get(var) == Some(value));
        self
    }

    fn confine_to_set(&mut self, num: &Num, members: &[IBig]) -> Result<(), Contradiction> {
        let range = self.of(num);
        let mut members: Vec<_> = members.iter().filter(|it| range.contains(it)).cloned().collect();
        if let Some(var) = num.as_var() {
            members.retain(|it| self.sets.get(&var).is_none_or(|known| known.contains(it)));
            self.sets.insert(var, members.clone());
        }
        let low = members.first().ok_or(Contradiction)?.clone();
        self.confine(num, Interval { low: Some(low), high: members.pop() })
    }

    fn exclude_zero(&mut self, num: &Num) -> Result<(), Contradiction> {
        let (form, scale) = num.form();
        if let Some(members) = form.as_var().and_then(|it| self.members(it)) {
            let others = members.into_iter().filter(|it| !(it * &scale + num.offset()).is_zero());
            return self.confine_to_set(&form, &others.collect::<Vec<_>>());
        }
        match self.of(num) {
            range if range.is_at_least(0) => self.confine(num, Interval::at_least(1)),
            range if range.is_below(1) => self.confine(&-num, Interval::at_least(1)),
            _ => Ok(()),
        }
    }

    /// Learns that `num` is within `range`, and what that leaves for each of its terms.
    fn confine(&mut self, num: &Num, range: Interval) -> Result<(), Contradiction> {
        if self.of(num).meet(&range).is_empty() {
            return Err(Contradiction);
        }
        let (form, scale) = num.form();
        let range = range.plus(&Interval::point(&-num.offset())).unscaled(&scale);
        self.narrow(form.clone(), &range)?;
        let terms = form.terms();
        if !(2..=MAX_BREADTH).contains(&terms.len()) {
            return Ok(());
        }
        let negated: Vec<_> =
            terms.iter().map(|it| self.of_product(&it.factors).scaled(&-&it.coefficient)).collect();
        for (index, term) in terms.iter().enumerate() {
            let others = negated.iter().enumerate().filter(|(at, _)| *at != index);
            let left = others.fold(range.clone(), |left, (_, it)| left.plus(it));
            self.narrow(Num::product(term.factors.clone()), &left.unscaled(&term.coefficient))?;
        }
        Ok(())
    }

    fn narrow(&mut self, form: Num, range: &Interval) -> Result<(), Contradiction> {
        let known = self.intervals.entry(form).or_default();
        *known = known.meet(range);
        if known.is_empty() { Err(Contradiction) } else { Ok(()) }
    }
}
