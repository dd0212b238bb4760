//! The compiler's options that change what is reported. They come from `$option` lines,
//! from the manifest, and from the commands of a build file.

use std::path::Path;

use super::{Dialect, build};

/// Ours alone: it marks a program that ends with the files that `--splice` names.
pub(super) const SPLICED: &str = "--spliced";

/// An option, however it is spelt: `-strict_var` is `--strict-var`.
pub(super) enum CompilerOption<'a> {
    Flag(fn(&mut Dialect)),
    /// `-D SYMBOL`.
    Define(&'a str),
    /// `--config FILE`.
    Config(&'a str),
}

fn flag(name: &str) -> Option<fn(&mut Dialect)> {
    Some(match name.strip_prefix('-')?.trim_start_matches('-').replace('_', "-").as_str() {
        "strict-var" => |it| it.strict_var = true,
        "strict-bitvector" => |it| it.strict_bitvector = true,
        "string-literal-type" => |it| it.string_literal_type = true,
        "non-lexical-flow" => |it| it.non_lexical_flow = true,
        "no-lexp-bounds-check" => |it| it.unchecked_assignments = true,
        "spliced" => |it| it.has_splices = true,
        "no-warn" => |it| it.is_quiet = true,
        _ => return None,
    })
}

/// The options among `words` that matter here, each with the word that starts it.
pub(super) fn parse<'a>(
    words: impl IntoIterator<Item = &'a str>,
) -> Vec<(&'a str, CompilerOption<'a>)> {
    let (mut words, mut options) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        let option = match word {
            "-D" | "--D" => words.next().map(CompilerOption::Define),
            "-config" | "--config" => words.next().map(CompilerOption::Config),
            _ => flag(word).map(CompilerOption::Flag),
        };
        options.extend(option.map(|it| (word, it)));
    }
    options
}

/// Those of a command's `arguments` that matter here, with paths that start from `folder`.
pub(super) fn relevant(arguments: &[String], folder: &Path) -> Vec<String> {
    let mut kept = Vec::new();
    for (word, option) in parse(arguments.iter().map(String::as_str)) {
        kept.push(word.to_owned());
        match option {
            CompilerOption::Flag(_) => {}
            CompilerOption::Define(symbol) => kept.push(symbol.to_owned()),
            CompilerOption::Config(path) => {
                let path = build::words::path(folder, path);
                kept.push(path.to_string_lossy().into_owned());
            }
        }
    }
    kept
}
