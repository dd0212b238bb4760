//! The [`Language`] interface, answered from the results of inference.

mod diagnostics;
mod hints;
mod hover;
mod messages;
mod present;
mod signatures;

use std::path::Path;

use base::{
    Db, Description, Diagnostic, File, Hint, Language, Location, Parse, Signature, TextRange,
    TextSize, items::Site,
};

use crate::{
    inference::{hir, infer, record::Inference, source_map},
    items::{Role, defined, hir::Name, items},
    project::{MANIFEST, Unit, is_description, library, program_of, scope},
    syntax,
};

pub struct Sail;

impl Language for Sail {
    fn ids(&self) -> &'static [&'static str] {
        &["sail"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["sail"]
    }

    fn project_files(&self) -> &'static [&'static str] {
        &["*.sail_project", MANIFEST]
    }

    fn is_project(&self, path: &Path) -> bool {
        is_description(path)
    }

    fn project_sources(&self, db: &dyn Db, project: File) -> Vec<File> {
        let program = program_of(db, project);
        let is_users =
            |file: &File| library(db).as_ref().is_none_or(|it| !file.path(db).starts_with(it));
        scope(db, program).files.iter().copied().filter(is_users).collect()
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        syntax::parse(db, file)
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        syntax::reparse(db, file, text)
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        diagnostics::diagnostics(db, file)
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        views(db, file, range).filter_map(|it| hover::describe(it, range)).last()
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        views(db, file, range)
            .flat_map(hints::hints)
            .filter(|it| range.contains_inclusive(it.offset))
            .collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        all_views(db, file).flat_map(signatures::lenses).collect()
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        all_views(db, file).flat_map(signatures::declarations).map(|it| it + "\n").collect()
    }
}

/// An item of a program, and where in its file it is now.
#[derive(Clone, Copy)]
struct View<'db> {
    db: &'db dyn Db,
    unit: Unit<'db>,
    start: TextSize,
}

/// The items that touch `range`, but for those that an `$ifdef` leaves out.
fn views(db: &dyn Db, file: File, range: TextRange) -> impl Iterator<Item = View<'_>> {
    let program = program_of(db, file);
    let scope = scope(db, program);
    let active = items(db, file).touching(range).filter(|(item, _)| scope.is_active(*item));
    active.map(move |(item, range)| View {
        db,
        unit: Unit::new(db, program, item),
        start: range.start(),
    })
}

fn all_views(db: &dyn Db, file: File) -> impl Iterator<Item = View<'_>> {
    views(db, file, TextRange::up_to(TextSize::of(file.text(db))))
}

impl<'db> View<'db> {
    fn of(db: &'db dyn Db, unit: Unit<'db>) -> Option<Self> {
        let item = unit.item(db);
        let (_, range) = items(db, item.file(db)).iter().find(|(it, _)| *it == item)?;
        Some(View { db, unit, start: range.start() })
    }

    fn file(self) -> File {
        self.unit.item(self.db).file(self.db)
    }

    fn inference(self) -> &'db Inference {
        infer(self.db, self.unit)
    }

    fn range(self, site: Site) -> TextRange {
        source_map(self.db, self.unit).range(site) + self.start
    }

    fn location(self, site: Site) -> Location {
        Location { file: self.file(), range: self.range(site) }
    }

    fn text(self, site: Site) -> &'db str {
        &self.file().text(self.db)[self.range(site)]
    }

    /// Where it defines `name`, or what `name` is derived from.
    fn definition(self, name: Name, role: Role) -> Option<Location> {
        let mut all = defined(hir(self.db, self.unit)).into_iter();
        all.find(|(it, _)| it.name == name && it.role == role).map(|(_, site)| self.location(site))
    }
}
