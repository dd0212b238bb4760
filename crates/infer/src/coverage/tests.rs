use std::ops::ControlFlow;

use super::*;

const ANY: PatternId = PatternId::WILDCARD;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Con {
    Nil,
    Cons,
    Tuple,
    Int(u32),
    /// Which constant, and out of how many.
    Enum(u32, u32),
}
use Con::*;

struct Toy;

impl Constructors for Toy {
    type Constructor = Con;

    fn missing(&mut self, seen: &[Con]) -> Missing<Con> {
        let all = match seen[0] {
            Tuple => return Missing::None,
            Int(_) => {
                let example = (0..).map(Int).find(|n| !seen.contains(n)).unwrap();
                return Missing::Endless { example };
            }
            Nil | Cons => vec![(Nil, 0), (Cons, 2)],
            Enum(_, count) => (0..count).map(|n| (Enum(n, count), 0)).collect(),
        };
        Missing::These(all.into_iter().filter(|c| !seen.contains(&c.0)).collect())
    }
}

fn rows(patterns: &[PatternId]) -> Vec<Row> {
    let guarded = false;
    let row = |&pattern| Row { pattern, guarded };
    patterns.iter().map(row).collect()
}

fn show(witness: &Witness<Con>) -> String {
    witness.fold(|constructor, arguments: Vec<String>| match constructor {
        None => "_".to_owned(),
        Some(Nil) => "[]".to_owned(),
        Some(Cons) => arguments.join("::"),
        Some(Tuple) => format!("({})", arguments.join(",")),
        Some(Int(n) | Enum(n, _)) => n.to_string(),
    })
}

fn missing(patterns: &Patterns<Con>, rows: &[Row]) -> Vec<String> {
    let cases = Match::new(patterns, rows).first_missing(&mut Toy, 10);
    cases.unwrap().iter().map(show).collect()
}

fn unreachable(patterns: &Patterns<Con>, rows: &[Row]) -> Unreachable {
    Match::new(patterns, rows).unreachable(&mut Toy).unwrap()
}

#[test]
fn lists_missing_cases() {
    let mut p = Patterns::default();
    let (zero, nil) = (p.constructor(Int(0), &[]), p.constructor(Nil, &[]));
    let rows = rows(&[p.constructor(Cons, &[zero, nil])]);
    assert_eq!(missing(&p, &rows), ["[]", "1::_", "0::_::_"]);
    assert_eq!(missing(&p, &[]), ["_"]);
}

#[test]
fn a_guarded_row_covers_nothing() {
    let mut p = Patterns::default();
    let nil = p.constructor(Nil, &[]);
    let mut rows = rows(&[ANY, nil, nil]);
    rows[0].guarded = true;
    assert_eq!(missing(&p, &rows), ["_::_"]);
    assert_eq!(unreachable(&p, &rows).rows, [2]);
}

#[test]
fn reports_the_outermost_unreachable_alternative() {
    let mut p = Patterns::default();
    let [a, b, c] = [0, 1, 2].map(|n| p.constructor(Int(n), &[]));
    let inner = p.or(&[a, b]);
    let outer = p.or(&[c, inner, ANY, ANY]);
    let found = unreachable(&p, &rows(&[a, b, outer]));
    assert_eq!(found.alternatives, [(outer, 1), (outer, 3)]);
}

#[test]
fn a_rejected_case_is_followed_by_the_next() {
    let mut p = Patterns::default();
    let rows = rows(&[p.constructor(Enum(1, 4), &[])]);
    let mut offered = Vec::new();
    let result = Match::new(&p, &rows).missing(&mut Toy, |_, case| {
        offered.push(show(&case));
        match case.root().constructor() {
            Some(Enum(0, _)) => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    });
    assert_eq!(result, Ok(()));
    assert_eq!(offered, ["0", "2"]);
}

#[test]
fn wide_matches_take_linear_steps() {
    let mut p = Patterns::default();
    let mut diagonal: Vec<_> = (0..500)
        .map(|n| {
            let constant = p.constructor(Enum(n, 500), &[]);
            p.constructor(Tuple, &[constant, constant])
        })
        .collect();
    diagonal.push(p.constructor(Tuple, &[ANY, ANY]));
    let rows = rows(&diagonal);
    let wide = Match::new(&p, &rows).with_steps(20 * 500);
    assert_eq!(wide.unreachable(&mut Toy), Ok(Unreachable::default()));
    assert_eq!(wide.first_missing(&mut Toy, 1), Ok(Vec::new()));
}

#[test]
fn a_product_of_alternatives_is_not_multiplied_out() {
    let mut p = Patterns::default();
    let both = [0, 1].map(|n| p.constructor(Enum(n, 2), &[]));
    let columns: Vec<_> = (0..60).map(|_| p.or(&both)).collect();
    let rows = rows(&[p.constructor(Tuple, &columns)]);
    assert_eq!(unreachable(&p, &rows), Unreachable::default());
    assert!(missing(&p, &rows).is_empty());
}

#[test]
fn a_long_list_needs_no_stack() {
    let mut p = Patterns::default();
    let (one, nil) = (p.constructor(Int(1), &[]), p.constructor(Nil, &[]));
    let list = (0..20_000).fold(nil, |tail, _| p.constructor(Cons, &[one, tail]));
    let rows = rows(&[list, list]);
    assert_eq!(unreachable(&p, &rows).rows, [1]);
    assert_eq!(missing(&p, &rows)[..2], ["[]", "0::_"]);
}

#[test]
fn running_out_of_steps_is_reported() {
    let mut p = Patterns::default();
    let rows = rows(&[0, 1, 2].map(|n| p.constructor(Enum(n, 3), &[])));
    let starved = Match::new(&p, &rows).with_steps(2);
    assert_eq!(starved.unreachable(&mut Toy), Err(OutOfSteps));
    assert_eq!(starved.first_missing(&mut Toy, 1), Err(OutOfSteps));
}

/// Every match of three rows over pairs, from a set of column patterns, against trying each value.
#[test]
fn agrees_with_trying_every_value() {
    // No alternatives is a wildcard.
    const COLUMNS: [&[u32]; 5] = [&[], &[0], &[1], &[1, 2], &[2, 0, 2]];
    for code in 0..5usize.pow(6) * 2 {
        let column =
            |row: usize, side: usize| COLUMNS[code / 5usize.pow((2 * row + side) as u32) % 5];
        let mut p = Patterns::default();
        let mut expected = Unreachable::default();
        let mut ids = [[ANY; 2]; 3];
        let mut rows = rows(&[0, 1, 2].map(|row| {
            for side in [0, 1] {
                let constants = column(row, side).iter();
                let constants: Vec<_> =
                    constants.map(|&n| p.constructor(Enum(n, 3), &[])).collect();
                ids[row][side] = match constants[..] {
                    [] => ANY,
                    [only] => only,
                    _ => p.or(&constants),
                };
            }
            p.constructor(Tuple, &ids[row])
        }));
        rows[0].guarded = code >= 5usize.pow(6);

        let cases = Match::new(&p, &rows).first_missing(&mut Toy, 9).unwrap();
        let mut reached = Vec::new();
        for value in (0..9).map(|n| [n / 3, n % 3]) {
            let mut covered = false;
            for (index, row) in rows.iter().enumerate() {
                let taken = [0, 1].map(|side| match column(index, side) {
                    [] => Some(0),
                    constants => constants.iter().position(|&n| n == value[side]),
                });
                if let (false, [Some(left), Some(right)]) = (covered, taken) {
                    reached.extend([(index, 0, left), (index, 1, right)]);
                    covered = !row.guarded;
                }
            }
            let has_value = |case: &&Witness<Con>| {
                let mut parts = case.root().arguments().zip(value);
                parts.all(|(part, n)| part.constructor().is_none_or(|c| *c == Enum(n, 3)))
            };
            let count = cases.iter().filter(has_value).count();
            assert_eq!(count, usize::from(!covered), "match {code}, value {value:?}");
        }
        for (row, ids) in ids.iter().enumerate() {
            if !reached.iter().any(|entry| entry.0 == row) {
                expected.rows.push(row);
                continue;
            }
            for (side, &id) in ids.iter().enumerate() {
                let unused =
                    (0..column(row, side).len()).filter(|&n| !reached.contains(&(row, side, n)));
                expected.alternatives.extend(unused.map(|n| (id, n)));
            }
        }
        assert_eq!(unreachable(&p, &rows), expected, "match {code}");
    }
}
