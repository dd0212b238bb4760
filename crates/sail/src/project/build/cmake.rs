//! Reads a CMakeLists.txt: its variables, lists, conditions and loops, and its custom commands.

mod syntax;

use std::{cmp::Reverse, collections::BTreeMap, path::PathBuf};

use base::File;

use self::syntax::{Command, commands};
use super::{CMAKE_LISTS, Listing, MAX_DEPTH, Reader, names_compiler, words};

pub(super) fn read(mut reader: Reader) -> Vec<Listing> {
    let db = reader.db;
    let has_lists =
        |it: &&std::path::Path| db.folder(it).entries(db).iter().any(|it| it.name == CMAKE_LISTS);
    let top = reader.folder.ancestors().take_while(has_lists).last().unwrap_or(reader.folder);
    let folders = [
        ("CMAKE_CURRENT_SOURCE_DIR", reader.folder),
        ("CMAKE_CURRENT_LIST_DIR", reader.folder),
        ("CMAKE_SOURCE_DIR", top),
        ("PROJECT_SOURCE_DIR", top),
    ];
    let variables = folders.map(|(name, it)| (name.to_owned(), words::word(it)));
    let mut cmake = CMake { reader: &mut reader, variables: variables.into(), depth: 0 };
    cmake.file(cmake.reader.build_file);
    for value in cmake.variables.values() {
        cmake.reader.variable(value.split(';'));
    }
    reader.listings
}

struct CMake<'a, 'db> {
    reader: &'a mut Reader<'db>,
    /// A list has `;` between its items.
    variables: BTreeMap<String, String>,
    depth: usize,
}

/// The commands of the block that `commands` starts with, split at each `else`, and those after it.
fn block(commands: &[Command]) -> (Vec<&[Command]>, &[Command]) {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, command) in commands.iter().enumerate() {
        match command.name.as_str() {
            "if" | "foreach" | "while" | "function" | "macro" => depth += 1,
            "endif" | "endforeach" | "endwhile" | "endfunction" | "endmacro" => depth -= 1,
            "else" | "elseif" if depth == 1 => {
                parts.push(&commands[start..at]);
                start = at;
            }
            _ => {}
        }
        if depth == 0 {
            parts.push(&commands[start..at]);
            return (parts, &commands[at + 1..]);
        }
    }
    (parts, &[])
}

fn is_false(value: &str) -> bool {
    let value = value.to_ascii_uppercase();
    matches!(value.as_str(), "" | "0" | "OFF" | "NO" | "FALSE" | "N") || value.ends_with("NOTFOUND")
}

impl CMake<'_, '_> {
    fn file(&mut self, file: File) {
        let text = file.text(self.reader.db);
        if self.reader.spend(text.len()) {
            self.run(&commands(text));
        }
    }

    fn run(&mut self, mut commands: &[Command]) {
        if self.depth == MAX_DEPTH {
            return;
        }
        self.depth += 1;
        while let [command, rest @ ..] = commands
            && self.reader.spend(0)
        {
            if !matches!(command.name.as_str(), "if" | "foreach" | "while" | "function" | "macro") {
                self.command(command);
                commands = rest;
                continue;
            }
            let (parts, rest) = block(commands);
            self.reader.spend(commands.len() - rest.len());
            for (head, body) in parts.into_iter().filter_map(<[_]>::split_first) {
                let arguments = self.arguments(head);
                match head.name.as_str() {
                    "foreach" => self.foreach(&arguments, body),
                    "if" | "elseif" if !self.holds(&arguments) => continue,
                    "if" | "elseif" | "else" => self.run(body),
                    _ => {}
                }
                break;
            }
            commands = rest;
        }
        self.depth -= 1;
    }

    fn value(&self, name: &str) -> &str {
        self.variables.get(name).map_or("", String::as_str)
    }

    fn list(&self, name: &str) -> Vec<String> {
        self.value(name).split(';').filter(|it| !it.is_empty()).map(str::to_owned).collect()
    }

    /// The innermost `${...}` is the last to open, so they are replaced from the right.
    fn expand(&mut self, text: &str) -> String {
        let (mut text, mut limit) = (text.to_owned(), text.len());
        while let Some(start) = text[..limit].rfind("${")
            && let Some(length) = text[start..].find('}')
            && self.reader.spend(text.len())
        {
            let value = self.value(&text[start + 2..start + length]);
            text.replace_range(start..=start + length, value);
            limit = start;
        }
        text
    }

    fn arguments(&mut self, command: &Command) -> Vec<String> {
        let mut all = Vec::new();
        for argument in &command.arguments {
            let text = self.expand(&argument.text);
            if !self.reader.spend(text.len()) {
                break;
            }
            if argument.is_quoted {
                all.push(text);
            } else {
                all.extend(text.split(';').filter(|it| !it.is_empty()).map(str::to_owned));
            }
        }
        all
    }

    /// Brackets are ignored, and a test that is not known here is false.
    fn holds(&self, words: &[String]) -> bool {
        let all = |words: &[String]| words.split(|it| it == "AND").all(|it| self.test(it));
        words.split(|it| it == "OR").any(all)
    }

    fn test(&self, words: &[String]) -> bool {
        let negations = words.iter().take_while(|it| *it == "NOT").count();
        let operand = |word: &String| self.variables.get(word).unwrap_or(word).clone();
        let holds = match &words[negations..] {
            [word] if matches!(word.as_str(), "1" | "ON" | "YES" | "TRUE") => true,
            [name] => !is_false(self.value(name)),
            [test, name] if test == "DEFINED" => self.variables.contains_key(name),
            [a, test, b] if test == "EQUAL" || test == "STREQUAL" => operand(a) == operand(b),
            [item, test, list] if test == "IN_LIST" => self.list(list).contains(&operand(item)),
            _ => false,
        };
        holds == (negations % 2 == 0)
    }

    fn foreach(&mut self, arguments: &[String], body: &[Command]) {
        let Some((variable, rest)) = arguments.split_first() else { return };
        let (mut items, mut are_lists) = (Vec::new(), false);
        for word in rest {
            match word.as_str() {
                "IN" | "ITEMS" | "LISTS" => are_lists = word == "LISTS",
                list if are_lists && self.reader.spend(self.value(list).len()) => {
                    items.extend(self.list(list))
                }
                _ => items.push(word.clone()),
            }
        }
        // A loop over widths builds one model for each. The widest comes first, as the one to show.
        if body.iter().any(Command::runs_programs) {
            items.sort_by_key(|it| Reverse(it.parse::<u32>().ok()));
        }
        for item in items {
            self.variables.insert(variable.clone(), item);
            self.run(body);
        }
    }

    fn command(&mut self, command: &Command) {
        if command.runs_programs() {
            return self.custom_command(command);
        }
        let arguments = self.arguments(command);
        let words: Vec<_> = arguments.iter().map(String::as_str).collect();
        let (name, value) = match (command.name.as_str(), &words[..]) {
            ("include", [path, ..]) => return self.file(self.reader.file(path)),
            ("set", [name, values @ ..]) => {
                let values = values.split(|it| matches!(*it, "CACHE" | "PARENT_SCOPE")).next();
                (name, values.unwrap_or_default().join(";"))
            }
            ("option", [name, _, value]) => (name, (*value).to_owned()),
            ("string", ["APPEND", name, more @ ..]) => {
                (name, self.value(name).to_owned() + &more.concat())
            }
            ("list", [operation, name, given @ ..]) => {
                // It may add what is given to each item.
                let growth = self.list(name).len().saturating_mul(given.concat().len());
                if *operation == "TRANSFORM" && !self.reader.spend(growth) {
                    return;
                }
                (name, edit_list(self.list(name), operation, given).join(";"))
            }
            ("file", ["STRINGS", path, name, ..]) => {
                let lines = self.reader.file(path).text(self.reader.db).lines();
                (name, lines.collect::<Vec<_>>().join(";"))
            }
            ("file", ["GLOB", name, patterns @ ..]) => {
                let found = patterns.iter().map(|it| self.reader.glob(self.reader.folder, it));
                (name, found.flatten().collect::<Vec<_>>().join(";"))
            }
            // A function of the project's own may be the one that compiles them.
            _ => return self.reader.variable(words.into_iter()),
        };
        if self.reader.spend(value.len()) {
            self.variables.insert((*name).to_owned(), value);
        }
    }

    fn custom_command(&mut self, command: &Command) {
        let mut folder = PathBuf::from(self.reader.folder);
        let mut runs = Vec::new();
        for section in command.sections() {
            let arguments = self.arguments(&section);
            match (section.name.as_str(), section.arguments.first(), arguments.first()) {
                ("WORKING_DIRECTORY", _, Some(path)) => folder = words::path(&folder, path),
                ("COMMAND", Some(written), expanded)
                    if names_compiler(&written.text)
                        || expanded.is_some_and(|it| names_compiler(it)) =>
                {
                    runs.push(arguments);
                }
                _ => {}
            }
        }
        runs.iter().for_each(|it| self.reader.compile(&folder, it));
    }
}

fn edit_list(mut list: Vec<String>, operation: &str, given: &[&str]) -> Vec<String> {
    let owned = |items: &[&str]| items.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>();
    match (operation, given) {
        ("APPEND", _) => list.extend(owned(given)),
        ("PREPEND", _) => _ = list.splice(..0, owned(given)),
        ("INSERT", [index, items @ ..]) => {
            let at = index.parse().unwrap_or(usize::MAX).min(list.len());
            list.splice(at..at, owned(items));
        }
        ("REMOVE_ITEM", _) => list.retain(|it| !given.contains(&it.as_str())),
        ("TRANSFORM", ["PREPEND", prefix]) => {
            list.iter_mut().for_each(|it| it.insert_str(0, prefix))
        }
        ("TRANSFORM", ["APPEND", suffix]) => list.iter_mut().for_each(|it| it.push_str(suffix)),
        _ => {}
    }
    list
}
