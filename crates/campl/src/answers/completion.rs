//! Completion. A marked name is written at the cursor, and the one item that has it is lowered and
//! checked again, apart from the database.

use base::{Completion, Completions, Db, File, TextSize, items::Item, probe};

use super::{
    View,
    hover::docs,
    names::kind,
    print::{BRIEF, Printer},
};
use crate::{
    inference::completion::{Candidate, Ranked, candidates},
    items::{self, Referent, body::Name},
    syntax::{self, KEYWORDS, SyntaxKind},
};

pub(super) fn completions(db: &dyn Db, file: File, cursor: TextSize) -> Option<Completions> {
    let text = file.text(db);
    let range = Completions::word_before(text, cursor, |it| it.is_alphanumeric() || it == '_');
    let (item, _) = items::items(db, file).iter().take_while(|it| it.1.start() <= cursor).last()?;
    let (typed, before) = (&text[range], &text[..range.start().into()]);

    let (mut found, mut is_use) = (Vec::new(), false);
    for marked in probe::marked_texts(text, cursor, typed) {
        let parse = syntax::reparse(items::parse(db, file), text, &marked);
        let root = parse.root::<SyntaxKind>();
        if !matches!(root.token_at(cursor)?.kind(), SyntaxKind::Lower | SyntaxKind::Upper) {
            return None;
        }
        let (body, _) = items::lower_item(root.descent(cursor).nth(1)?);
        let Some(Ranked { table, candidates }) = candidates(db, item, &body, typed) else {
            continue;
        };
        is_use = true;
        for (Candidate { name, ty, is_variable }, fit) in candidates {
            found.push(Completion {
                name: name.text.to_string(),
                kind: kind(name.namespace, !is_variable),
                fit,
                detail: ty.map(|ty| Printer::new(&table, [ty]).line(ty, BRIEF)).unwrap_or_default(),
                docs: if is_variable { None } else { docs_of(db, item, name) },
                is_deprecated: false,
            });
        }
    }
    // A command that is being typed is no name to the parser.
    let starts_line = before.trim_end_matches([' ', '\t']).ends_with('\n');
    if !typed.is_empty() && !before.ends_with('.') && (is_use || starts_line) {
        let keywords = KEYWORDS.into_iter().filter(|it| it.starts_with(typed));
        found.extend(keywords.map(Completion::keyword));
    }
    if !is_use && found.is_empty() {
        return None;
    }
    Some(Completions { typed: range, items: found })
}

fn docs_of<'db>(db: &'db dyn Db, user: Item<'db>, name: Name) -> Option<base::Docs> {
    let Referent::Item(item) = items::resolve(db, user, name)? else { return None };
    let home = View::locate(db, item);
    docs(home.file_text(), home.range(home.exported(name)?).start())
}
