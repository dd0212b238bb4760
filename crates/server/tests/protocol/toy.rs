//! A language of lines `name = value # docs`, whose values can probe the server.
//!
//! | value | type |
//! |---|---|
//! | `12` | `int` |
//! | `'word` | `word` |
//! | `@file` | that of the first line of the sibling `file.toy` |
//! | `$option` | the option's value |
//! | `extension`, `siblings` | the file's extension; the names in its folder |
//! | `panic`, `spin` | none: the query panics, or runs until it is cancelled |
//! | `poison`, `whirl` | none: the same two, in a query that allows cycles |

use std::{sync::LazyLock, thread, time::Duration};

use base::{
    Code, Db, Description, Diagnostic, File, Hint, HintKind, Language, Location, Parse, Settings,
    Signature, TextEdit, TextRange, TextSize,
};

pub struct Toy;

struct Line<'a> {
    name: &'a str,
    name_range: TextRange,
    value: &'a str,
    value_range: TextRange,
    docs: Option<&'a str>,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let range = |part: &str| {
        let start = part.as_ptr() as usize - text.as_ptr() as usize;
        TextRange::at(TextSize::new(start as u32), TextSize::of(part))
    };
    text.lines().filter_map(move |line| {
        let (name, rest) = line.split_once(" = ")?;
        let (value, docs) = rest.split_once(" # ").map_or((rest, None), |it| (it.0, Some(it.1)));
        Some(Line { name, name_range: range(name), value, value_range: range(value), docs })
    })
}

#[salsa::tracked(returns(clone))]
fn type_of(db: &dyn Db, file: File, value: String) -> Result<String, Option<Location>> {
    let folder = file.path(db).parent().unwrap();
    match value.split_at(value.ceil_char_boundary(1)) {
        ("'", word) => Ok(word.to_owned()),
        ("$", option) => Settings::get(db).options(db).get(option).cloned().ok_or(None),
        ("@", name) => {
            let file = db.file(&folder.join(name).with_extension("toy"));
            let first = lines(file.text(db)).next().ok_or(None)?;
            let location = Location { file, range: first.value_range };
            type_of(db, file, first.value.to_owned()).map_err(|_| Some(location))
        }
        _ if value.parse::<u64>().is_ok() => Ok("int".to_owned()),
        _ if value == "extension" => Ok(file.path(db).extension().unwrap().display().to_string()),
        _ if value == "siblings" => {
            let names: Vec<_> = db.folder(folder).entries(db).iter().map(|it| &*it.name).collect();
            Ok(names.join(" "))
        }
        _ if value == "panic" => panic!("as asked"),
        _ if value == "poison" => Ok(poison(db, file)),
        _ if value == "spin" => spin(db),
        _ if value == "whirl" => Ok(whirl(db, file)),
        _ => Err(None),
    }
}

#[salsa::tracked(returns(clone), cycle_initial = |_, _, _, _| String::new())]
fn poison(_db: &dyn Db, _file: File) -> String {
    panic!("as asked")
}

#[salsa::tracked(returns(clone), cycle_initial = |_, _, _, _| String::new())]
fn whirl(db: &dyn Db, _file: File) -> String {
    spin(db)
}

fn spin(db: &dyn Db) -> ! {
    loop {
        db.unwind_if_revision_cancelled();
        thread::sleep(Duration::from_millis(1));
    }
}

impl Line<'_> {
    fn ty(&self, db: &dyn Db, file: File) -> Result<String, Option<Location>> {
        type_of(db, file, self.value.to_owned())
    }

    fn typed(&self, db: &dyn Db, file: File) -> Option<String> {
        Some(format!("{} : {}", self.name, self.ty(db, file).ok()?))
    }
}

static NO_TREE: LazyLock<Parse> = LazyLock::new(|| Parse {
    notes: Default::default(),
    green: rowan::GreenNode::new(rowan::SyntaxKind(0), []),
    errors: Vec::new(),
});

impl Language for Toy {
    fn ids(&self) -> &'static [&'static str] {
        &["toy", "toy.interface"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["toy", "toyi"]
    }

    fn project_files(&self) -> &'static [&'static str] {
        &["toybox"]
    }

    fn parse<'db>(&self, _: &'db dyn Db, _: File) -> &'db Parse {
        &NO_TREE
    }

    fn reparse(&self, _: &dyn Db, _: File, text: &str) -> Parse {
        assert!(!text.contains("unparsable"), "as asked");
        NO_TREE.clone()
    }

    fn definition_start(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<TextSize> {
        let starts = lines(file.text(db)).map(|it| it.name_range.start());
        starts.take_while(|it| *it <= offset).last()
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        let problem = |line: Line| {
            let cause = line.ty(db, file).err()?;
            let error = Diagnostic::error(Code::UnboundName, line.value_range, line.value);
            Some(cause.into_iter().fold(error, |error, cause| error.with_related(cause, "here")))
        };
        lines(file.text(db)).filter_map(problem).collect()
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        let line = lines(file.text(db)).find(|it| it.name_range.contains_range(range))?;
        Some(Description {
            unknown: Vec::new(),
            range: line.name_range,
            at_use: line.typed(db, file)?,
            general: line.docs.map(|_| format!("{} : 'a", line.name)),
            notes: Vec::new(),
            docs: line.docs.map(Into::into),
        })
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        let hint = |line: Line| {
            let kind = match line.name {
                "parameter" => HintKind::Parameter,
                "pattern" => HintKind::Pattern,
                "result" => HintKind::Result,
                "state" => HintKind::State,
                _ => HintKind::Let,
            };
            let (offset, label) = (line.name_range.end(), format!(": {}", line.ty(db, file).ok()?));
            let annotation = vec![TextEdit::insert(offset, format!(" {label}"))];
            Some(Hint { kind, offset, label, annotation, links: Vec::new() })
        };
        let within =
            lines(file.text(db)).filter(|it| range.contains_inclusive(it.name_range.end()));
        within.filter_map(hint).collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        let signature =
            |it: Line| Some(Signature { range: it.name_range, text: it.typed(db, file)? });
        lines(file.text(db)).filter_map(signature).collect()
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        self.signatures(db, file).into_iter().map(|it| it.text + "\n").collect()
    }
}
