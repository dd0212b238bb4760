//! How likely a suspect is to be changed when the error is mended: the sum of many small decision
//! trees over its features.
//!
//! `examples/blame_trees` fits them to programs whose mistake is known, and writes `trees.txt`:
//!
//! ```text
//! cost-of-10000-bytes 94
//! feature place=noticed       features are numbered from 0
//! tree ?0 31 -12              if it has feature 0, add 31 thousandths to its log odds, else -12
//! ```

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Leaves count in this fraction of the log odds.
pub const SCALE: f64 = 1000.0;

static FITTED: LazyLock<Forest<'static>> =
    LazyLock::new(|| Forest::parse(include_str!("trees.txt")));

#[derive(Default)]
struct Forest<'a> {
    cost_of_a_byte: f64,
    features: FxHashMap<&'a str, usize>,
    roots: Vec<usize>,
    nodes: Vec<Node>,
}

enum Node {
    Leaf(i32),
    /// The next node is for a suspect that has the feature.
    Question {
        feature: usize,
        otherwise: usize,
    },
}

impl<'a> Forest<'a> {
    fn parse(text: &'a str) -> Self {
        let mut forest = Forest::default();
        for (keyword, rest) in text.lines().filter_map(|it| it.split_once(' ')) {
            match keyword {
                "feature" => _ = forest.features.insert(rest, forest.features.len()),
                "tree" => {
                    forest.roots.push(forest.nodes.len());
                    forest.parse_node(&mut rest.split(' '));
                }
                _ => forest.cost_of_a_byte = rest.parse().unwrap_or(0.0) / 10_000.0,
            }
        }
        forest
    }

    fn parse_node(&mut self, words: &mut std::str::Split<'_, char>) {
        let (word, index) = (words.next().unwrap_or_default(), self.nodes.len());
        self.nodes.push(Node::Leaf(word.parse().unwrap_or(0)));
        if let Some(feature) = word.strip_prefix('?').and_then(|it| it.parse().ok()) {
            self.parse_node(words);
            self.nodes[index] = Node::Question { feature, otherwise: self.nodes.len() };
            self.parse_node(words);
        }
    }

    fn probability(&self, features: &[String]) -> f64 {
        let mut has = vec![false; self.features.len()];
        features
            .iter()
            .filter_map(|it| self.features.get(it.as_str()))
            .for_each(|it| has[*it] = true);
        let leaf = |mut index: usize| loop {
            match self.nodes[index] {
                Node::Leaf(value) => return value,
                Node::Question { feature, .. } if has[feature] => index += 1,
                Node::Question { otherwise, .. } => index = otherwise,
            }
        };
        logistic(f64::from(self.roots.iter().copied().map(leaf).sum::<i32>()) / SCALE)
    }
}

/// Several suspects may all be changed, so these do not add up to one.
pub fn probability(features: &[String]) -> f64 {
    FITTED.probability(features)
}

pub fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// How much probability a squiggle one byte shorter is worth: a long one says little.
pub fn cost_of_a_byte() -> f64 {
    FITTED.cost_of_a_byte
}

/// The index of the suspect to underline, given the probability and the length of each.
pub fn best(suspects: &[(f64, usize)], cost_of_a_byte: f64) -> usize {
    let worth = |index: &usize| suspects[*index].0 - cost_of_a_byte * suspects[*index].1 as f64;
    (0..suspects.len()).rev().max_by(|one, other| worth(one).total_cmp(&worth(other))).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::{Forest, logistic};

    #[test]
    fn a_suspect_gets_the_sum_of_its_leaves() {
        let forest = Forest::parse("feature a\nfeature b\ntree ?0 ?1 1000 200 -30\ntree 4\n");
        let of = |features: &[&str]| {
            forest.probability(&Vec::from_iter(features.iter().map(|it| it.to_string())))
        };
        assert_eq!(of(&["a", "b"]), logistic(1.004));
        assert_eq!(of(&["a", "unknown"]), logistic(0.204));
        assert_eq!(of(&["b"]), logistic(-0.026));
    }
}
