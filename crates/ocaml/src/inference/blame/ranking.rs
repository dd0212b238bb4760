//! How likely a suspect is to be the mistake: the sum of the weights of its traits, alone and in pairs.
//!
//! `examples/blame_weights.rs` fits the weights to programs whose mistake is known.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

static WEIGHTS: LazyLock<FxHashMap<&str, i32>> = LazyLock::new(|| {
    let lines =
        include_str!("weights.txt").lines().filter_map(|line| line.trim_start().split_once(' '));
    lines.filter_map(|(weight, feature)| Some((feature, weight.parse().ok()?))).collect()
});

pub(super) fn score(traits: &[String]) -> i32 {
    features(traits).filter_map(|it| WEIGHTS.get(it.as_str())).sum()
}

pub fn features(traits: &[String]) -> impl Iterator<Item = String> {
    traits.iter().enumerate().flat_map(|(index, first)| {
        let pairs = traits[index + 1..].iter().map(move |second| format!("{first} {second}"));
        std::iter::once(first.clone()).chain(pairs)
    })
}
