//! The type of what is under the cursor.

use base::{Db, Description, File, TextRange};
use infer::layout::{ATOM, Assoc, Layout};

use super::{
    items_at,
    names::{binder, locate},
    printer::{self, IN_EDITOR, Printer},
    unknown,
};
use crate::{
    inference::{Definition, Use, export, inference},
    items::{Role, hir::*, lowered},
    library::{Entry, LIBRARY},
    syntax::is_symbol,
};

const WIDTH: usize = 80;

pub fn describe(db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
    let touching = items_at(db, file, range);
    let &(item, extent) = touching.iter().rfind(|(_, extent)| extent.contains_range(range))?;
    let (lowered, inference) = (lowered(db, item), inference(db, item));
    let site =
        lowered.map.covering(range - extent.start(), |site| inference.typed[site.index()])?;
    let mut printer = Printer::for_item(&lowered.body, inference);
    let ty = printer.root(site.index());
    let mut description = Description {
        range: lowered.map.range(site) + extent.start(),
        at_use: String::new(),
        general: None,
        unknown: unknown::causes(db, item, site),
        notes: Vec::new(),
        docs: None,
    };
    let role = lowered.roles[site.index()];
    let used = inference.use_at(site).filter(|_| role != Role::Nameless);
    if let (Role::Value(name), Some(used)) = (role, used) {
        let entry = entry(db, used);
        let general = match used.definition {
            Definition::Local(binder) => {
                Some(Printer::new(&inference.types, IN_EDITOR).root(binder.index()))
            }
            _ => entry.map(|entry| printer::scheme(&entry.scheme, IN_EDITOR)),
        };
        let instance = Printer::new(&inference.types, IN_EDITOR).root(site.index()).one_line();
        let general = general.filter(|general| general.one_line() != instance);
        description.general = general.map(|it| printer::binding(name, it).wrapped(WIDTH));
        description
            .notes
            .extend(entry.filter(|_| name.starts_with(is_symbol)).map(|it| fixity(it.fixity)));
    }
    if matches!(role, Role::Value(_) | Role::TypeName(_)) {
        let binder =
            used.map_or_else(|| Some(locate(db, item, site)), |used| binder(db, item, used));
        description.docs = binder.and_then(|it| comment_above(it.file.text(db), it.range));
    }
    let at_use = match role {
        Role::Value(name) | Role::Label(name) => printer::binding(name, ty),
        Role::TypeName(name) if !matches!(&*name, "Int" | "Bool" | "Char") => {
            let expansion = if ty.one_line() == *name { Layout::atom("[Char]") } else { ty };
            Layout::headed(ATOM, format!("type alias {name} ="), expansion)
        }
        Role::TypeName(_) | Role::Nameless => ty,
    };
    Some(Description { at_use: at_use.wrapped(WIDTH), ..description })
}

fn entry<'db>(db: &'db dyn Db, used: Use<'db>) -> Option<&'db Entry> {
    match used.definition {
        Definition::Local(_) => None,
        Definition::Item(item) => export(db, item, used.key),
        Definition::Library => LIBRARY.get(&used.key),
    }
}

fn fixity(Fixity { assoc, priority }: Fixity) -> String {
    match assoc {
        Assoc::Left => format!("infixl {priority}"),
        Assoc::Right => format!("infixr {priority}"),
        Assoc::None => format!("infix {priority}"),
    }
}

/// The comment lines right above the declaration of the name at `binder`, if that starts a line.
pub fn comment_above(text: &str, binder: TextRange) -> Option<base::Docs> {
    let mut lines = text[..binder.start().into()].rsplit('\n').map(str::trim);
    let mut words = lines.next()?.split([' ', '\t', '(']).filter(|word| !word.is_empty());
    let is_modifier = |word: &str| {
        matches!(word, "rec" | "alias" | "infix" | "infixl" | "infixr")
            || word.parse::<u8>().is_ok()
    };
    if !matches!(words.next()?, "let" | "type") || !words.all(is_modifier) {
        return None;
    }
    let comments = lines.map_while(|line| line.strip_prefix("//"));
    let mut comments: Vec<_> = comments.map(|it| it.strip_prefix(' ').unwrap_or(it)).collect();
    comments.reverse();
    (!comments.is_empty()).then(|| comments.join("\n").into())
}
