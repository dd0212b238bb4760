//! Numbers and constraints in Sail's syntax.

use std::fmt::{self, Display, Formatter};

use dashu_base::{Abs, BitTest, Signed};
use dashu_int::IBig;

use super::{Atom, Num, Prop, Relation, num::Term};

/// Writes a large power of two, or its neighbour, as a programmer would.
fn constant(value: &IBig) -> String {
    let magnitude = value.abs();
    let is_power = |exponent: usize, less: u8| magnitude == (IBig::ONE << exponent) - less;
    match magnitude.bit_len() {
        ..=17 => value.to_string(),
        bits if is_power(bits - 1, 0) && value.is_negative() => format!("-(2 ^ {})", bits - 1),
        bits if is_power(bits - 1, 0) => format!("2 ^ {}", bits - 1),
        bits if is_power(bits, 1) && value.is_positive() => format!("2 ^ {bits} - 1"),
        _ => value.to_string(),
    }
}

impl Display for Num {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(value) = self.as_constant() {
            return f.write_str(&constant(value));
        }
        if let Some(Atom::If(it)) = self.as_atom() {
            return write!(f, "if {} then {} else {}", it.0, Operand(&it.1), it.2);
        }
        let mut parts: Vec<_> =
            self.terms().iter().map(|it| (it.coefficient.is_negative(), magnitude(it))).collect();
        if !self.offset().is_zero() {
            parts.push((self.offset().is_negative(), self.offset().abs().to_string()));
        }
        parts.sort_by_key(|(is_negative, _)| *is_negative);
        for (index, (is_negative, part)) in parts.iter().enumerate() {
            match (index, is_negative) {
                (0, false) => f.write_str(part)?,
                (0, true) if part.contains(' ') => write!(f, "-({part})")?,
                (0, true) => write!(f, "- {part}")?,
                (_, false) => write!(f, " + {part}")?,
                (_, true) => write!(f, " - {part}")?,
            }
        }
        Ok(())
    }
}

fn magnitude(term: &Term) -> String {
    let coefficient = Some((&term.coefficient).abs()).filter(|it| !it.is_one());
    let factors = term.factors.iter().map(|atom| match atom {
        Atom::Var(var) => var.name.to_string(),
        Atom::Pow2(exponent) if exponent.as_var().is_some() => format!("2 ^ {exponent}"),
        Atom::Pow2(exponent) => format!("2 ^ ({exponent})"),
        Atom::Div(it) => format!("div({}, {})", it.0, it.1),
        Atom::Mod(it) => format!("mod({}, {})", it.0, it.1),
        Atom::If(_) => format!("({})", Num::atom(atom.clone())),
        Atom::Group(inner) => format!("({inner})"),
    });
    coefficient.map(|it| it.to_string()).into_iter().chain(factors).collect::<Vec<_>>().join(" * ")
}

/// A number where an `if` needs parentheses.
struct Operand<'a>(&'a Num);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.as_atom() {
            Some(Atom::If(_)) => write!(f, "({})", self.0),
            _ => self.0.fmt(f),
        }
    }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::AtMost => "<=",
        Relation::Below => "<",
        Relation::Equal => "==",
        Relation::Unequal => "!=",
    }
}

fn as_ordering(prop: &Prop) -> Option<(&Num, Relation, &Num)> {
    match prop {
        Prop::Compare(it @ (Relation::AtMost | Relation::Below), sides) => {
            Some((&sides.0, *it, &sides.1))
        }
        _ => None,
    }
}

impl Display for Prop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Prop::Const(value) => write!(f, "{value}"),
            Prop::Var(var, true) => f.write_str(&var.name),
            Prop::Var(var, false) => write!(f, "not({})", var.name),
            Prop::Compare(relation, sides) => {
                let (left, right) = (Operand(&sides.0), Operand(&sides.1));
                match relation {
                    Relation::AtMost if sides.0.as_constant().is_some() => {
                        write!(f, "{right} >= {left}")
                    }
                    Relation::Below if sides.0.as_constant().is_some() => {
                        write!(f, "{right} > {left}")
                    }
                    _ => write!(f, "{left} {} {right}", symbol(*relation)),
                }
            }
            Prop::In(num, members) => {
                let members: Vec<_> = members.iter().map(IBig::to_string).collect();
                write!(f, "{} in {{{}}}", Operand(num), members.join(", "))
            }
            Prop::And(parts) => f.write_str(&conjunction(parts).join(" & ")),
            Prop::Or(parts) => {
                f.write_str(&parts.iter().map(Prop::to_string).collect::<Vec<_>>().join(" | "))
            }
        }
    }
}

/// Joins `a <= b` and `b < c` into `a <= b < c`.
fn conjunction(parts: &[Prop]) -> Vec<String> {
    let mut written = Vec::new();
    let mut parts = parts.iter().peekable();
    while let Some(part) = parts.next() {
        let pair = as_ordering(part).zip(parts.peek().and_then(|it| as_ordering(it)));
        written.push(match pair {
            Some(((low, first, middle), (again, second, high))) if middle == again => {
                parts.next();
                let [low, middle, high] = [low, middle, high].map(Operand);
                format!("{low} {} {middle} {} {high}", symbol(first), symbol(second))
            }
            _ if matches!(part, Prop::Or(_)) => format!("({part})"),
            _ => part.to_string(),
        });
    }
    written
}
