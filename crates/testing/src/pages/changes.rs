//! Carries out the rename or the code action that a marker asks for, and compares the result with
//! the test's `after` blocks.

use std::collections::BTreeMap;

use base::TextEdit;

use super::{
    check::{contains, expect, selection},
    features::Document,
    markers::{Change, Place},
};
use crate::workspace::relative;

/// New texts, by path.
type Texts = BTreeMap<String, String>;

impl Document<'_> {
    /// The files that a change leaves, if the test expects one.
    pub fn change(
        &self,
        place: Place,
        change: Change,
        text: &str,
    ) -> Result<Option<Texts>, String> {
        let Document { snapshot, source, .. } = self;
        let edited = |path: &std::path::Path, edits: &[TextEdit]| {
            (relative(path), TextEdit::apply(edits, snapshot.contents(path).unwrap()))
        };
        let rename = |name| snapshot.rename(source, place.range.start(), name).unwrap();
        let actions = || snapshot.code_actions(source, selection(place), true).unwrap();
        let resolve = |action: ide::CodeAction| match action.change {
            Some(change) => Ok(change),
            None => snapshot.resolve_action(source, selection(place), &action.title).unwrap(),
        };
        let texts: Texts = match change {
            Change::Rename => {
                let files = rename(text)?.files;
                files.iter().map(|it| edited(snapshot.path(it.file), &it.edits)).collect()
            }
            Change::NoRename => {
                let (name, reason) = text.split_once(", ").ok_or("expected `name, reason`")?;
                return expect("refusal", reason, contains, rename(name).err().into_iter())
                    .map(|()| None);
            }
            Change::Action => {
                let actions = actions();
                expect("action", text, contains, actions.iter().map(|it| it.title.clone()))?;
                let chosen = actions.into_iter().find(|it| contains(&it.title, text));
                let result = |change| match change {
                    base::Change::Edit(file, edits) => edited(snapshot.path(file), &edits),
                    base::Change::Create(file) => (relative(&file.path), file.text),
                };
                chosen.map(resolve).transpose()?.map(result).into_iter().collect()
            }
            Change::NoAction => {
                let mut named = actions().into_iter().filter(|it| contains(&it.title, text));
                let found = named.find(|it| resolve(it.clone()).is_ok());
                return found
                    .map_or(Ok(None), |it| Err(format!("unexpected action: {}", it.title)));
            }
        };
        if !self.test.after.is_empty() && texts != self.test.after {
            let found: String =
                texts.iter().map(|(path, text)| format!("\n{path}:\n{text}")).collect();
            return Err(format!("wrong result; found:{found}"));
        }
        Ok(Some(texts))
    }
}
