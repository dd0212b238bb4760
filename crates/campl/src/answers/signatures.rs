//! The types of top-level functions and processes, for lenses and for `hindsight types`.

use std::fmt::Write;

use base::{Db, File, Signature};
use rustc_hash::FxHashSet;

use super::{
    View,
    print::{BRIEF, FULL, Printer, spelled},
};
use crate::items::included_files;

pub(super) fn signatures(db: &dyn Db, file: File) -> Vec<Signature> {
    let of_item = |view: View| {
        let signatures = view.routines().filter_map(|routine| {
            let ty = view.inference.type_at(routine.name.site)?;
            let ty = Printer::new(&view.inference.table, [ty]).line(ty, BRIEF);
            let text = format!("{} :: {ty}", spelled(routine.name.name));
            Some(Signature { range: view.range(routine.name.site), text })
        });
        signatures.collect::<Vec<_>>()
    };
    View::all(db, file).flat_map(of_item).collect()
}

/// The whole program's definitions. Those of an included file come first, under the name that
/// CaMPL's compiler gives them: the file's stem, with `I` added until it is unique.
pub(super) fn types(db: &dyn Db, file: File) -> String {
    let (mut text, mut prefixes) = (String::new(), FxHashSet::default());
    for &included in included_files(db, file) {
        let stem = included.path(db).file_stem().unwrap_or_default().to_string_lossy();
        let mut prefix = stem.replace(char::is_control, "?");
        while !prefixes.insert(prefix.clone()) {
            prefix.push('I');
        }
        write_types(db, included, &format!("{prefix}."), &mut text);
    }
    write_types(db, file, "", &mut text);
    text
}

fn write_types(db: &dyn Db, file: File, prefix: &str, text: &mut String) {
    for view in View::all(db, file) {
        for routine in view.routines() {
            let name = routine.name.name;
            let prefix = if name.is_operator() { "" } else { prefix };
            if let Some(ty) = view.inference.type_at(routine.name.site) {
                let ty = Printer::canonical(&view.inference.table, ty).line(ty, FULL);
                _ = writeln!(text, "{prefix}{} :: {ty}", name.text);
            }
        }
    }
}
