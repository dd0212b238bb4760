//! Reads a Makefile: its variables, conditionals and includes, and then the commands of its rules.
//!
//! It is read once as it stands, and once more for each value that it compares a variable with. So
//! `ifeq ($(ARCH),RV32)` leads to the files that `make ARCH=RV32` would compile.

mod expansion;

use std::{collections::BTreeMap, mem};

use base::File;

use super::{Listing, MAX_DEPTH, Reader, names_compiler, words};

const MAX_VARIANTS: usize = 16;

pub(super) fn read(mut reader: Reader) -> Vec<Listing> {
    let variants = Make::run(&mut reader, None);
    // Most Makefiles have nothing to do with Sail.
    if !reader.listings.is_empty() {
        for variant in variants.into_iter().take(MAX_VARIANTS) {
            Make::run(&mut reader, Some(variant));
        }
    }
    reader.listings
}

/// A variable and a value for it.
type Variant = (String, String);

struct Make<'a, 'db> {
    reader: &'a mut Reader<'db>,
    variables: BTreeMap<String, Variable>,
    rules: Vec<Rule>,
    variants: Vec<Variant>,
    depth: usize,
}

#[derive(Clone, Default)]
struct Variable {
    text: String,
    /// It was set with `:=`.
    is_expanded: bool,
    /// It was set from outside, so assignments leave it alone.
    is_fixed: bool,
}

struct Rule {
    prerequisites: String,
    recipe: Vec<String>,
}

/// An open conditional.
struct Branch {
    is_taken: bool,
    /// Whether this branch or an earlier one is taken.
    is_settled: bool,
}

impl Make<'_, '_> {
    /// Gives the variants that the conditionals suggest.
    fn run(reader: &mut Reader, variant: Option<Variant>) -> Vec<Variant> {
        let (variables, rules, variants) = Default::default();
        let mut make = Make { reader, variables, rules, variants, depth: 0 };
        let folder = words::word(make.reader.folder);
        let given =
            [("CURDIR", folder.clone()), ("PWD", folder), ("SAIL_DIR", make.reader.sail_dir())];
        for (name, text) in
            given.map(|(name, text)| (name.to_owned(), text)).into_iter().chain(variant)
        {
            make.variables.insert(name, Variable { text, is_expanded: true, is_fixed: true });
        }
        make.file(make.reader.build_file);
        for rule in mem::take(&mut make.rules) {
            make.recipe(&rule);
        }
        for name in make.variables.keys().cloned().collect::<Vec<_>>() {
            let value = make.value(&name);
            make.reader.variable(value.split_whitespace());
        }
        make.variants
    }

    fn file(&mut self, file: File) {
        let db = self.reader.db;
        if self.depth == MAX_DEPTH || !self.reader.spend(file.text(db).len()) {
            return;
        }
        self.depth += 1;
        let read = self.value("MAKEFILE_LIST");
        self.set("MAKEFILE_LIST", format!("{read} {}", words::word(file.path(db))));
        let text = file.text(db).replace("\r\n", "\n").replace("\\\n", " ");
        let (mut lines, mut branches, mut in_rule) = (text.lines(), Vec::new(), false);
        while let Some(line) = lines.next() {
            let is_active = branches.iter().all(|it: &Branch| it.is_taken);
            if in_rule && let Some(command) = line.strip_prefix('\t') {
                if let Some(rule) = self.rules.last_mut().filter(|_| is_active) {
                    rule.recipe.push(command.to_owned());
                }
                continue;
            }
            let line = without_modifiers(line.split('#').next().unwrap_or(line));
            if line.is_empty() || self.conditional(line, &mut branches) {
                continue;
            }
            match first_word(line) {
                ("define", name) => {
                    let body: Vec<_> =
                        lines.by_ref().take_while(|it| it.trim() != "endef").collect();
                    if is_active {
                        self.assign(first_word(name).0, "", &body.join("\n"));
                    }
                }
                _ if !is_active => {}
                ("include" | "-include" | "sinclude", paths) => {
                    for path in self.expand(paths).split_whitespace() {
                        self.file(self.reader.file(path));
                    }
                }
                _ => in_rule = self.statement(line),
            }
        }
        self.depth -= 1;
    }

    /// Whether `line` opens, flips or closes a conditional.
    fn conditional(&mut self, line: &str, branches: &mut Vec<Branch>) -> bool {
        match first_word(line) {
            ("endif", _) => _ = branches.pop(),
            ("else", rest) => {
                let holds = self.test(rest).unwrap_or(true);
                if let Some(last) = branches.last_mut() {
                    last.is_taken = holds && !last.is_settled;
                    last.is_settled |= holds;
                }
            }
            _ => match self.test(line) {
                Some(holds) => branches.push(Branch { is_taken: holds, is_settled: holds }),
                None => return false,
            },
        }
        true
    }

    fn test(&mut self, line: &str) -> Option<bool> {
        let (keyword, rest) = first_word(line);
        let holds = match keyword {
            "ifdef" | "ifndef" => {
                let name = self.expand(rest);
                self.suggest(&name, "1");
                !self.value(&name).is_empty()
            }
            "ifeq" | "ifneq" => {
                let sides = match rest.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
                    Some(inside) => expansion::arguments(inside),
                    None => rest.split(['"', '\'']).skip(1).step_by(2).collect(),
                };
                let [left, right] = [0, 1].map(|it| sides.get(it).map_or("", |it| it.trim()));
                for (variable, value) in [(left, right), (right, left)] {
                    self.suggest(variable.trim_matches(['$', '(', ')', '{', '}']), value);
                }
                self.expand(left).trim() == self.expand(right).trim()
            }
            _ => return None,
        };
        Some(holds != keyword.starts_with("ifn"))
    }

    fn suggest(&mut self, name: &str, value: &str) {
        let is_plain = |it: &str| !it.is_empty() && !it.contains(['$', ' ']);
        let variant = (name.to_owned(), value.to_owned());
        if is_plain(name) && is_plain(value) && !self.variants.contains(&variant) {
            self.variants.push(variant);
        }
    }

    /// An assignment or the head of a rule. Says whether a recipe may follow.
    fn statement(&mut self, line: &str) -> bool {
        let Some(at) = expansion::find_outside(line, &[':', '=']) else { return false };
        let (before, after) = line.split_at(at);
        let rest = after.trim_start_matches(':');
        if let Some(value) = rest.strip_prefix('=') {
            let name = before.trim_end_matches(['+', '?', '!']);
            let operator = if after.starts_with(':') { ":" } else { &before[name.len()..] };
            let name = self.expand(name);
            self.assign(name.trim(), operator, value.trim());
            return false;
        }
        let (prerequisites, command) = rest.split_once(';').unwrap_or((rest, ""));
        let prerequisites = self.expand(prerequisites.split('|').next().unwrap_or_default());
        self.rules.push(Rule { prerequisites, recipe: vec![command.to_owned()] });
        true
    }

    /// `operator` is what stands before the `=`.
    fn assign(&mut self, name: &str, operator: &str, text: &str) {
        let variable = match (operator, self.variables.get(name).cloned()) {
            (_, Some(Variable { is_fixed: true, .. })) | ("?", Some(_)) | ("!", _) => return,
            (":", _) => Variable { text: self.expand(text), is_expanded: true, is_fixed: false },
            ("+", Some(old)) => {
                let more = if old.is_expanded { self.expand(text) } else { text.to_owned() };
                Variable { text: format!("{} {more}", old.text), ..old }
            }
            _ => Variable { text: text.to_owned(), ..Variable::default() },
        };
        if self.reader.spend(variable.text.len()) {
            self.variables.insert(name.to_owned(), variable);
        }
    }

    fn set(&mut self, name: &str, text: String) {
        let variable = Variable { text, is_expanded: true, is_fixed: false };
        self.variables.insert(name.to_owned(), variable);
    }

    fn recipe(&mut self, rule: &Rule) {
        self.set("@", "target".to_owned());
        self.set("<", first_word(&rule.prerequisites).0.to_owned());
        for name in ["^", "+"] {
            self.set(name, rule.prerequisites.clone());
        }
        for line in &rule.recipe {
            let mut folder = self.reader.folder.to_owned();
            let line = self.expand(line.trim_start_matches(['@', '-', '+', ' ', '\t']));
            for command in line.split([';', '&', '|', '\n']) {
                let words =
                    command.split_whitespace().map(|it| it.trim_matches(['"', '\'', '(', ')']));
                let words: Vec<_> =
                    words.skip_while(|it| is_prefix(it)).map(str::to_owned).collect();
                match &words[..] {
                    [cd, path] if cd == "cd" => folder = words::path(&folder, path),
                    [program, arguments @ ..] if names_compiler(program) => {
                        self.reader.compile(&folder, arguments);
                    }
                    _ => {}
                }
            }
        }
        ["@", "<", "^", "+"].into_iter().for_each(|it| _ = self.variables.remove(it));
    }
}

/// Whether a word of a command comes before the name of the program.
fn is_prefix(word: &str) -> bool {
    word.contains('=')
        || matches!(word, "" | "@" | "time" | "env" | "opam" | "dune" | "exec" | "--")
}

fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word, rest.trim_start())
}

fn without_modifiers(mut line: &str) -> &str {
    while let ("export" | "override", rest) = first_word(line) {
        line = rest;
    }
    line.trim()
}
