//! The call around a cursor. It is found among the tokens, since a call that is being typed has no
//! closing parenthesis yet, and so no tree to speak of.

use base::{Call, Db, File, TextRange, TextSize};

use super::{
    View, hover,
    print::{BRIEF, Printers},
};
use crate::{
    inference::Head,
    items,
    syntax::{SyntaxKind as K, lex},
};

/// A bracket that is open at the cursor.
struct Open {
    /// The name before it.
    callee: Option<TextRange>,
    /// Whether the cursor is among the values, the inputs or the outputs.
    section: usize,
    commas: usize,
}

pub(super) fn call(db: &dyn Db, file: File, cursor: TextSize) -> Option<Call> {
    let (_, extent) =
        items::items(db, file).iter().take_while(|it| it.1.start() <= cursor).last()?;
    let (mut open, mut name) = (Vec::<Open>::new(), None);
    for token in lex(&file.text(db)[TextRange::new(extent.start(), cursor)]) {
        match (token.kind, open.last_mut()) {
            (K::Whitespace, _) => continue,
            (K::LeftParen | K::LeftBracket, _) => {
                open.push(Open {
                    callee: name.filter(|_| token.kind == K::LeftParen),
                    section: 0,
                    commas: 0,
                });
            }
            (K::RightParen | K::RightBracket, _) => _ = open.pop(),
            (K::Comma, Some(last)) => last.commas += 1,
            (K::Bar, Some(last)) => (last.section, last.commas) = (1, 0),
            (K::FatArrow, Some(last)) => (last.section, last.commas) = (2, 0),
            _ => {}
        }
        name = matches!(token.kind, K::Lower | K::Upper).then(|| token.range + extent.start());
    }
    open.into_iter()
        .rev()
        .find_map(|it| signature(View::touching(db, file, it.callee?).last()?, it))
}

fn signature(view: View, Open { callee, section, commas }: Open) -> Option<Call> {
    let (name, table) = (callee?, &view.inference.table);
    let site = view
        .map
        .covering(name.checked_sub(view.start)?, |it| view.inference.names.contains_key(&it))?;
    let ty = view.inference.type_at(site)?;
    let (parts, mut printers) = (table.children(ty), Printers::new(view));
    let (sections, result) = match table.head(ty)? {
        Head::Function => (vec![&parts[..parts.len() - 1]], parts.last()),
        Head::Process(arity) => (arity.divide(&parts).into(), None),
        _ => return None,
    };
    let docs = hover::describe(view, name).and_then(|it| it.docs);
    let mut call = Call { signature: view.file_text()[name].to_owned(), docs, ..Call::default() };
    for (index, (types, opener)) in sections.into_iter().zip([" ::", " |", " =>"]).enumerate() {
        call.signature.push_str(opener);
        if index == section && commas < types.len() {
            call.active = Some(call.parameters.len() + commas);
        }
        for (index, ty) in types.iter().enumerate() {
            call.push_parameter(
                if index == 0 { " " } else { ", " },
                &printers.at(site).line(*ty, BRIEF),
            );
        }
    }
    call.signature.extend(result.map(|it| format!(" -> {}", printers.at(site).line(*it, BRIEF))));
    Some(call)
}
