//! What the abbreviations in a hover's type stand for.
//!
//! ```text
//! lookup : env -> value
//! type env = (name * value) list
//! type name = string
//! ```

use base::{Db, File, TextRange};
use infer::{Ty, layout::Layout};
use ocaml_ty::{
    inference::Target,
    print::{Printer, WIDTH},
    queries::{self, details},
    types::{Head, Member, Path, PathKind, Reading, Table, TypeKind},
};

use super::hover::site_at;

const MAX_SHOWN: usize = 4;
const MAX_LINES: usize = 12;
/// How many nodes of one type are searched.
const MAX_NODES: usize = 200;

/// The outermost first.
pub fn abbreviations(db: &dyn Db, file: File, range: TextRange) -> Option<Vec<String>> {
    let (order, placed, site) = site_at(db, file, range)?;
    let details = details(db, placed.item)?;
    let mut printer = queries::printer(db, placed.item.id(db).scope(), order + 1, Reading::Likely);
    printer.solver.env.own = details.own.clone();
    let (mut paths, mut next) = (Vec::new(), 0);
    match details.facts.target(site) {
        // The hover is its definition already.
        Target::Declared(member, path) => {
            (paths, next) = (vec![*path], 1);
            let body = *printer.solver.instance(member.as_type()?.manifest.as_ref()?).last()?;
            add_named(&printer.solver.table, body, &mut paths);
        }
        _ => add_named(&details.table, details.facts.ty(site)?, &mut paths),
    }
    let mut lines = Vec::new();
    while let Some(&path) = paths.get(next).filter(|_| lines.len() < MAX_SHOWN && next < MAX_NODES)
    {
        next += 1;
        if let Some((line, body)) = definition(&mut printer, path) {
            lines.extend(line);
            add_named(&printer.solver.table, body, &mut paths);
        }
    }
    Some(lines)
}

/// For an abbreviation: its definition unless that would read `type t = t`, and its body.
fn definition(printer: &mut Printer, path: Path) -> Option<(Option<String>, Ty)> {
    // What a format's type stands for is of no use to anyone who writes one.
    if matches!(path.kind(), PathKind::Dot(_, name) if matches!(name.as_str(), "format4" | "format6"))
    {
        return None;
    }
    let member = printer.solver.env.type_declaration(path);
    let declaration =
        member.as_ref().and_then(Member::as_type).filter(|it| it.kind == TypeKind::Abstract)?;
    let roots = printer.solver.instance(declaration.manifest.as_ref()?);
    let (body, parameters) = roots.split_last()?;
    let is_format = matches!(printer.solver.table.head(*body).and_then(Head::path).map(Path::kind), Some(PathKind::Dot(_, name)) if name == "format4");
    if is_format {
        return None;
    }
    let named = printer.solver.named(path, parameters);
    let mut types = printer.types();
    let (name, layout) = (types.whole(named).one_line(), types.whole(*body));
    if name == layout.one_line() {
        return Some((None, *body));
    }
    let heading = format!("type {name} ={}", if declaration.private { " private" } else { "" });
    let text = Layout::headed(0, heading, layout).wrapped(WIDTH);
    let mut lines: Vec<&str> = text.lines().take(MAX_LINES + 1).collect();
    if let Some(extra) = lines.get_mut(MAX_LINES) {
        *extra = "  …";
    }
    Some((Some(lines.join("\n")), *body))
}

fn add_named(table: &Table, ty: Ty, paths: &mut Vec<Path>) {
    let mut nodes = vec![ty];
    for index in 0..MAX_NODES {
        let Some(&node) = nodes.get(index) else { break };
        nodes.extend(table.children(node));
        if let Some(Head::Named(path)) = table.head(node)
            && !paths.contains(&path)
        {
            paths.push(path);
        }
    }
}
