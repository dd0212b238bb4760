//! The stanzas that apply to a folder: those of its dune file and what that includes, and those
//! that a `subdir` above gives it.

use base::{Db, File, Folder, Location};

use crate::{
    Cause, folders,
    sexp::{self, Sexp, Value},
};

/// How a dune file in OCaml's syntax starts.
pub const PROGRAM_MARK: &str = "(* -*- tuareg -*- *)";
const COMMON: [&str; 4] = ["library", "executable", "executables", "include_subdirs"];

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Description {
    stanzas: Vec<(File, Sexp)>,
    pub mistakes: Vec<Mistake>,
    /// Only a build could tell all of its stanzas.
    is_computed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub location: Location,
    pub message: String,
}

/// `(kind fields…)`.
#[derive(Clone, Copy)]
pub struct Form<'db> {
    pub kind: &'db str,
    pub fields: &'db [Sexp],
    pub location: Location,
}

impl Description {
    pub fn forms(&self) -> impl Iterator<Item = Form<'_>> {
        (0..self.stanzas.len()).filter_map(|index| self.form(index))
    }

    pub fn form(&self, index: usize) -> Option<Form<'_>> {
        let (file, stanza) = self.stanzas.get(index)?;
        let (kind, fields) = stanza.form()?;
        Some(Form { kind, fields, location: Location { file: *file, range: stanza.range } })
    }

    /// The fields of each stanza of one kind.
    pub fn all(&self, kind: &str) -> impl Iterator<Item = &[Sexp]> {
        self.forms().filter(move |form| form.kind == kind).map(|form| form.fields)
    }

    /// Why it may say more than we have read.
    pub fn doubt(&self) -> Option<Cause> {
        let malformed = (!self.mistakes.is_empty()).then_some(Cause::MalformedDune);
        malformed.or(self.is_computed.then_some(Cause::ComputedDune))
    }

    /// `seen` holds the files that have been read into it.
    fn read(&mut self, db: &dyn Db, file: File, seen: &mut Vec<File>) {
        seen.push(file);
        if let Err(error) = file.contents(db) {
            return self.report(Location { file, range: Default::default() }, error.to_string());
        }
        let text = file.text(db);
        if text.starts_with(PROGRAM_MARK) {
            self.is_computed = true;
            let (stanzas, _) = sexp::parse(&quoted_parts(text));
            let forms = stanzas.into_iter().filter(|it| it.form().is_some());
            return self.stanzas.extend(forms.map(|stanza| (file, stanza)));
        }
        let (stanzas, malformed) = sexp::parse(text);
        if let Some(malformed) = malformed {
            self.report(Location { file, range: malformed.range }, malformed.message);
        }
        for stanza in stanzas {
            self.add(db, file, stanza, seen);
        }
    }

    fn add(&mut self, db: &dyn Db, file: File, stanza: Sexp, seen: &mut Vec<File>) {
        let location = Location { file, range: stanza.range };
        let Some((kind, fields)) = stanza.form() else {
            return self.report(location, "expected a stanza, such as `(library …)`");
        };
        let lacks = |names: &[&str]| names.iter().all(|it| sexp::atom_field(fields, it).is_none());
        match kind {
            "include" => {
                let name = fields.first().and_then(Sexp::atom).unwrap_or_default();
                let path = folders::join(folders::folder_of(db, file).path(db), name);
                if !folders::exists(db, &path) {
                    self.report(location, format!("the included file `{name}` does not exist"));
                } else if seen.contains(&db.file(&path)) {
                    self.report(location, format!("`{name}` is included more than once"));
                } else {
                    self.read(db, db.file(&path), seen);
                }
                return;
            }
            "dynamic_include" => self.is_computed = true,
            "library" | "executable" | "test" if lacks(&["name", "public_name"]) => {
                self.report(location, format!("this `{kind}` has no `name`"));
            }
            "executables" | "tests" if lacks(&["names", "public_names"]) => {
                self.report(location, format!("these `{kind}` have no `names`"));
            }
            // Extensions add stanzas, so only a near miss is surely a mistake.
            _ if !COMMON.contains(&kind)
                && let Some(meant) = base::nearest(kind, COMMON) =>
            {
                self.report(location, format!("unknown stanza `{kind}`; did you mean `{meant}`?"));
            }
            _ => {}
        }
        self.stanzas.push((file, stanza));
    }

    /// Takes what `(subdir path …)` has for the folder `name`, or for the folders in it.
    fn inherit(&mut self, db: &dyn Db, file: File, subdir: &Sexp, name: &str) {
        let Some(("subdir", [path, stanzas @ ..])) = subdir.form() else { return };
        let mut steps =
            path.atom().unwrap_or_default().split('/').filter(|it| !matches!(*it, "" | "."));
        if steps.next() != Some(name) {
            return;
        }
        let rest = steps.collect::<Vec<_>>().join("/");
        if rest.is_empty() {
            return stanzas.iter().for_each(|it| self.add(db, file, it.clone(), &mut vec![file]));
        }
        let mut items = subdir.list().to_vec();
        items[1].value = Value::Atom(rest);
        self.stanzas.push((file, Sexp { range: subdir.range, value: Value::List(items) }));
    }

    fn report(&mut self, location: Location, message: impl Into<String>) {
        self.mistakes.push(Mistake { location, message: message.into() });
    }
}

#[salsa::tracked]
pub fn description(db: &dyn Db, folder: Folder) -> Description {
    let mut own = Description::default();
    if let Some(file) = dune_file(db, folder) {
        own.read(db, file, &mut Vec::new());
    }
    if let Some(parent) = folders::parent(db, folder) {
        for (file, stanza) in &description(db, parent).stanzas {
            own.inherit(db, *file, stanza, folders::file_name(folder.path(db)));
        }
    }
    own
}

pub fn dune_file(db: &dyn Db, folder: Folder) -> Option<File> {
    folders::file_in(db, folder, "dune-file").or_else(|| folders::file_in(db, folder, "dune"))
}

/// The stanzas of a folder's `dune-project` or `dune-workspace`.
#[salsa::tracked]
pub fn settings_file(
    db: &dyn Db,
    folder: Folder,
    name: &'static str,
) -> (Vec<Sexp>, Option<Mistake>) {
    let Some(file) = folders::file_in(db, folder, name) else { return (Vec::new(), None) };
    let (stanzas, malformed) = sexp::parse(file.text(db));
    let mistake = malformed.map(|it| Mistake {
        location: Location { file, range: it.range },
        message: it.message.to_owned(),
    });
    (stanzas, mistake)
}

/// The stanzas that a program has in `{|…|}`. The rest is blanked, to keep offsets.
fn quoted_parts(program: &str) -> String {
    let mut parts = String::new();
    for piece in program.split_inclusive("|}") {
        let quoted = piece.strip_suffix("|}").and_then(|it| it.split_once("{|"));
        let Some((code, quoted)) = quoted else { break };
        parts.extend([" ".repeat(code.len() + 2).as_str(), quoted, "  "]);
    }
    parts
}
