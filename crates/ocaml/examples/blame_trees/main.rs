//! Fits the trees that rank the suspects of a type error, and prints them.
//!
//! ```text
//! cargo run --release -p hindsight-ocaml --example blame_trees -- students.jsonl > trees.txt
//! ```
//!
//! The data's format is in `tests/judge/README.md`. Only its first half is learnt from, so the second
//! can measure the result.

mod boosting;
mod examples;

use std::{env, error::Error, fs};

use hindsight_ocaml::ranking;
use serde_json::Value;

use self::{
    boosting::{Row, Tree},
    examples::{Example, Reader},
};

/// A wide squiggle says little. Length costs a suspect so much that ours are this long beside the
/// compiler's, on programs that the trees have not seen.
const WIDTH: f64 = 1.05;
/// To stand for such programs, each of this many runs of the data is left out in turn.
const FOLDS: usize = 4;

fn main() -> Result<(), Box<dyn Error>> {
    let data = fs::read_to_string(env::args().nth(1).ok_or("name the data file")?)?;
    let programs: Vec<Value> = data.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    let mut reader = Reader::new();
    let examples = reader.examples(&programs[..programs.len() / 2]).ok_or("a text is missing")?;
    let features = reader.into_features();
    let cost = cost_of_10000_bytes(&examples, features.len()).ok_or("no cost is enough")?;
    println!("cost-of-10000-bytes {cost}");
    features.iter().for_each(|it| println!("feature {it}"));
    fit(examples.iter(), features.len()).iter().for_each(|it| println!("tree {}", it.text(0)));
    Ok(())
}

fn fit<'a>(examples: impl Iterator<Item = &'a Example>, features: usize) -> Vec<Tree> {
    let rows: Vec<&Row> = examples.flat_map(|it| &it.suspects).map(|it| &it.row).collect();
    boosting::fit(&rows, features)
}

/// The least that makes the squiggles narrow enough. Says on stderr how often they are then right.
fn cost_of_10000_bytes(examples: &[Example], features: usize) -> Option<u32> {
    let folds: Vec<&[Example]> = examples.chunks(examples.len().div_ceil(FOLDS)).collect();
    let mut unseen = Vec::new();
    for (index, fold) in folds.iter().enumerate() {
        let others = folds[..index].iter().chain(&folds[index + 1..]).copied().flatten();
        let trees = fit(others, features);
        let probability = |row| ranking::logistic(trees.iter().map(|it| it.value(row)).sum());
        for example in fold.iter().filter(|it| it.compilers_length > 0 && !it.suspects.is_empty()) {
            let choices = example.suspects.iter().map(|it| (probability(&it.row), it.length));
            unseen.push((example, choices.collect::<Vec<_>>()));
        }
    }
    let blamed = |cost: u32| {
        let cost = f64::from(cost) / 10_000.0;
        unseen.iter().map(move |(example, choices)| &example.suspects[ranking::best(choices, cost)])
    };
    let allowed = WIDTH * unseen.iter().map(|it| it.0.compilers_length).sum::<usize>() as f64;
    let cost =
        (0..1_000).find(|it| blamed(*it).map(|it| it.length).sum::<usize>() as f64 <= allowed)?;
    let right = blamed(cost).filter(|it| it.row.is_positive).count();
    eprintln!("right in {right} of {} programs that were left out", unseen.len());
    Some(cost)
}
