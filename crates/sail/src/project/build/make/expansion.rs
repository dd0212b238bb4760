//! `$(NAME)`, and those functions of make that build lists of files.

use std::path::Path;

use super::{Make, first_word};
use crate::project::build::words::{path, word};
use crate::project::build::{MAX_DEPTH, stem};

/// The first of `wanted` that no bracket of `text` encloses.
pub(super) fn find_outside(text: &str, wanted: &[char]) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, letter) in text.char_indices() {
        match letter {
            _ if depth == 0 && wanted.contains(&letter) => return Some(at),
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

pub(super) fn arguments(mut text: &str) -> Vec<&str> {
    let mut all = Vec::new();
    while let Some(comma) = find_outside(text, &[',']) {
        all.push(&text[..comma]);
        text = &text[comma + 1..];
    }
    all.push(text);
    all
}

fn replace(pattern: &str, replacement: &str, word: &str) -> String {
    stem(pattern, '%', word).map_or(word.to_owned(), |it| replacement.replacen('%', it, 1))
}

impl Make<'_, '_> {
    pub(super) fn value(&mut self, name: &str) -> String {
        match self.variables.get(name).cloned() {
            Some(variable) if variable.is_expanded => variable.text,
            Some(variable) => self.expand(&variable.text),
            // It is often left to the environment, or to a file that is generated.
            None if name == "SAIL" => "sail".to_owned(),
            None => String::new(),
        }
    }

    pub(super) fn expand(&mut self, mut text: &str) -> String {
        let mut expanded = String::new();
        if self.depth == MAX_DEPTH || !self.reader.spend(text.len()) {
            return expanded;
        }
        self.depth += 1;
        while let Some((before, after)) = text.split_once('$') {
            let (reference, rest) = match after.strip_prefix(['(', '{']) {
                Some(inside) => match find_outside(inside, &[')', '}']) {
                    Some(end) => (&inside[..end], &inside[end + 1..]),
                    None => ("", ""),
                },
                None => after.split_at(after.chars().next().map_or(0, char::len_utf8)),
            };
            let value = self.reference(reference);
            if !self.reader.spend(value.len()) {
                break;
            }
            expanded.extend([before, &value]);
            text = rest;
        }
        self.depth -= 1;
        expanded + text
    }

    /// What is between the brackets of `$(...)`.
    fn reference(&mut self, text: &str) -> String {
        let (function, rest) = first_word(text);
        if !rest.is_empty() && !function.contains(['$', ':']) {
            return self.function(function, &arguments(rest));
        }
        let name = self.expand(text);
        let substitution =
            name.split_once(':').and_then(|(name, it)| Some((name, it.split_once('=')?)));
        let Some((name, (from, to))) = substitution else { return self.value(&name) };
        let [from, to] =
            [from, to].map(|it| if from.contains('%') { it.to_owned() } else { format!("%{it}") });
        let words = self.value(name);
        self.map(&words, |_, it| replace(&from, &to, it))
    }

    fn map(&mut self, words: &str, mut each: impl FnMut(&mut Self, &str) -> String) -> String {
        let mut results = Vec::new();
        for word in words.split_whitespace() {
            let result = each(self, word);
            if !self.reader.spend(result.len()) {
                break;
            }
            results.push(result);
        }
        results.retain(|it| !it.is_empty());
        results.join(" ")
    }

    fn function(&mut self, name: &str, arguments: &[&str]) -> String {
        match (name, arguments) {
            ("if", [condition, branches @ ..]) => {
                let is_false = self.expand(condition).trim().is_empty();
                branches.get(usize::from(is_false)).map(|it| self.expand(it)).unwrap_or_default()
            }
            ("foreach", [variable, words, body]) => {
                let words = self.expand(words);
                self.map(&words, |this, word| {
                    this.set(variable.trim(), word.to_owned());
                    this.expand(body)
                })
            }
            _ => {
                let expanded: Vec<_> = arguments.iter().map(|it| self.expand(it)).collect();
                self.strict_function(name, &expanded.iter().map(|it| it.trim()).collect::<Vec<_>>())
            }
        }
    }

    fn strict_function(&mut self, name: &str, arguments: &[&str]) -> String {
        let (db, folder) = (self.reader.db, self.reader.folder);
        let contents =
            |this: &mut Self, path: &str| this.reader.file(path).text(db).replace('\n', " ");
        match (name, arguments) {
            ("call", [variable, given @ ..]) => {
                for (number, value) in (1..).zip(given) {
                    self.set(&format!("{number}"), (*value).to_owned());
                }
                self.value(variable)
            }
            ("addprefix", [prefix, words]) => self.map(words, |_, it| format!("{prefix}{it}")),
            ("addsuffix", [suffix, words]) => self.map(words, |_, it| format!("{it}{suffix}")),
            ("patsubst", [from, to, words]) => self.map(words, |_, it| replace(from, to, it)),
            ("subst", [from, to, words]) if !from.is_empty() => {
                self.map(words, |_, it| it.replacen(from, to, MAX_DEPTH))
            }
            ("filter" | "filter-out", [patterns, words]) => self.map(words, |_, word| {
                let matches = patterns.split_whitespace().any(|it| stem(it, '%', word).is_some());
                if matches == (name == "filter") { word.to_owned() } else { String::new() }
            }),
            ("findstring", [part, whole]) if whole.contains(part) => (*part).to_owned(),
            ("strip", [words]) => (*words).to_owned(),
            ("sort", [words]) => {
                let mut words: Vec<_> = words.split_whitespace().collect();
                words.sort_unstable();
                words.join(" ")
            }
            ("firstword", [words]) => first_word(words).0.to_owned(),
            ("lastword", [words]) => words.split_whitespace().last().unwrap_or_default().to_owned(),
            ("wildcard", [words]) => {
                self.map(words, |this, it| this.reader.glob(folder, it).join(" "))
            }
            ("abspath" | "realpath", [words]) => self.map(words, |_, it| word(&path(folder, it))),
            ("dir", [words]) => self.map(words, |_, it| directory(it).to_owned() + "/"),
            ("notdir", [words]) => {
                self.map(words, |_, it| it.rsplit('/').next().unwrap_or(it).to_owned())
            }
            ("basename", [words]) => {
                self.map(words, |_, it| word(&Path::new(it).with_extension("")))
            }
            ("file", [path]) if let Some(path) = path.strip_prefix('<') => {
                contents(self, path.trim())
            }
            // These are answered from the files, and nothing is run.
            ("shell", [command]) => match first_word(command) {
                ("pwd", "") => word(folder),
                ("cat", paths) => self.map(paths, contents),
                ("dirname", path) => directory(path).to_owned(),
                _ => String::new(),
            },
            _ => String::new(),
        }
    }
}

fn directory(path: &str) -> &str {
    path.rsplit_once('/').map_or(".", |it| it.0)
}
