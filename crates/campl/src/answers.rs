//! The [`Language`] interface: inference's results, back at their ranges and in words.

mod call;
mod completion;
mod diagnostics;
mod dump;
mod explanation;
mod hints;
mod hover;
mod names;
mod print;
mod signatures;
mod unknown;
mod wording;

use base::{
    Call, Completions, Db, Description, Diagnostic, File, Hint, Inquiry, Language, Line, Location,
    Occurrence, Parse, Search, Signature, Symbol, TextRange, TextSize,
    dump::{Row, Stage},
    items::{Item, Site, SourceMap},
};

use crate::{
    Campl,
    inference::{Inference, Target, infer_item},
    items::{
        self, Referent,
        body::{Body, Name, Root, Routine},
    },
    syntax,
};

impl Language for Campl {
    fn ids(&self) -> &'static [&'static str] {
        &["campl"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["mpl"]
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        items::parse(db, file)
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        syntax::reparse(items::parse(db, file), file.text(db), text)
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        diagnostics::diagnostics(db, file)
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        View::touching(db, file, range).filter_map(|view| hover::describe(view, range)).last()
    }

    fn unknown_type(&self) -> Option<&'static str> {
        Some("?")
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        View::touching(db, file, range).flat_map(|view| hints::hints(view, range)).collect()
    }

    fn calm_hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<base::CalmHint> {
        View::touching(db, file, range).flat_map(|view| hints::calm_hints(view, range)).collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        signatures::signatures(db, file)
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        signatures::types(db, file)
    }

    fn dump(&self, db: &dyn Db, file: File, stage: Stage) -> Vec<Row> {
        dump::dump(db, file, stage)
    }

    fn occurrences(&self, db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
        names::occurrences(db, file, search)
    }

    fn type_definitions(&self, db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
        let view = View::touching(db, file, TextRange::empty(offset)).last();
        view.and_then(|it| names::type_definitions(it, offset)).unwrap_or_default()
    }

    fn symbols(&self, db: &dyn Db, file: File) -> Vec<Symbol> {
        names::symbols(db, file)
    }

    fn completions(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
        completion::completions(db, file, offset)
    }

    fn explain(&self, db: &dyn Db, file: File, inquiry: &Inquiry) -> Vec<Line> {
        explanation::explain(db, file, inquiry).unwrap_or_default()
    }

    fn call(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Call> {
        call::call(db, file, offset)
    }
}

/// An inferred item at its place in its file.
#[derive(Clone, Copy)]
struct View<'db> {
    db: &'db dyn Db,
    item: Item<'db>,
    start: TextSize,
    body: &'db Body,
    map: &'db SourceMap,
    inference: &'db Inference,
}

impl<'db> View<'db> {
    fn new(db: &'db dyn Db, item: Item<'db>, start: TextSize) -> Self {
        let (body, map) = (items::item_body(db, item), items::source_map(db, item));
        View { db, item, start, body, map, inference: infer_item(db, item) }
    }

    fn locate(db: &'db dyn Db, item: Item<'db>) -> Self {
        let file = item.file(db);
        let position = items::definitions(db, file).position(item);
        View::new(db, item, items::items(db, file).range(position).start())
    }

    fn all(db: &'db dyn Db, file: File) -> impl Iterator<Item = Self> {
        View::touching(db, file, TextRange::up_to(TextSize::of(file.text(db))))
    }

    fn touching(db: &'db dyn Db, file: File, range: TextRange) -> impl Iterator<Item = Self> {
        let items = items::items(db, file).touching(range);
        items.map(move |(item, range)| View::new(db, item, range.start()))
    }

    fn range(self, site: Site) -> TextRange {
        self.map.range(site) + self.start
    }

    fn location(self, site: Site) -> Location {
        Location { file: self.item.file(self.db), range: self.range(site) }
    }

    fn file_text(self) -> &'db str {
        self.item.file(self.db).text(self.db)
    }

    /// The functions and processes that the item defines for the rest of the file.
    fn routines(self) -> impl Iterator<Item = &'db Routine> {
        let group = match self.body.root {
            Root::Group(group) => Some(&self.body.groups[group]),
            _ => None,
        };
        group.into_iter().flat_map(|group| &group.routines).filter(|it| !it.name.text().is_empty())
    }

    /// Where the name at `site` is defined.
    fn definition(self, site: Site) -> Option<(View<'db>, Site)> {
        let (name, target) = *self.inference.names.get(&site)?;
        let item = match target {
            Target::Local(definition) => return Some((self, definition)),
            Target::Builtin => return None,
            Target::Global => items::resolve(self.db, self.item, name)?,
        };
        let Referent::Item(item) = item else { return None };
        let view = View::locate(self.db, item);
        Some((view, view.exported(name)?))
    }

    /// Where this item defines `name` for the rest of the file.
    fn exported(self, name: Name) -> Option<Site> {
        let Root::Group(group) = self.body.root else { return None };
        let defined = self.body.groups[group].names();
        let same =
            defined.filter(|it| (it.name.namespace, it.text()) == (name.namespace, name.text));
        Some(same.last()?.site)
    }
}
