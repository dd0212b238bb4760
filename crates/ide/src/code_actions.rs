//! What can be done at the cursor: mend a problem, write a type down, or one of a language's assists.
//!
//! An editor lists the actions whenever the cursor moves. So a costly one is listed by its title
//! alone, and [`Snapshot::resolve_action`] works it out once it is chosen.

mod trial;

use base::{
    Assist, AssistKind, Change, Db, Diagnostic, File, Hint, HintKind, Language, NewFile, TextRange,
    TextSize, Work,
};

use crate::{Answer, Refusal, Snapshot, Source, printable::shortened};

const MAX_TITLE: usize = 70;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    pub title: String,
    pub kind: AssistKind,
    /// The one that carries it as a fix.
    pub diagnostic: Option<Diagnostic>,
    /// Whether it is the only fix of that diagnostic.
    pub is_preferred: bool,
    /// `None` until it is resolved.
    pub change: Option<Change>,
}

impl CodeAction {
    fn new(title: String, kind: AssistKind, change: Option<Change>) -> Self {
        CodeAction { title, kind, diagnostic: None, is_preferred: false, change }
    }
}

impl Snapshot {
    /// The actions for the code at `range`. For `is_asked`, see [`Language::assists`].
    pub fn code_actions(
        &self,
        source: &Source,
        range: TextRange,
        is_asked: bool,
    ) -> Answer<Vec<CodeAction>> {
        self.ask_at(source, range.end(), |language, db, file| {
            let here = language.diagnostics_to_fix(db, file, range).into_iter();
            let project = language.missing_project(db, file).map(|it| {
                let title =
                    format!("Write `{}`", it.path.file_name().unwrap_or_default().display());
                CodeAction::new(title, AssistKind::Fix, Some(Change::Create(it)))
            });
            let mut all: Vec<_> = here.flat_map(|it| fixes(file, it)).chain(project).collect();
            for action in language.assists(db, file, range, is_asked).into_iter().map(listed) {
                // A diagnostic may have offered the same.
                if all.iter().all(|it| it.title != action.title) {
                    all.push(action);
                }
            }
            all.extend(annotations(language, db, file, range));
            all.sort_by_key(|it| it.kind);
            all
        })
    }

    /// The change of the action that was listed at `range` with this title and without a change.
    pub fn resolve_action(
        &self,
        source: &Source,
        range: TextRange,
        title: &str,
    ) -> Answer<Result<Change, Refusal>> {
        let answer = self.ask_at(source, range.end(), |language, db, file| {
            let mut assists = language.assists(db, file, range, true).into_iter();
            Some(match assists.find(|it| it.title == title)?.work {
                Work::Done(change) => Ok(change),
                Work::Deferred(work) => trial::first_sound(language, &self.db, file, work()),
            })
        });
        Ok(answer?.unwrap_or_else(|| Err("That action no longer applies here.".to_owned())))
    }

    /// A description of the project in the folder of `source`, which need not exist.
    pub fn new_project(&self, source: &Source) -> Answer<Option<NewFile>> {
        self.ask(source, |language, db, file| {
            language.new_project(db, db.folder(file.path(db).parent()?))
        })
    }
}

fn listed(Assist { kind, title, work }: Assist<'_>) -> CodeAction {
    match work {
        Work::Done(change) => CodeAction::new(title, kind, Some(change)),
        Work::Deferred(_) => CodeAction::new(title, kind, None),
    }
}

fn fixes(file: File, mut diagnostic: Diagnostic) -> impl Iterator<Item = CodeAction> {
    let fixes = std::mem::take(&mut diagnostic.fixes);
    let is_preferred = fixes.len() == 1;
    fixes.into_iter().map(move |fix| CodeAction {
        diagnostic: Some(diagnostic.clone()),
        is_preferred,
        ..CodeAction::new(fix.title, AssistKind::Fix, Some(Change::Edit(file, fix.edits)))
    })
}

/// For the name at the cursor; and, from anywhere on its line before it, for a function's result.
fn annotations(
    language: &dyn Language,
    db: &dyn Db,
    file: File,
    range: TextRange,
) -> Vec<CodeAction> {
    let rest = &file.text(db)[range.end().into()..];
    let line_end = range.end() + TextSize::of(rest.split(['\n', '\r']).next().unwrap_or_default());
    let name = crate::navigation::occurrences_at(language, db, file, range.start()).pop();
    let mut hints = language.hints(db, file, TextRange::new(range.start(), line_end));
    let result = hints.iter().find(|it| it.kind == HintKind::Result).map(|it| it.offset);
    hints.retain(|it| match it.kind {
        _ if it.annotation.is_empty() => false,
        HintKind::Result => Some(it.offset) == result,
        _ => {
            range.contains_inclusive(it.offset)
                || name.is_some_and(|name| name.range.end() == it.offset)
        }
    });
    let action = |Hint { kind, label, annotation, .. }| {
        let what = if kind == HintKind::Result { "the result" } else { "this name" };
        let label = shortened(&label, MAX_TITLE).unwrap_or(label);
        let title = format!("Add the annotation `{}` to {what}", label.trim());
        CodeAction::new(title, AssistKind::Rewrite, Some(Change::Edit(file, annotation)))
    };
    hints.into_iter().map(action).collect()
}
