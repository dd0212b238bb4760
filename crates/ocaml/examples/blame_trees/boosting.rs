//! Gradient boosting with the logistic loss, over features that a row has or lacks.

use hindsight_ocaml::ranking::{SCALE, logistic};

const TREES: usize = 250;
const LEAVES: usize = 32;
const LEARNING_RATE: f64 = 0.05;
/// Each tree sees only this share of the features, so that the trees err in different ways.
const FEATURE_SHARE: f64 = 0.12;
const MIN_ROWS: usize = 15;
/// The pull of a leaf towards zero.
const DAMPING: f64 = 0.5;

pub struct Row {
    /// In order.
    pub features: Vec<usize>,
    pub is_positive: bool,
    pub weight: f64,
}

/// Its root is first.
pub struct Tree(Vec<Node>);

#[derive(Clone, Copy)]
enum Node {
    Leaf(i32),
    Question { feature: usize, yes: usize, no: usize },
}

impl Tree {
    pub fn value(&self, row: &Row) -> f64 {
        let mut index = 0;
        loop {
            match self.0[index] {
                Node::Leaf(value) => return f64::from(value) / SCALE,
                Node::Question { feature, yes, no } => {
                    index = if row.has(feature) { yes } else { no }
                }
            }
        }
    }

    /// From the node at `index` down, each question before its two answers.
    pub fn text(&self, index: usize) -> String {
        match self.0[index] {
            Node::Leaf(value) => value.to_string(),
            Node::Question { feature, yes, no } => {
                format!("?{feature} {} {}", self.text(yes), self.text(no))
            }
        }
    }
}

impl Row {
    fn has(&self, feature: usize) -> bool {
        self.features.binary_search(&feature).is_ok()
    }
}

pub fn fit(rows: &[&Row], features: usize) -> Vec<Tree> {
    let (mut scores, mut dice) = (vec![0.0; rows.len()], fastrand::Rng::with_seed(1));
    let next = |_| {
        let slope = |(row, score): (&&Row, &f64)| {
            let likelihood = logistic(*score);
            let gradient = row.weight * (f64::from(row.is_positive) - likelihood);
            Sums { gradient, curvature: row.weight * likelihood * (1.0 - likelihood), rows: 1 }
        };
        let is_allowed = (0..features).map(|_| dice.f64() < FEATURE_SHARE).collect();
        let tree =
            Grower { rows, slopes: rows.iter().zip(&scores).map(slope).collect(), is_allowed }
                .grow();
        scores.iter_mut().zip(rows).for_each(|(score, row)| *score += tree.value(row));
        tree
    };
    (0..TREES).map(next).collect()
}

/// Of the first and second derivatives of the log likelihood, over some rows.
#[derive(Clone, Copy, Default)]
struct Sums {
    gradient: f64,
    curvature: f64,
    rows: usize,
}

impl Sums {
    fn add(&mut self, other: Sums) {
        self.gradient += other.gradient;
        self.curvature += other.curvature;
        self.rows += other.rows;
    }

    fn without(self, part: Sums) -> Sums {
        let (gradient, curvature) =
            (self.gradient - part.gradient, self.curvature - part.curvature);
        Sums { gradient, curvature, rows: self.rows - part.rows }
    }

    fn step(self) -> f64 {
        self.gradient / (self.curvature + DAMPING)
    }

    fn gain(self) -> f64 {
        self.gradient * self.step()
    }
}

struct Grower<'a> {
    rows: &'a [&'a Row],
    slopes: Vec<Sums>,
    is_allowed: Vec<bool>,
}

/// The best way to split a leaf.
struct Split {
    leaf: usize,
    rows: Vec<usize>,
    feature: usize,
    gain: f64,
}

impl Grower<'_> {
    /// Always splits the leaf that gains most by it.
    fn grow(&self) -> Tree {
        let (mut nodes, mut splits) = (Vec::new(), Vec::new());
        self.add_leaf((0..self.rows.len()).collect(), &mut nodes, &mut splits);
        for _ in 1..LEAVES {
            splits.sort_by(|one, other| one.gain.total_cmp(&other.gain));
            let Some(Split { leaf, rows, feature, .. }) = splits.pop() else { break };
            let (with, without) = rows.into_iter().partition(|it| self.rows[*it].has(feature));
            let [yes, no] = [with, without].map(|it| self.add_leaf(it, &mut nodes, &mut splits));
            nodes[leaf] = Node::Question { feature, yes, no };
        }
        Tree(nodes)
    }

    fn add_leaf(&self, rows: Vec<usize>, nodes: &mut Vec<Node>, splits: &mut Vec<Split>) -> usize {
        let (mut all, mut by_feature) =
            (Sums::default(), vec![Sums::default(); self.is_allowed.len()]);
        for &row in &rows {
            all.add(self.slopes[row]);
            self.rows[row].features.iter().for_each(|it| by_feature[*it].add(self.slopes[row]));
        }
        let leaf = nodes.len();
        nodes.push(Node::Leaf((all.step() * LEARNING_RATE * SCALE).round() as i32));
        let gains = by_feature.into_iter().enumerate().filter_map(|(feature, with)| {
            let without = all.without(with);
            let is_possible = self.is_allowed[feature] && with.rows.min(without.rows) >= MIN_ROWS;
            is_possible.then(|| (feature, with.gain() + without.gain() - all.gain()))
        });
        if let Some((feature, gain)) = gains.max_by(|one, other| one.1.total_cmp(&other.1)) {
            splits.push(Split { leaf, rows, feature, gain });
        }
        leaf
    }
}
