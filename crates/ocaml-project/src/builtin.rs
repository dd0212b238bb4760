//! The standard library for machines without OCaml: the names and types of OCaml 5's, with what
//! OCaml 4 had besides.
//!
//! `examples/builtin_table` writes the table. It is served as a folder of interfaces laid out as
//! OCaml 5 installs them, so nothing else needs to know that it is built in.
//!
//! A declaration is one line. Attributes at its end tell its history:
//!
//! ```ocaml
//! val is_empty : 'a list -> bool [@@since "5.1"]
//! val old : t [@@deprecated "…"] [@@deprecated_since "5.0"] [@@removed "5.1"]
//! ```
//!
//! What has no `since` is as old as the module around it, or as OCaml 4.08.

use std::{path::Path, sync::LazyLock};

use base::{Db, Folder};
use memchr::memmem;

use crate::{Name, modules::module_name, version::Version};

/// No such folder is on the disk.
pub const PATH: &str = "/hindsight-builtin/ocaml";
/// The newest OCaml that we follow.
pub const VERSION: Version = Version(5, 6, 0);

/// Each interface follows a line `# path`.
const TABLE: &str = include_str!("builtin/table.txt");

#[salsa::tracked(returns(copy))]
pub fn folder(db: &dyn Db) -> Folder {
    db.embed(Path::new(PATH), &interfaces().collect::<Vec<_>>())
}

pub fn interfaces() -> impl Iterator<Item = (&'static str, &'static str)> {
    const MARK: &str = "\n# ";
    static INTERFACES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
        let marks: Vec<_> =
            memmem::find_iter(TABLE.as_bytes(), MARK).chain([TABLE.len()]).collect();
        let sections = marks.windows(2).map(|it| &TABLE[it[0] + MARK.len()..it[1]]);
        let named = sections.filter_map(|it| it.split_once('\n'));
        named.map(|(path, text)| (path.trim_end(), text)).collect()
    });
    INTERFACES.iter().copied()
}

/// Whether a name stands anywhere in the table, between spaces.
pub fn mentions(name: Name) -> bool {
    memmem::find(TABLE.as_bytes(), format!(" {name} ").as_bytes()).is_some()
}

/// The version in one of the attributes that tell the history of a line.
pub fn history(line: &str, attribute: &str) -> Option<Version> {
    let (_, rest) = line.split_once(&format!("[@@{attribute} \""))?;
    Version::parse(rest.split('"').next()?)
}

/// The line that has the attributes of a name in a module, or in its module or module type `inner`.
pub fn declaration(module: Name, inner: Option<Name>, name: Name) -> Option<&'static str> {
    let file_name = |path: &'static str| path.rsplit('/').next().unwrap_or(path);
    let (_, text) = interfaces().find(|it| module_name(file_name(it.0)) == module)?;
    let declares = |line: &str, name: Name| {
        let mut head = line
            .split(' ')
            .take_while(|it| !matches!(*it, ":" | "=" | "of") && !it.starts_with('['));
        head.any(|it| it == name.as_str())
    };
    let mut lines = text.lines();
    if let Some(inner) = inner {
        lines.find(|it| it.starts_with("module") && declares(it, inner))?;
    }
    let indent = if inner.is_some() { 2 } else { 0 };
    let mut lines = lines
        .filter_map(|it| it.get(indent..).filter(|_| it.len() - it.trim_start().len() == indent));
    let line = lines.find(|it| declares(it, name))?;
    if line.ends_with(" sig") { lines.find(|it| it.starts_with("end")) } else { Some(line) }
}
