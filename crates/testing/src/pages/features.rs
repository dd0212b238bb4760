//! Holds the answers of `ide`'s features against the markers that ask about a cursor.

use base::{Location, TextRange};
use ide::{Snapshot, Source};

use super::{
    check::{contains, equals, expect},
    markdown::{Block, Test},
    markers::{Claim, Feature, Marker, Place},
};
use crate::Workspace;

/// One block of a test, as an editor sees it. The workspace cannot change while this lives.
pub(super) struct Document<'a> {
    pub test: &'a Test,
    pub workspace: &'a Workspace,
    pub snapshot: Snapshot,
    pub source: Source,
}

impl<'a> Document<'a> {
    pub fn new(test: &'a Test, workspace: &'a Workspace, block: &Block) -> Self {
        let (snapshot, source) = workspace.snapshot(&block.path);
        Document { test, workspace, snapshot, source }
    }

    /// The text with its calm hints written in, between `‹` and `›`.
    pub fn with_calm_hints(&self, block: &Block) -> String {
        let config = ide::InlayHintsConfig { style: ide::HintStyle::Calm, ..Default::default() };
        let everywhere = TextRange::up_to(base::TextSize::of(&block.source.text));
        let hints = self.snapshot.inlay_hints(&self.source, everywhere, &config).unwrap();
        let write = |it: &ide::InlayHint| {
            base::TextEdit::insert(it.offset, format!("‹{}›", it.padded_label()))
        };
        base::TextEdit::apply(&hints.iter().map(write).collect::<Vec<_>>(), &block.source.text)
    }

    pub fn check(&self, place: Place, feature: Feature, text: &str) -> Result<(), String> {
        let (Document { snapshot, source, .. }, cursor) = (self, place.range.start());
        let labelled = |found| self.expect_places(found, Feature::Name, text);
        match feature {
            Feature::Name => Ok(()),
            Feature::Definition => labelled(snapshot.definitions(source, cursor).unwrap()),
            Feature::Declaration => labelled(snapshot.declarations(source, cursor).unwrap()),
            Feature::TypeDefinition => labelled(snapshot.type_definitions(source, cursor).unwrap()),
            Feature::Implementation => labelled(snapshot.implementations(source, cursor).unwrap()),
            Feature::Where => {
                let Workspace { db, language, .. } = self.workspace;
                let file = base::Db::file(db, &source.path);
                let found = language.abbreviations(db, file, TextRange::empty(cursor));
                let found = if found.is_empty() { "none".to_owned() } else { found.join(" ") };
                expect("abbreviations", text, equals, [found].into_iter())
            }
            Feature::Search => {
                let (query, claim) = text.split_once(" finds ").ok_or("expected `T finds x`")?;
                match snapshot.search_by_type(source, cursor, query).unwrap() {
                    Ok(found) => check_names(found.iter().map(|it| &*it.name).collect(), claim),
                    Err(problem) => expect("problem", claim, contains, [problem].into_iter()),
                }
            }
            Feature::Links => {
                let (end, config) = (TextRange::empty(place.range.end()), Default::default());
                let hints = snapshot.inlay_hints(source, end, &config).unwrap().into_iter();
                labelled(hints.take(1).flat_map(|it| it.links).map(|it| it.1).collect())
            }
            Feature::Reference => {
                let found = snapshot.references(source, cursor).unwrap();
                self.expect_places(found.iter().map(|it| it.location).collect(), feature, text)
            }
            Feature::Token => {
                let tokens = snapshot.semantic_tokens(source, place.range).unwrap().into_iter();
                let here = tokens.filter(|it| it.range.contains(cursor));
                expect("token", text, equals, here.map(|it| format!("{:?}", it.kind)))
            }
            Feature::Complete => {
                let list = snapshot.completions(source, cursor).unwrap();
                check_names(
                    list.iter().flat_map(|it| &it.items).map(|it| &*it.name).collect(),
                    text,
                )
            }
            Feature::Offers => {
                let list = snapshot.completions(source, cursor).unwrap().into_iter();
                let show = |it: ide::CompletionItem| {
                    let docs = it.docs.map(|it| it.plain_text()).unwrap_or_default();
                    format!("{} : {} {docs}", it.name, it.detail)
                };
                expect("completion", text, contains, list.flat_map(|it| it.items).map(show))
            }
            Feature::Signature => {
                let call = snapshot.signature_help(source, cursor).unwrap().map(|mut call| {
                    if let Some(range) = call.active.map(|it| call.parameters[it]) {
                        call.signature.insert(range.end().into(), '›');
                        call.signature.insert(range.start().into(), '‹');
                    }
                    call.signature
                });
                expect("signature", text, equals, [call.unwrap_or("none".into())].into_iter())
            }
            Feature::Select => {
                let ranges = snapshot.selections(source, cursor).unwrap();
                let whole = snapshot.contents(&source.path).unwrap();
                let parts: Vec<_> = ranges.iter().map(|it| &whole[*it]).collect();
                expect("selections", text, contains, [parts.join(" ⊂ ")].into_iter())
            }
            Feature::Fold => {
                let lines = ide::Lines::new(snapshot.contents(&source.path).unwrap());
                let mut folds = snapshot.folds(source).unwrap().into_iter();
                let fold = folds.find(|it| it.first_line == lines.line_of(cursor.into()));
                let hidden = fold.map_or(0, |it| it.last_line - it.first_line);
                expect("number of folded lines", text, equals, [hidden.to_string()].into_iter())
            }
        }
    }

    pub fn outline(&self) -> String {
        let symbols = self.snapshot.document_symbols(&self.source).unwrap().into_iter();
        symbols.map(|it| format!("{}{:?} {}\n", ". ".repeat(it.depth), it.kind, it.name)).collect()
    }

    /// `found` must be the places where a marker of `feature` has one of `labels`. The path of a
    /// file stands for any place in it.
    fn expect_places(
        &self,
        found: Vec<Location>,
        feature: Feature,
        labels: &str,
    ) -> Result<(), String> {
        let labels: Vec<_> = labels.split(',').map(str::trim).filter(|it| *it != "none").collect();
        let mut left = found.clone();
        for label in labels {
            let mut marked = Vec::new();
            for block in &self.test.blocks {
                let is_it = |it: &&Marker| matches!(&it.claim, Claim::Feature(own, text) if (*own, &**text) == (feature, label));
                marked
                    .extend(block.source.markers.iter().filter(is_it).map(|it| (block, it.place)));
            }
            let mut take = |is_it: &dyn Fn(&Location) -> bool| {
                let index = left.iter().position(is_it);
                let index =
                    index.ok_or_else(|| format!("`{label}` is not among{}", self.show(&found)));
                index.map(|it| _ = left.remove(it))
            };
            if marked.is_empty() {
                take(&|it| self.snapshot.path(it.file).ends_with(label))?;
            }
            for (block, place) in marked {
                let file = self.workspace.file(&block.path);
                take(&|it| it.file == file && block.source.marks(place, it.range))?;
            }
        }
        if left.is_empty() { Ok(()) } else { Err(format!("unexpected{}", self.show(&left))) }
    }

    fn show(&self, places: &[Location]) -> String {
        let show = |it: &Location| {
            let block =
                self.test.blocks.iter().find(|block| self.workspace.file(&block.path) == it.file);
            let excerpt = block.map(|block| block.source.excerpt(it.range).1).unwrap_or_default();
            format!("\n  {}\n{excerpt}", self.snapshot.path(it.file).display())
        };
        format!(" {} places{}", places.len(), places.iter().map(show).collect::<String>())
    }
}

fn check_names(names: Vec<&str>, claim: &str) -> Result<(), String> {
    let (mut rest, mut may_skip) = (&names[..], false);
    let mut holds = claim != "none" || names.is_empty();
    for word in claim.split_whitespace().filter(|it| *it != "none") {
        if let Some(absent) = word.strip_prefix('!') {
            holds &= !names.contains(&absent);
        } else if word == "..." {
            may_skip = true;
        } else {
            let index = rest.iter().position(|it| *it == word).filter(|it| may_skip || *it == 0);
            holds &= index.is_some();
            (rest, may_skip) = (&rest[index.map_or(0, |it| it + 1)..], false);
        }
    }
    let found = names[..names.len().min(40)].join(" ");
    holds
        .then_some(())
        .ok_or(format!("wrong completions\n    expected: {claim}\n       found: {found}"))
}
