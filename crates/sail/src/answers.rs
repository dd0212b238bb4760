//! The [`Language`] interface, answered from the results of inference.

mod call;
mod completion;
mod cursor;
mod diagnostics;
mod dump;
mod explanation;
mod globals;
mod hints;
mod hover;
mod messages;
mod occurrences;
mod present;
mod respell;
mod setup;
mod signatures;
mod symbols;
mod unknown;
mod warnings;

use std::path::Path;

use base::{
    Call, Completions, Db, DeclarationLink, Description, Diagnostic, File, Folder, Hint, Inquiry,
    Language, Line, Location, NewFile, Occurrence, Parse, Search, Setup, Signature, Symbol,
    TextEdit, TextRange, TextSize,
    dump::{Row, Stage},
    items::Site,
};

use self::{call::Application, cursor::Cursor};
use crate::{
    inference::{hir, infer, record::Inference, source_map},
    items::{Role, defined, hir::Name, items, starts},
    project::{
        MANIFEST, Unit, doubt, is_description, is_in_library, is_left_out, manifest_for_file,
        manifest_for_folder, program_of, root_of, scope,
    },
    syntax::{self, SyntaxKind, name_in},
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
        &[
            "*.sail_project",
            MANIFEST,
            "*[Mm]akefile",
            "*.mk",
            "CMakeLists.txt",
            "*.cmake",
            "*.json",
            "*.json.in",
        ]
    }

    fn is_project(&self, path: &Path) -> bool {
        is_description(path)
    }

    fn project_sources(&self, db: &dyn Db, project: File) -> Vec<File> {
        let files = scope(db, program_of(db, project)).files.iter().copied();
        files.filter(|it| !is_in_library(db, *it)).collect()
    }

    fn formatter(&self, db: &dyn Db, file: File) -> Option<base::Formatter> {
        let path = file.path(db);
        if is_description(path) {
            return None;
        }
        Some(base::Formatter {
            program: "sail",
            arguments: vec!["-fmt".to_owned()],
            // Only recent versions can print the result.
            rewrites_file: true,
            is_required: false,
            switch: base::opam::local_switch(db, db.folder(path.parent()?)),
        })
    }

    fn is_left_out(&self, db: &dyn Db, file: File) -> bool {
        is_left_out(db, file)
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

    fn unknown_type(&self) -> Option<&'static str> {
        Some("_")
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        views(db, file, range)
            .flat_map(hints::hints)
            .filter(|it| range.contains_inclusive(it.offset))
            .collect()
    }

    fn calm_hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<base::CalmHint> {
        views(db, file, range)
            .flat_map(hints::calm_hints)
            .filter(|it| range.contains_inclusive(it.hint.offset))
            .collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        all_views(db, file).flat_map(signatures::lenses).collect()
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        all_views(db, file).flat_map(signatures::declarations).map(|it| it + "\n").collect()
    }

    fn dump(&self, db: &dyn Db, file: File, stage: Stage) -> Vec<Row> {
        dump::dump(db, file, stage)
    }

    fn occurrences(&self, db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
        occurrences::occurrences(db, file, search)
    }

    fn type_definitions(&self, db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
        let cursor = TextRange::empty(offset);
        let links = views(db, file, cursor)
            .filter_map(|it| Some(it.type_links(hover::type_at(it, cursor)?)));
        links.last().into_iter().flatten().map(|it| it.definition).collect()
    }

    fn symbols(&self, db: &dyn Db, file: File) -> Vec<Symbol> {
        symbols::symbols(db, file)
    }

    fn completions(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
        completion::completions(db, file, offset)
    }

    fn call(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Call> {
        let cursor = Cursor::new(db, file, offset)?;
        Some(Application::around(&cursor)?.signature(cursor.view))
    }

    fn explain(&self, db: &dyn Db, file: File, inquiry: &Inquiry) -> Vec<Line> {
        let view = views(db, file, TextRange::empty(inquiry.offset)).last();
        view.map(|it| explanation::explain(it, inquiry)).unwrap_or_default()
    }

    fn declaration_links(&self, db: &dyn Db, file: File, name: &str) -> Vec<DeclarationLink> {
        occurrences::declaration_links(db, file, name)
    }

    fn respell(
        &self,
        db: &dyn Db,
        file: File,
        occurrence: &Occurrence,
        name: &str,
    ) -> Result<Vec<TextEdit>, String> {
        respell::respell(db, file, occurrence, name)
    }

    fn setup(&self, db: &dyn Db, files: &[File]) -> Setup {
        setup::setup(db, files)
    }

    fn new_project(&self, db: &dyn Db, folder: Folder) -> Option<NewFile> {
        manifest_for_folder(db, folder)
    }

    fn missing_project(&self, db: &dyn Db, file: File) -> Option<NewFile> {
        doubt(db, file).and_then(|_| manifest_for_file(db, file))
    }

    fn project_root(&self, db: &dyn Db, file: File) -> Option<Folder> {
        root_of(db, file).filter(|_| !is_in_library(db, file)).map(|it| db.folder(it))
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
    let scope = scope(db, program_of(db, file));
    let touching = items(db, file).touching(range);
    touching
        .filter_map(move |(item, at)| Some(View { db, unit: scope.unit(item)?, start: at.start() }))
}

fn all_views(db: &dyn Db, file: File) -> impl Iterator<Item = View<'_>> {
    views(db, file, TextRange::up_to(TextSize::of(file.text(db))))
}

impl<'db> View<'db> {
    fn of(db: &'db dyn Db, unit: Unit<'db>) -> Option<Self> {
        let item = unit.item(db);
        Some(View { db, unit, start: TextSize::new(*starts(db, item.file(db)).get(&item)?) })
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

    fn whole(self) -> TextRange {
        self.unit.item(self.db).syntax::<SyntaxKind>(self.db).range() + self.start
    }

    /// The name that `site` starts with.
    fn name_at(self, site: Site) -> Location {
        Location { file: self.file(), range: name_in(self.file().text(self.db), self.range(site)) }
    }

    /// Whether `site` is `name` itself, and not sugar for it or what it is derived from.
    fn spells(self, site: Site, name: Name) -> bool {
        let range = self.name_at(site).range;
        self.file().text(self.db)[range] == *name.trim_start_matches('\'')
            && self.range(site).end() <= range.end() + TextSize::of('"')
    }

    /// Where it defines `name`, or what `name` is derived from.
    fn defining_site(self, name: Name, role: Role) -> Option<Site> {
        let mut all = defined(hir(self.db, self.unit)).into_iter();
        all.find(|(it, _)| it.name == name && it.role == role).map(|(_, site)| site)
    }
}
