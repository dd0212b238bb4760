//! The prover against brute force and against z3, on random constraints.

use std::path::Path;

use super::{
    built_in::BuiltIn,
    lemmas::lemmas,
    search::{Answer, ask_z3, satisfy},
    smt::{Problem, Solver, Unknown},
    z3::Z3,
    *,
};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> i64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 33) % bound) as i64
    }

    fn num(&mut self, depth: u32) -> Num {
        match self.below(if depth == 0 { 2 } else { 9 }) {
            0 => Num::constant(self.below(12) - 3),
            1 => Num::var(var(self.below(3) as u32)),
            2 => &self.num(depth - 1) + &self.num(depth - 1),
            3 => &self.num(depth - 1) - &self.num(depth - 1),
            4 => &self.num(depth - 1) * &self.num(depth - 1),
            5 => self.num(depth - 1).div(&self.num(0).abs().plus(1)),
            6 => self.num(depth - 1).modulo(&self.num(0).abs().plus(1)),
            7 => self.num(0).abs().pow2(),
            _ => Num::choose(self.prop(0), self.num(depth - 1), self.num(depth - 1)),
        }
    }

    fn open_prop(&mut self, depth: u32) -> Prop {
        match self.prop(depth) {
            Prop::Const(_) => self.open_prop(depth),
            open => open,
        }
    }

    fn prop(&mut self, depth: u32) -> Prop {
        match self.below(if depth == 0 { 4 } else { 7 }) {
            0 => self.num(depth).at_most(&self.num(depth)),
            1 => self.num(depth).below(&self.num(depth)),
            2 => self.num(depth).equals(&self.num(depth)),
            3 => self.num(depth).among([0; 3].map(|_| self.below(8).into())),
            4 => self.prop(depth - 1).negated(),
            5 => self.prop(depth - 1).and(self.prop(depth - 1)),
            _ => self.prop(depth - 1).or(self.prop(depth - 1)),
        }
    }
}

fn var(index: u32) -> Var {
    Var { origin: Origin::Local, index, name: format!("'v{index}").into(), kind: Kind::Int }
}

struct Point([i64; 3]);

impl Substitution for Point {
    fn num(&self, var: Var) -> Option<Num> {
        Some(Num::constant(self.0[var.index as usize]))
    }

    fn prop(&self, _: Var) -> Option<Prop> {
        None
    }
}

#[test]
fn agrees_with_brute_force() {
    let (low, high) = (-3, 6);
    let domain = || low..=high;
    let points: Vec<_> = domain()
        .flat_map(|x| domain().flat_map(move |y| domain().map(move |z| Point([x, y, z]))))
        .collect();
    let mut random = Random(1);
    let mut proved = 0;
    for _ in 0..150 {
        let ranges =
            (0..3).map(|it| Num::var(var(it)).between(&Num::constant(low), &Num::constant(high)));
        let (facts, goal) = (Prop::all(ranges).and(random.prop(2)), random.prop(2));
        let claim = facts.implies(goal.clone());
        let is_valid = points.iter().all(|it| claim.substitute(it) == Prop::TRUE);
        let verdict = Prover::default().prove(&facts.conjuncts().iter().collect::<Vec<_>>(), &goal);
        assert_ne!(verdict, Verdict::Undecided, "{facts} ⊢ {goal}");
        assert_eq!(verdict == Verdict::Proved, is_valid, "{facts} ⊢ {goal}");
        proved += usize::from(is_valid);
    }
    assert!((20..130).contains(&proved), "{proved} were valid, so one verdict is hardly tested");
}

/// Compares the in-process solver alone, and the whole search around it, over all the integers.
#[test]
#[ignore = "needs z3 on PATH; .ci/run runs it"]
fn agrees_with_z3() {
    let z3 = Path::new("z3");
    assert_eq!(ask_z3(&Prop::Const(false), z3), Answer::Impossible, "z3 does not answer");
    let is_possible = |answer: Answer| match answer {
        Answer::Unknown => None,
        decided => Some(decided != Answer::Impossible),
    };
    let mut random = Random(2);
    // By who answered, then by the answer.
    let mut agreed = [[0; 2]; 2];
    for _ in 0..200 {
        let facts = Prop::all([1, 1, 0, 0, 0].map(|depth| random.open_prop(depth)));
        let all = [facts.conjuncts(), &lemmas(facts.conjuncts(), &Bounds::default())].concat();
        let mut linear = Problem::new(&all);
        // Past this size it can take the built-in solver seconds to give up.
        if linear.size > 24 {
            continue;
        }
        for product in linear.unknowns.iter_mut().filter(|it| matches!(it, Unknown::Product(_))) {
            *product = Unknown::Opaque;
        }
        let answers = [
            (BuiltIn.solve(&linear), Z3(z3).solve(&linear)),
            (satisfy(&facts, None), ask_z3(&facts, z3)),
        ];
        for (counts, (ours, theirs)) in agreed.iter_mut().zip(answers) {
            if let Some((ours, theirs)) = is_possible(ours).zip(is_possible(theirs)) {
                assert_eq!(ours, theirs, "{facts}");
                counts[usize::from(ours)] += 1;
            }
        }
    }
    println!("agreed on {agreed:?}");
    assert!(agreed.as_flattened().iter().all(|it| *it >= 30), "too few were decided: {agreed:?}");
}

#[test]
fn writes_as_a_programmer_would() {
    let [n, m] = [0, 1].map(|it| Num::var(var(it)));
    assert_eq!((&m - &n).plus(1).to_string(), "'v1 + 1 - 'v0");
    assert_eq!(Num::constant(64).pow2().plus(-1).to_string(), "2 ^ 64 - 1");
    assert_eq!(n.at_least(0).and(n.below(&m.pow2())).to_string(), "0 <= 'v0 < 2 ^ 'v1");
}
