//! Intervals of integers, open at either end.

use dashu_base::{BitTest, DivEuclid, Signed};
use dashu_int::IBig;

use super::num::MAX_EXPONENT;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: Option<IBig>,
    pub(crate) high: Option<IBig>,
}

fn both(a: &Option<IBig>, b: &Option<IBig>, join: impl Fn(&IBig, &IBig) -> IBig) -> Option<IBig> {
    Some(join(a.as_ref()?, b.as_ref()?))
}

impl Interval {
    pub(super) fn point(value: &IBig) -> Interval {
        Interval { low: Some(value.clone()), high: Some(value.clone()) }
    }

    pub(super) fn at_least(low: impl Into<IBig>) -> Interval {
        Interval { low: Some(low.into()), high: None }
    }

    pub(crate) fn as_point(&self) -> Option<&IBig> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    pub(super) fn contains(&self, value: &IBig) -> bool {
        self.low.as_ref().is_none_or(|it| it <= value)
            && self.high.as_ref().is_none_or(|it| value <= it)
    }

    pub(super) fn is_at_least(&self, bound: i32) -> bool {
        self.low.as_ref().is_some_and(|it| *it >= IBig::from(bound))
    }

    pub(super) fn is_below(&self, bound: i32) -> bool {
        self.high.as_ref().is_some_and(|it| *it < IBig::from(bound))
    }

    /// The member closest to zero.
    pub(super) fn simplest(&self) -> IBig {
        let low = self.low.clone().filter(Signed::is_positive);
        low.or(self.high.clone().filter(Signed::is_negative)).unwrap_or_default()
    }

    pub(super) fn meet(&self, other: &Interval) -> Interval {
        let high = both(&self.high, &other.high, |a, b| a.min(b).clone());
        Interval {
            low: self.low.clone().max(other.low.clone()),
            high: high.or_else(|| self.high.clone().or(other.high.clone())),
        }
    }

    pub(super) fn hull(&self, other: &Interval) -> Interval {
        Interval {
            low: both(&self.low, &other.low, |a, b| a.min(b).clone()),
            high: both(&self.high, &other.high, |a, b| a.max(b).clone()),
        }
    }

    pub(super) fn plus(&self, other: &Interval) -> Interval {
        Interval {
            low: both(&self.low, &other.low, |a, b| a + b),
            high: both(&self.high, &other.high, |a, b| a + b),
        }
    }

    pub(super) fn scaled(&self, factor: &IBig) -> Interval {
        let [low, high] = [&self.low, &self.high].map(|it| it.as_ref().map(|it| it * factor));
        if factor.is_negative() {
            Interval { low: high, high: low }
        } else {
            Interval { low, high }
        }
    }

    /// The integers whose product with `factor`, which is not zero, is in this interval.
    pub(super) fn unscaled(&self, factor: &IBig) -> Interval {
        if factor.is_negative() {
            return self.scaled(&IBig::NEG_ONE).unscaled(&-factor);
        }
        Interval {
            low: self.low.as_ref().map(|it| -(-it).div_euclid(factor)),
            high: self.high.as_ref().map(|it| it.div_euclid(factor)),
        }
    }

    pub(super) fn times(&self, other: &Interval) -> Interval {
        let product = match (&self.low, &self.high, &other.low, &other.high) {
            (Some(a), Some(b), Some(c), Some(d)) => {
                let corners = [a * c, a * d, b * c, b * d];
                Interval { low: corners.iter().min().cloned(), high: corners.iter().max().cloned() }
            }
            (Some(a), _, Some(c), _) if !a.is_negative() && !c.is_negative() => {
                Interval::at_least(a * c)
            }
            _ => Interval::default(),
        };
        let fits = |it: &IBig| it.bit_len() <= 2 * MAX_EXPONENT;
        Interval { low: product.low.filter(fits), high: product.high.filter(fits) }
    }

    pub(super) fn pow2(&self) -> Interval {
        if !self.is_at_least(0) {
            return Interval::default();
        }
        let power = |exponent: &Option<IBig>| {
            let exponent = usize::try_from(exponent.as_ref()?).ok()?;
            (exponent <= MAX_EXPONENT).then(|| IBig::ONE << exponent)
        };
        Interval { low: power(&self.low).or(Some(IBig::ONE)), high: power(&self.high) }
    }

    pub(super) fn div(&self, divisor: &Interval) -> Interval {
        let Some(least) = divisor.low.as_ref().filter(|it| **it > IBig::ZERO) else {
            return Interval::default();
        };
        let by_most = |it: &IBig| match &divisor.high {
            Some(most) if *most > IBig::ZERO => it.div_euclid(most),
            _ => IBig::ZERO,
        };
        Interval {
            low: self
                .low
                .as_ref()
                .map(|it| if it.is_negative() { it.div_euclid(least) } else { by_most(it) }),
            high: self
                .high
                .as_ref()
                .map(|it| if it.is_negative() { by_most(it) } else { it.div_euclid(least) }),
        }
    }

    pub(super) fn modulo(&self, divisor: &Interval) -> Interval {
        if !divisor.is_at_least(1) {
            return Interval::default();
        }
        let below =
            Interval { low: Some(IBig::ZERO), high: divisor.high.as_ref().map(|it| it - 1) };
        below.meet(&Interval { low: None, high: self.high.clone().filter(|_| self.is_at_least(0)) })
    }
}
