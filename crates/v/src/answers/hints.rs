//! Hints on variables and results whose types are not written.

use base::{Db, File, Hint, TextEdit, TextRange, TextSize};

use super::{items_at, printer::Printer};
use crate::{
    inference::inference,
    items::{Annotation, HintPlace, Lowered, definitions, hir::Key, lowered},
};

pub fn hints(db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
    let mut hints = Vec::new();
    let (definitions, string) = (definitions(db, file), Key::Type("String".into()));
    for (item, extent) in items_at(db, file, range) {
        let lowered = lowered(db, item);
        let mut printer = Printer::for_item(&lowered.body, inference(db, item));
        let hides_string = lowered.body.aliases.contains(&string)
            || definitions.lookup(&string, definitions.position(item)).is_some();
        for place in &lowered.hints {
            let offset = place.offset + extent.start();
            if !range.contains_inclusive(offset) || printer.is_error(place.site.index()) {
                continue;
            }
            let label = format!(": {}", printer.root(place.site.index()).one_line());
            let annotation =
                match printer.is_writable() && !(hides_string && label.contains("String")) {
                    true => annotation(lowered, place, extent.start(), &label),
                    false => Vec::new(),
                };
            hints.push(Hint { kind: place.kind, offset, label, annotation, links: Vec::new() });
        }
    }
    hints
}

fn annotation(lowered: &Lowered, place: &HintPlace, start: TextSize, label: &str) -> Vec<TextEdit> {
    let offset = place.offset + start;
    match place.annotation {
        Annotation::Bare => vec![TextEdit::insert(offset, label)],
        Annotation::Parenthesized => vec![
            TextEdit::insert(lowered.map.range(place.site).start() + start, "("),
            TextEdit::insert(offset, format!("{label})")),
        ],
        Annotation::Impossible => Vec::new(),
    }
}
