//! Programs whose mistake is known, as suspects with their features.
//!
//! Beginners are not the only users, so each mended program is also spoilt again at one random name,
//! as a slip of the hand would.

use base::TextRange;
use hindsight_ocaml::{Ocaml, ranked_suspects};
use ocaml_syntax::{SyntaxKind, lex};
use rustc_hash::FxHashMap;
use serde_json::Value;
use testing::Workspace;

use crate::boosting::Row;

/// How much a spoilt program counts beside a real one.
const SLIP_WEIGHT: f64 = 0.4;

pub struct Example {
    pub suspects: Vec<Suspect>,
    /// Of what the compiler blames. Zero for a spoilt program.
    pub compilers_length: usize,
}

pub struct Suspect {
    pub row: Row,
    pub length: usize,
}

pub struct Reader {
    workspace: Workspace,
    features: FxHashMap<String, usize>,
}

impl Reader {
    pub fn new() -> Self {
        Reader { workspace: Workspace::new(&Ocaml, &[]), features: FxHashMap::default() }
    }

    pub fn examples(&mut self, programs: &[Value]) -> Option<Vec<Example>> {
        let (mut examples, mut dice) = (Vec::new(), fastrand::Rng::with_seed(1));
        for program in programs {
            let (bad, fix) = program["bad"].as_str().zip(program["fix"].as_str())?;
            let changed = program["changed"].as_array()?.iter().filter_map(|it| span(bad, it));
            let suspects = self.suspects(bad, &changed.collect::<Vec<_>>(), 1.0);
            let compilers_length = bare(bad, span(bad, &program["ocamlc"])?).len();
            examples.push(Example { suspects, compilers_length });
            let Some((text, range)) = spoil(fix, &mut dice) else { continue };
            let suspects = self.suspects(&text, &[range], SLIP_WEIGHT);
            if suspects.iter().any(|it| it.row.is_positive) {
                examples.push(Example { suspects, compilers_length: 0 });
            }
        }
        discount_repeats(&mut examples);
        Some(examples)
    }

    /// By their numbers.
    pub fn into_features(self) -> Vec<String> {
        let mut features = Vec::from_iter(self.features);
        features.sort_by_key(|it| it.1);
        features.into_iter().map(|it| it.0).collect()
    }

    fn suspects(&mut self, text: &str, mistakes: &[TextRange], weight: f64) -> Vec<Suspect> {
        let file = self.workspace.edit("main.ml", text);
        let mut suspects = Vec::new();
        for (range, names) in ranked_suspects(&self.workspace.db, file) {
            let mut features = Vec::new();
            for name in names {
                let next = self.features.len();
                features.push(*self.features.entry(name).or_insert(next));
            }
            features.sort_unstable();
            let is_positive = mistakes.iter().any(|it| bare(text, *it) == bare(text, range));
            suspects.push(Suspect {
                row: Row { features, is_positive, weight },
                length: bare(text, range).len(),
            });
        }
        suspects
    }
}

/// A student often compiles the same mistake many times, which makes it no more common.
fn discount_repeats(examples: &mut [Example]) {
    let key = |it: &Example| Vec::from_iter(it.suspects.iter().map(|it| it.row.features.clone()));
    let mut counts = FxHashMap::<_, f64>::default();
    examples.iter().for_each(|it| *counts.entry(key(it)).or_default() += 1.0);
    for example in examples {
        let count = counts[&key(example)];
        example.suspects.iter_mut().for_each(|it| it.row.weight /= count.sqrt());
    }
}

/// `text` with one of its later names replaced by a nearby name or a constant, and where that is.
fn spoil(text: &str, dice: &mut fastrand::Rng) -> Option<(String, TextRange)> {
    let names: Vec<TextRange> = lex(text)
        .into_iter()
        .filter(|it| it.kind == SyntaxKind::Lower)
        .map(|it| it.range)
        .collect();
    let index = dice.choice(names.len() / 2..names.len())?;
    let nearby = names[index.saturating_sub(4)..index].iter().map(|it| &text[*it]);
    let other =
        dice.choice(nearby.chain(["0", "\"\"", "[]", "()", "1.5", "true"]).collect::<Vec<_>>())?;
    let mut spoilt = text.to_owned();
    spoilt.replace_range(std::ops::Range::<usize>::from(names[index]), other);
    Some((spoilt, TextRange::at(names[index].start(), base::TextSize::of(other))))
}

fn span(text: &str, place: &Value) -> Option<TextRange> {
    let offset = |at: usize| {
        let line: usize =
            text.split_inclusive('\n').take(place[at].as_u64()? as usize).map(str::len).sum();
        (line + place[at + 1].as_u64()? as usize).min(text.len()).try_into().ok()
    };
    Some(TextRange::new(offset(0)?, offset(2)?))
}

/// Without the parentheses around it.
fn bare(text: &str, range: TextRange) -> std::ops::Range<usize> {
    let mut range: std::ops::Range<usize> = range.into();
    let is_balanced = |inner: &str| {
        let depth = |depth: usize, byte| match byte {
            b'(' => Some(depth + 1),
            b')' => depth.checked_sub(1),
            _ => Some(depth),
        };
        !inner.is_empty() && inner.bytes().try_fold(0, depth).is_some()
    };
    while text[range.clone()]
        .strip_prefix('(')
        .and_then(|it| it.strip_suffix(')'))
        .is_some_and(is_balanced)
    {
        range = range.start + 1..range.end - 1;
    }
    range
}
