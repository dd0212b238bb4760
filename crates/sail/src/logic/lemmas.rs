//! Linear facts about what is not linear.
//!
//! A linear solver takes each product, quotient and power for an unknown of its own. These lemmas
//! are all true, so what it proves with them is proved; a counterexample may be spurious.

use std::collections::BTreeSet;

use super::{Atom, Bounds, Num, Prop, Relation, num::Factors};

/// Bounds past this many bits slow a solver down and seldom help it.
const MAX_BOUND_SIZE: usize = 2;
const MAX_POWERS_COMPARED: usize = 6;

pub(super) fn lemmas(facts: &[Prop], bounds: &Bounds) -> Vec<Prop> {
    let mut lemmas =
        Lemmas { bounds, seen: BTreeSet::new(), exponents: Vec::new(), all: Vec::new() };
    facts.iter().for_each(|it| lemmas.explain(it));
    lemmas.scale(facts);
    lemmas.all
}

struct Lemmas<'a> {
    bounds: &'a Bounds,
    seen: BTreeSet<Factors>,
    exponents: Vec<Num>,
    all: Vec<Prop>,
}

impl Lemmas<'_> {
    fn explain(&mut self, prop: &Prop) {
        prop.visit_nums(&mut |num| {
            for term in num.terms() {
                if !matches!(term.factors[..], [Atom::Var(_)])
                    && self.seen.insert(term.factors.clone())
                {
                    self.term(&term.factors);
                }
            }
        });
    }

    fn add(&mut self, lemma: Prop) {
        self.explain(&lemma);
        self.all.extend_from_slice(lemma.conjuncts());
    }

    /// Adds `condition → lemma`, without the condition where the bounds settle it.
    fn add_if(&mut self, condition: Prop, lemma: Prop) {
        match self.bounds.truth(&condition) {
            Some(true) => self.add(lemma),
            Some(false) => {}
            None => self.add(condition.implies(lemma)),
        }
    }

    /// How far `num` is from each of its bounds: numbers that are never negative.
    fn slacks(&self, num: &Num) -> Vec<Num> {
        let range = self.bounds.of(num);
        let small = |bound| Some(Num::constant(bound)).filter(|it| it.size() <= MAX_BOUND_SIZE);
        let above = range.low.and_then(small).map(|low| num - &low);
        above.into_iter().chain(range.high.and_then(small).map(|high| &high - num)).collect()
    }

    fn term(&mut self, factors: &Factors) {
        let whole = Num::product(factors.clone());
        self.slacks(&whole).iter().for_each(|it| self.add(it.at_least(0)));
        match &factors[..] {
            [Atom::Pow2(exponent)] => self.power(exponent),
            [Atom::Group(inner)] => self.add(whole.equals(inner)),
            [Atom::If(it)] => {
                self.add_if(it.0.clone(), whole.equals(&it.1));
                self.add_if(it.0.negated(), whole.equals(&it.2));
            }
            [Atom::Div(it)] => {
                let remainder = &it.0 - &(&it.1 * &whole);
                self.add_if(it.1.at_least(1), remainder.at_least(0).and(remainder.below(&it.1)));
                self.add_if(
                    (-&it.1).at_least(1),
                    remainder.at_least(0).and(remainder.below(&-&it.1)),
                );
                if it.1.as_constant().is_none() {
                    let is_natural = it.0.at_least(0).and(it.1.at_least(1));
                    self.add_if(is_natural, whole.between(&Num::constant(0), &it.0));
                }
            }
            [Atom::Mod(it)] => {
                let remainder = &it.0 - &(&it.1 * &it.0.div(&it.1));
                self.add_if(it.1.equals(&Num::constant(0)).negated(), whole.equals(&remainder));
            }
            [first, rest @ ..] if !rest.is_empty() => {
                self.product(&Num::atom(first.clone()), &Num::product(rest.into()));
            }
            _ => {}
        }
    }

    /// Multiplies orderings by a factor that cannot be negative, where that makes no new product:
    /// `'i < 'n` gives `'i * 'w + 'w <= 'n * 'w`, which bounds the `'i`th of `'n` slices.
    fn scale(&mut self, facts: &[Prop]) {
        let products = self.seen.iter().filter(|it| it.len() > 1);
        let factors: BTreeSet<_> = products.flatten().map(|it| Num::atom(it.clone())).collect();
        for fact in facts {
            let Prop::Compare(relation @ (Relation::AtMost | Relation::Below), sides) = fact else {
                continue;
            };
            let slack = (&sides.1 - &sides.0).plus(-i32::from(*relation == Relation::Below));
            for factor in factors.iter().filter(|_| slack.terms().len() > 1) {
                let scaled = &slack * factor;
                if scaled
                    .terms()
                    .iter()
                    .all(|it| it.factors.len() == 1 || self.seen.contains(&it.factors))
                {
                    self.add_if(factor.at_least(0), scaled.at_least(0));
                }
            }
        }
    }

    fn power(&mut self, exponent: &Num) {
        let power = exponent.pow2();
        self.add_if(exponent.at_least(0), exponent.below(&power));
        for other in self.exponents.clone().iter().take(MAX_POWERS_COMPARED) {
            self.add_if(exponent.equals(other), power.equals(&other.pow2()));
            for (small, large) in [(exponent, other), (other, exponent)] {
                let doubled = small.pow2().times(&2.into());
                self.add_if(
                    small.at_least(0).and(small.below(large)),
                    doubled.at_most(&large.pow2()),
                );
                if small.plus(1) == *large {
                    self.add_if(small.at_least(0), doubled.equals(&large.pow2()));
                }
            }
        }
        self.exponents.push(exponent.clone());
    }

    fn product(&mut self, left: &Num, right: &Num) {
        let slacks = [self.slacks(left), self.slacks(right)];
        for (a, b) in slacks[0].iter().flat_map(|a| slacks[1].iter().map(move |b| (a, b))) {
            self.add((a * b).at_least(0));
        }
        if slacks.iter().any(Vec::is_empty) {
            for (a, b) in [(left, right), (right, left)] {
                self.add_if(a.at_least(1).and(b.at_least(0)), b.at_most(&(a * b)));
                self.add_if(a.at_least(0).and(b.at_least(0)), (a * b).at_least(0));
                self.add_if((-a).at_least(0).and(b.at_least(0)), (&-a * b).at_least(0));
            }
        }
    }
}
