//! The answers for an `.mll` or an `.mly` file.
//!
//! Each question is put to the grammar's translation to OCaml, and the answer is led back. What the
//! translation made up is in no answer: an error there would be ours, or follow from another.

mod diagnostics;
mod names;

use base::{
    Call, Completions, Db, Description, File, Hint, HintKind, Language, Location, Signature,
    TextEdit, TextRange, TextSize,
    dump::{Row, Stage},
};
use grammar::{Role, Segment, Span, is_generated_name};
use project::grammars::{self, Translated};

use super::Ocaml;

/// The file that has a module's OCaml: the translation of a grammar, and any other file itself.
pub fn module_of(db: &dyn Db, file: File) -> File {
    Grammar::of(db, file).map_or(file, |it| it.module)
}

#[derive(Clone, Copy)]
pub struct Grammar<'db> {
    db: &'db dyn Db,
    file: File,
    /// The derived file that has its translation.
    module: File,
    translated: &'db Translated,
    /// Its index among the inputs of that.
    input: usize,
}

impl<'db> Grammar<'db> {
    /// `None` for a file that is no grammar.
    pub fn of(db: &'db dyn Db, file: File) -> Option<Self> {
        grammars::dialect(file.path(db))?;
        let module = grammars::module_of(db, file);
        let translated = grammars::translated(db, module);
        let input = translated.inputs.iter().position(|it| *it == file)?;
        Some(Grammar { db, file, module, translated, input })
    }

    /// Its own tree, or the rows of its translation at the places that they come from.
    pub fn dump(self, stage: Stage) -> Vec<Row> {
        if stage == Stage::Tree {
            return grammar::dump(grammars::parse(self.db, self.file));
        }
        let written = |row: Row| match row.range {
            Some(range) => Some(Row { range: Some(self.source(range)?), ..row }),
            None => Some(row),
        };
        Ocaml.dump(self.db, self.module, stage).into_iter().filter_map(written).collect()
    }

    pub fn describe(self, range: TextRange) -> Option<Description> {
        let generated = self.generated(range)?;
        let mut description = Ocaml.describe(self.db, self.module, generated)?;
        description.range = self.source(description.range)?;
        if self.segment(generated).is_some_and(|it| it.role == Role::StandIn) {
            let name = &self.module.text(self.db)[generated];
            let ty = description.at_use.strip_prefix(name).and_then(|it| it.strip_prefix(" :"));
            let ty = ty.map_or_else(|| format!(" {}", description.at_use), String::from);
            description.at_use = format!("{} :{ty}", &self.file.text(self.db)[description.range]);
            (description.general, description.docs) = (None, None);
        }
        Some(description)
    }

    pub fn hints(self, range: TextRange) -> Vec<Hint> {
        let touching = self.translated.map.touching(self.span(range));
        let Some(generated) = touching.map(|it| it.translate(range)).reduce(TextRange::cover)
        else {
            return Vec::new();
        };
        let all = Ocaml.hints(self.db, self.module, generated).into_iter();
        let mut hints: Vec<Hint> = all.filter_map(|it| self.hint(it)).collect();
        hints.retain(|it| range.contains_inclusive(it.offset));
        hints.sort_by_key(|it| (it.offset, it.kind == HintKind::Result));
        // An action can be translated several times, and then has no one type if they differ.
        let same_place =
            hints.chunk_by(|one, other| (one.offset, one.kind) == (other.offset, other.kind));
        let agreed = same_place.filter(|all| all.iter().all(|it| it.label == all[0].label));
        agreed.map(|all| all[0].clone()).collect()
    }

    /// Those of [`Self::hints`] that are calm in the translation.
    pub fn calm_hints(self, range: TextRange) -> Vec<base::CalmHint> {
        let touching = self.translated.map.touching(self.span(range));
        let Some(generated) = touching.map(|it| it.translate(range)).reduce(TextRange::cover)
        else {
            return Vec::new();
        };
        let mut openings = rustc_hash::FxHashMap::default();
        for calm in Ocaml.calm_hints(self.db, self.module, generated) {
            // Only OCaml code has parentheses around an annotation.
            let at = calm.opening.map(|it| TextRange::new(it, calm.hint.offset));
            let at = at.filter(|it| self.segment(*it).is_some_and(|it| it.role == Role::Code));
            let opening = at.and_then(|it| self.source(it)).map(|it| it.start());
            openings.extend(self.hint(calm.hint).map(|it| ((it.offset, it.kind), opening)));
        }
        let calm = |hint: Hint| {
            let opening = *openings.get(&(hint.offset, hint.kind))?;
            Some(base::CalmHint { hint, opening, is_spaced: true })
        };
        self.hints(range).into_iter().filter_map(calm).collect()
    }

    fn hint(self, hint: Hint) -> Option<Hint> {
        let at = TextRange::empty(hint.offset);
        let (segment, offset) = (self.segment(at)?, self.source(at)?.end());
        let is_of_rule = segment.role == Role::StandIn && hint.kind == HintKind::Parameter;
        let kind = match segment.role {
            Role::Code => hint.kind,
            Role::Binder if hint.kind == HintKind::Let => HintKind::Pattern,
            Role::Binder => hint.kind,
            Role::StandIn if is_of_rule => HintKind::Let,
            Role::StandIn | Role::Export | Role::Delimiter => return None,
        };
        let annotation =
            self.edits(&hint.annotation, |it| it.role == Role::Code).unwrap_or_default();
        Some(Hint { kind, offset, annotation, ..hint })
    }

    pub fn signatures(self) -> Vec<Signature> {
        let written = |it: Signature| Some(Signature { range: self.copied(it.range)?, ..it });
        let mut all: Vec<_> =
            Ocaml.signatures(self.db, self.module).into_iter().filter_map(written).collect();
        all.sort_by_key(|it| it.range.start());
        all.dedup_by_key(|it| it.range);
        all
    }

    pub fn type_definitions(self, offset: TextSize) -> Option<Vec<Location>> {
        let generated = self.generated(TextRange::empty(offset))?;
        // The value of a symbol is a call, whose type is that of its last parenthesis.
        let last = generated.start().max(generated.end().checked_sub(TextSize::new(1))?);
        let offset = if generated.is_empty() { generated.start() } else { last };
        Some(Ocaml.type_definitions(self.db, self.module, offset))
    }

    pub fn completions(self, offset: TextSize) -> Option<Completions> {
        let Some(generated) = self.cursor_in_code(offset) else {
            return self.symbol_completions(offset);
        };
        let mut completions = Ocaml.completions(self.db, self.module, generated)?;
        completions.items.retain(|it| !is_generated_name(&it.name));
        let typed = TextRange::new(offset.checked_sub(completions.typed.len())?, offset);
        let is_same = self.file.text(self.db).get(std::ops::Range::<usize>::from(typed))
            == Some(&self.module.text(self.db)[completions.typed]);
        is_same.then_some(Completions { typed, ..completions })
    }

    pub fn call(self, offset: TextSize) -> Option<Call> {
        let call = Ocaml.call(self.db, self.module, self.cursor_in_code(offset)?)?;
        call.signature.split(' ').next().is_none_or(|it| !is_generated_name(it)).then_some(call)
    }

    fn span(self, range: TextRange) -> Span {
        Span { input: self.input, range }
    }

    fn generated(self, range: TextRange) -> Option<TextRange> {
        self.translated.map.generated(self.span(range))
    }

    fn cursor_in_code(self, offset: TextSize) -> Option<TextSize> {
        let cursor = TextRange::empty(offset);
        let code =
            self.translated.map.touching(self.span(cursor)).find(|it| it.role == Role::Code)?;
        Some(code.translate(cursor).start())
    }

    /// Where a range of the translation was written, if it was in this file.
    fn source(self, generated: TextRange) -> Option<TextRange> {
        self.translated.map.source(generated).filter(|it| it.input == self.input).map(|it| it.range)
    }

    /// The same, if it has the same text there.
    fn copied(self, generated: TextRange) -> Option<TextRange> {
        self.segment(generated).filter(|it| it.is_copy()).and_then(|_| self.source(generated))
    }

    fn segment(self, generated: TextRange) -> Option<&'db Segment> {
        self.translated.map.segment(generated)
    }

    /// The same edits to the grammar, if each is within a segment that admits it.
    fn edits(self, edits: &[TextEdit], admits: impl Fn(&Segment) -> bool) -> Option<Vec<TextEdit>> {
        let written = |edit: &TextEdit| {
            let segment = self.segment(edit.range).filter(|it| admits(it));
            // An insertion at the start of an action is at the end of its brace too.
            let next = || {
                self.segment(TextRange::at(edit.range.start(), 1.into())).filter(|it| admits(it))
            };
            let segment = segment.or_else(|| next().filter(|_| edit.range.is_empty()))?;
            let range = edit.range - segment.generated.start() + segment.source.range.start();
            let is_writable = segment.source.input == self.input && !edit.text.contains("''");
            is_writable.then(|| TextEdit::replace(range, &edit.text))
        };
        edits.iter().map(written).collect()
    }
}
