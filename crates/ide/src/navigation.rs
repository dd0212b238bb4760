//! From a name to its definition, its declaration in an interface, all that implement it, or the
//! definition of its type.

use base::{
    Db, DeclarationLink, File, Language, Location, NameKind, Occurrence, Search, TextRange,
    TextSize,
};

use crate::{Answer, Snapshot, Source, references::Subject};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Towards {
    Implementation,
    Declaration,
}

impl Towards {
    /// From where to where a tie leads.
    fn step(self, tie: DeclarationLink) -> (Location, Location) {
        match self {
            Towards::Implementation => (tie.declaration, tie.implementation),
            Towards::Declaration => (tie.implementation, tie.declaration),
        }
    }
}

impl Snapshot {
    /// Goes through interfaces, to the code that implements them.
    pub fn definitions(&self, source: &Source, offset: TextSize) -> Answer<Vec<Location>> {
        let own = self
            .ask_at(source, offset, |language, db, file| language.definitions(db, file, offset))?;
        if !own.is_empty() {
            return Ok(own);
        }
        let linked = self.follow(source, offset, Towards::Implementation)?;
        // What nothing declares, such as a method, is defined wherever it is implemented.
        if linked.is_empty() { self.implementations(source, offset) } else { Ok(linked) }
    }

    /// All the code in the project that implements the declaration of the name at `offset`.
    pub fn implementations(&self, source: &Source, offset: TextSize) -> Answer<Vec<Location>> {
        self.ask_at(source, offset, |language, db, file| {
            let Some(Subject { name, occurrence, .. }) = Subject::at(language, db, file, offset)
            else {
                return Vec::new();
            };
            let is_built_in =
                occurrence.definition.is_none() && occurrence.kind != NameKind::Method;
            if occurrence.is_local || is_built_in {
                return Vec::from_iter(occurrence.definition);
            }
            let mut files = self.project(source.language, file).mentioning(db, &[name]);
            let implementers = |it: &File| language.implementers(db, *it, name, &occurrence);
            let found: Vec<_> = files.iter().flat_map(implementers).collect();
            let Some(start) = occurrence.definition.filter(|_| found.is_empty()) else {
                return found;
            };
            files.extend((!files.contains(&start.file)).then_some(start.file));
            let links: Vec<_> =
                files.iter().flat_map(|it| language.declaration_links(db, *it, name)).collect();
            ends(start, |from| {
                links
                    .iter()
                    .filter(|it| it.declaration == from)
                    .map(|it| it.implementation)
                    .collect()
            })
        })
    }

    /// The interface of an implementation, or the reverse. It need not exist.
    pub fn counterpart(&self, source: &Source) -> Answer<Option<File>> {
        self.ask(source, |language, db, file| language.counterpart(db, file))
    }

    /// Goes to the outermost interface, or else to the definition.
    pub fn declarations(&self, source: &Source, offset: TextSize) -> Answer<Vec<Location>> {
        self.follow(source, offset, Towards::Declaration)
    }

    pub fn type_definitions(&self, source: &Source, offset: TextSize) -> Answer<Vec<Location>> {
        self.ask_at(source, offset, |language, db, file| {
            language.type_definitions(db, file, offset)
        })
    }

    fn follow(&self, source: &Source, offset: TextSize, towards: Towards) -> Answer<Vec<Location>> {
        self.ask_at(source, offset, |language, db, file| {
            let all = occurrences_at(language, db, file, offset);
            // Of a pun, the half that is defined elsewhere.
            let leaves = |it: &&Occurrence| it.definition.is_some() && !defines(it, file);
            let Some(occurrence) = all.iter().rfind(leaves).or(all.last()) else {
                return Vec::new();
            };
            let Some(start) = occurrence.definition else { return Vec::new() };
            let is_stop = towards == Towards::Implementation
                && language.declarations_define()
                && start.file == file
                && !defines(occurrence, file);
            if occurrence.is_local || is_stop {
                return vec![start];
            }
            let name = &file.text(db)[occurrence.range];
            ends(start, |from| {
                let steps = language
                    .declaration_links(db, from.file, name)
                    .into_iter()
                    .map(|it| towards.step(it));
                steps.filter(|step| step.0 == from).map(|step| step.1).collect()
            })
        })
    }
}

/// The places that steps lead to from `start`, and no further. Two signatures that must be equal
/// lead to each other; then it is `start`.
fn ends(start: Location, steps: impl Fn(Location) -> Vec<Location>) -> Vec<Location> {
    let (mut reached, mut ends, mut next) = (vec![start], Vec::new(), 0);
    while let Some(&place) = reached.get(next) {
        next += 1;
        let steps = steps(place);
        ends.extend(steps.is_empty().then_some(place));
        for step in steps {
            if !reached.contains(&step) {
                reached.push(step);
            }
        }
    }
    if ends.is_empty() { vec![start] } else { ends }
}

/// The name under a cursor or else just before it: one occurrence, or the two of a pun.
pub(crate) fn occurrences_at(
    language: &dyn Language,
    db: &dyn Db,
    file: File,
    offset: TextSize,
) -> Vec<Occurrence> {
    let mut touching = language.occurrences(db, file, Search::Touching(TextRange::empty(offset)));
    let last = touching.last().map(|it| it.range);
    touching.retain(|it| Some(it.range) == last);
    touching
}

pub(crate) fn defines(occurrence: &Occurrence, file: File) -> bool {
    occurrence.definition == Some(Location { file, range: occurrence.range })
}
