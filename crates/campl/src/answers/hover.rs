//! What is under the cursor: a name's type at this use, a channel's remaining protocol, an
//! expression's type, or a type's declaration.

use base::{Description, TextRange, TextSize, items::Site};
use infer::layout::Layout;

use super::{
    View,
    print::{Printers, spelled},
    unknown,
};
use crate::{
    inference::{Target, describe_type},
    items::body::{Name, Namespace, Sort},
};

const WIDTH: usize = 80;
const NODES: usize = 2_000;
const DECLARATION_LINES: usize = 20;

pub(super) fn describe(view: View, range: TextRange) -> Option<Description> {
    let inference = view.inference;
    let is_described = |site| {
        let has_answer = inference.type_at(site).is_some() || inference.names.contains_key(&site);
        has_answer && !view.map.range(site).is_empty()
    };
    let site = view.map.covering(range.checked_sub(view.start)?, is_described)?;
    let name = inference.names.get(&site).map(|(name, _)| *name);
    let definition = view.definition(site);
    let mut description = Description {
        range: view.range(site),
        at_use: String::new(),
        general: None,
        unknown: Vec::new(),
        notes: Vec::new(),
        docs: None,
    };
    if let Some(name) = name.filter(|name| name.namespace == Namespace::Type) {
        return describe_type_name(view, site, name, description);
    }

    let mut printers = Printers::new(view);
    description.at_use = typed(view, &mut printers, site, name)?;
    let rest = inference.channels.get(&site).and_then(|it| it.rest);
    description.unknown = unknown::causes(view, inference.type_at(site).into_iter().chain(rest));
    if let Some(at_use) = inference.channels.get(&site) {
        let end = at_use.polarity.map(|it| it.choose("An input channel.", "An output channel."));
        description.notes.extend(end.map(String::from));
        if let Some(rest) = at_use.rest {
            let rest = printers.at(site).line(rest, NODES);
            description.notes.push(format!("After this command: {rest}"));
        }
    } else if let Some((home, defined)) = definition {
        let general = typed(home, &mut Printers::new(home), defined, name);
        description.general = general.filter(|general| *general != description.at_use);
        if is_definition(home, defined) {
            description.docs = docs(home.file_text(), home.range(defined).start());
        }
    }
    Some(description)
}

fn typed(view: View, printers: &mut Printers, site: Site, name: Option<Name>) -> Option<String> {
    let ty = printers.at(site).layout(view.inference.type_at(site)?, NODES);
    let layout = match name {
        Some(name) => Layout::headed(0, format!("{} :", spelled(name)), ty),
        None => ty,
    };
    Some(layout.wrapped(WIDTH))
}

/// Whether a comment above this name is about it, as one above a pattern's variable is not.
fn is_definition(view: View, site: Site) -> bool {
    view.body.groups.values().any(|group| group.names().any(|ident| ident.site == site))
}

fn describe_type_name(
    view: View,
    site: Site,
    name: Name,
    blank: Description,
) -> Option<Description> {
    if view.inference.names[&site].1 == Target::Builtin {
        let (form, meaning) = describe_type(&name.text)?;
        return Some(Description { at_use: form.into(), docs: Some(meaning.into()), ..blank });
    }
    let (home, defined) = view.definition(site)?;
    let mut definitions = home.body.groups.values().flat_map(|group| &group.types);
    let declaration = definitions.find_map(|definition| {
        Some((definition.sort, definition.clauses.iter().find(|it| it.name.site == defined)?))
    });
    let Some((sort, clause)) = declaration else {
        let notes = vec!["A type variable.".into()];
        return Some(Description { at_use: name.text.to_string(), notes, ..blank });
    };
    let keyword = match sort {
        Sort::Data => "data",
        Sort::Codata => "codata",
        Sort::Protocol => "protocol",
        Sort::Coprotocol => "coprotocol",
    };
    let (text, range) = (home.file_text(), home.range(clause.site));
    let mut lines = text[range].lines().map(str::trim).filter(|line| !line.is_empty());
    let mut shown: Vec<_> = lines.by_ref().take(DECLARATION_LINES).collect();
    shown.extend(lines.next().map(|_| "…"));
    let at_use = format!("{keyword} {}", shown.join("\n    "));
    Some(Description { at_use, docs: docs(text, range.start()), ..blank })
}

/// The comment that ends on the line above the one that holds `offset`.
pub(super) fn docs(text: &str, offset: TextSize) -> Option<base::Docs> {
    let above = &text[..text[..offset.into()].rfind('\n')?];
    let last_line = above.rsplit('\n').next()?.trim();
    let lines: Vec<&str> = if last_line.ends_with("-}") && !last_line.starts_with("--") {
        let (before, comment) = above.trim_end().strip_suffix("-}")?.rsplit_once("{-")?;
        let stands_alone = before.rsplit('\n').next()?.trim().is_empty();
        comment.lines().filter(|_| stands_alone).map(str::trim).collect()
    } else {
        let comments = above.rsplit('\n').map_while(|line| line.trim().strip_prefix("--"));
        let mut lines: Vec<_> = comments.map(|line| line.trim_start_matches('-').trim()).collect();
        lines.reverse();
        lines
    };
    let docs = lines.join("\n");
    let docs = docs.trim().trim_start_matches('|').trim_start();
    (!docs.is_empty()).then(|| docs.into())
}
