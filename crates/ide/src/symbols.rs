//! A file's outline, and the search for a definition in the editor's folders.

use std::cmp::Reverse;

use base::{Completions, Db, File, Language, Location, NameKind, TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::{Answer, Languages, Snapshot, Source, languages::ById, type_search};

/// The editor asks again as the query grows.
const MAX_MATCHES: usize = 500;

/// Editors read an outline recursively.
const MAX_DEPTH: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: NameKind,
    /// Of the name.
    pub location: Location,
    /// The whole definition.
    pub range: TextRange,
    /// How many symbols it is within. The nearest is the last one before it that is less deep.
    pub depth: usize,
    /// The name of that one.
    pub container: Option<String>,
}

impl Snapshot {
    /// In order of position.
    pub fn document_symbols(&self, source: &Source) -> Answer<Vec<Symbol>> {
        self.ask(source, |_, db, file| outline(source.language, db, file))
    }

    /// The best matches first. The projects of the `open` files are searched too. A query that is a
    /// type finds the values of that type, which those files can name.
    pub fn workspace_symbols(
        &self,
        languages: Languages,
        open: &[Source],
        query: &str,
    ) -> Answer<Vec<Symbol>> {
        if let Some(ty) = type_search::type_in(query) {
            return self.symbols_of_type(open, ty);
        }
        self.guard(|| {
            let mut files = self.workspace(languages);
            let mut seen: FxHashSet<File> = files.iter().map(|(_, file)| *file).collect();
            for Source { language, path } in open {
                let file = self.db.file(path);
                if !seen.contains(&file) {
                    let project = self.project(*language, file).files.into_iter();
                    files.extend(project.filter(|it| seen.insert(*it)).map(|it| (*language, it)));
                }
            }
            seen.clear();
            files.retain(|(_, file)| seen.insert(*file));
            let all =
                files.into_iter().flat_map(|(language, file)| outline(language, &self.db, file));
            let mut found: Vec<_> =
                all.filter(|it| Completions::matches(query, &it.name)).collect();
            found.sort_by_key(|it| {
                (!it.name.starts_with(query), !it.name.contains(query), it.name.len())
            });
            found.truncate(MAX_MATCHES);
            found
        })
    }

    fn symbols_of_type(&self, open: &[Source], ty: &str) -> Answer<Vec<Symbol>> {
        let mut ranked = Vec::new();
        for source in open {
            let found = self.search_by_type(source, TextSize::new(u32::MAX), ty)?;
            ranked.extend(found.unwrap_or_default().into_iter().enumerate());
        }
        ranked.sort_by_key(|(rank, it)| (*rank, it.name.clone()));
        let mut seen = FxHashSet::default();
        let symbol = |(_, found): (usize, base::TypeMatch)| {
            let location = found.definition.filter(|it| seen.insert(*it))?;
            // Editors filter the answer by its names, so the type must be in them.
            let name = format!("{} : {}", found.name, found.ty);
            let (kind, range) = (NameKind::Function, location.range);
            Some(Symbol { name, kind, location, range, depth: 0, container: None })
        };
        Ok(ranked.into_iter().filter_map(symbol).take(MAX_MATCHES).collect())
    }
}

/// A query, so that a search of the workspace does not parse each closed file again.
#[salsa::tracked]
fn symbols(db: &dyn Db, file: File, language: ById) -> Vec<base::Symbol> {
    language.0.symbols(db, file)
}

fn outline(language: &'static dyn Language, db: &dyn Db, file: File) -> Vec<Symbol> {
    db.unwind_if_revision_cancelled();
    let mut flat = symbols(db, file, ById(language)).clone();
    flat.retain(|it| !it.name.is_empty());
    flat.sort_by_key(|it| (it.range.start(), Reverse(it.range.end()), it.name.start()));
    let (mut outline, mut around) = (Vec::<Symbol>::new(), Vec::<usize>::new());
    for base::Symbol { kind, name, range } in flat {
        // The names of one pattern share a range.
        let is_within = |outer: TextRange| outer.contains_range(range) && outer != range;
        while around.pop_if(|it| !is_within(outline[*it].range)).is_some() {}
        let (depth, container) = (around.len(), around.last().map(|it| outline[*it].name.clone()));
        around.extend((depth < MAX_DEPTH).then_some(outline.len()));
        let (location, name) = (Location { file, range: name }, file.text(db)[name].to_owned());
        outline.push(Symbol { name, kind, location, range, depth, container });
    }
    outline
}
