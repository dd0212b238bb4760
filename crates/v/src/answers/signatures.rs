//! The types of top-level names.

use base::{Db, File, Signature};

use super::printer::{self, IN_EDITOR, IN_FULL};
use crate::{
    inference::inference,
    items::{hir::Key, items, lowered},
};

pub fn signatures(db: &dyn Db, file: File) -> Vec<Signature> {
    let mut signatures = Vec::new();
    for (item, range) in items(db, file).iter() {
        let lowered = lowered(db, item);
        for ((key, entry), (_, site)) in
            inference(db, item).exports.iter().zip(&lowered.body.declared)
        {
            if let Key::Value(name) = key {
                let text =
                    printer::binding(*name, printer::scheme(&entry.scheme, IN_EDITOR)).one_line();
                signatures
                    .push(Signature { range: lowered.map.range(*site) + range.start(), text });
            }
        }
    }
    signatures
}

pub fn types(db: &dyn Db, file: File) -> String {
    let mut text = String::new();
    for &item in items(db, file).all() {
        let inference = inference(db, item);
        for (key, entry) in &inference.exports {
            if let Key::Value(name) = key {
                text +=
                    &printer::binding(*name, printer::scheme(&entry.scheme, IN_FULL)).one_line();
                text.push('\n');
            }
        }
        if let Some(result) = &inference.result {
            text += &format!("- : {}\n", printer::scheme(result, IN_FULL).one_line());
        }
    }
    text
}
