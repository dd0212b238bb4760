//! What is under the cursor: its type at this use, its general type, and its doc comment.

use base::{Db, Description, Docs, File, Location, TextRange, TextSize};
use hir::{
    Name, Order, Placed,
    body::{Label, Namespace, Site},
    file_items,
};
use infer::layout::Layout;
use ocaml_syntax::Node;
use ocaml_ty::{
    inference::Target,
    print::{Printer, WIDTH, value_name},
    queries::{self, details},
    types::{
        Declaration, Member, ModuleType, Origin, Path, PathKind, Reading, Scheme, UnknownCause,
    },
};
use syntax::Kind;

use super::{
    derived,
    item_view::ItemView,
    locate, odoc, unknown,
    warnings::{alerts_of, predicate},
};

/// How many members of a module a hover lists.
const MEMBERS_SHOWN: usize = 60;

pub fn describe(db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
    let (order, placed, site) = site_at(db, file, range)?;
    let mut view = ItemView::new(db, placed, order)?;
    let mut printer = queries::printer(db, placed.item.id(db).scope(), order + 1, Reading::Likely);
    printer.solver.env.own = view.details.own.clone();
    if view.details.has_live {
        printer.solver.adopt(view.details.table.clone());
    }
    printer.members_left = MEMBERS_SHOWN;
    let mut description = describe_site(db, placed, site, &mut view, &mut printer)?;
    let causes = view.paths.unknown.iter().chain(&printer.paths.unknown);
    description.unknown = unknown::sentences(db, file, causes.copied());
    let declaration = view.details.facts.target(site).declaration();
    for (name, origin) in declaration.into_iter().filter_map(|it| Some((it.0, it.1?))) {
        let alerts = alerts_of(db, origin).into_iter();
        description.notes.extend(alerts.map(|it| format!("`{name}` {}", predicate(it))));
    }
    Some(description)
}

fn describe_site(
    db: &dyn Db,
    placed: &Placed<'_>,
    site: Site,
    view: &mut ItemView<'_>,
    printer: &mut Printer<'_>,
) -> Option<Description> {
    let file = placed.item.id(db).source();
    let (facts, range) = (&view.details.facts, placed.range_of(site));
    let own_type = facts.ty(site).map(|ty| view.layout(site, ty));
    let describe = |at_use, general, docs| {
        Some(Description { range, at_use, general, unknown: Vec::new(), notes: Vec::new(), docs })
    };

    let (name, general, docs) = match facts.target(site) {
        Target::None => return describe(own_type?.wrapped(WIDTH), None, None),
        Target::Declared(member, path) => {
            let docs = member.origin.and_then(|it| docs_of(db, it));
            return match member.namespace() {
                Namespace::Module => describe(
                    module(printer, member.name, *path),
                    None,
                    docs.or_else(|| file_docs(db, *path)),
                ),
                _ => describe(printer.member(member, None), None, docs),
            };
        }
        Target::Module(path) => {
            return describe(
                module(printer, file.text(db)[range].into(), *path),
                None,
                file_docs(db, *path),
            );
        }
        Target::Other(name) if file.text(db)[range].starts_with('`') => {
            (format!("`{name}"), None, None)
        }
        Target::Other(name) => (name.to_string(), None, None),
        Target::Variable(binder) => {
            let (name, declared) = (
                file.text(db)[range].trim_matches(['(', ')', ' ']),
                placed.range_of(*binder).start(),
            );
            let general = facts.ty(*binder).map(|ty| view.layout(*binder, ty));
            (value_name(name.into()), general, odoc::docs(db, file, declared))
        }
        Target::Value(member) => (
            value_name(member.name),
            general_value(printer, member),
            member.origin.and_then(|it| docs_of(db, it)),
        ),
        Target::Constructor(owner, index) => {
            let constructor = &owner.constructors()[*index as usize];
            (
                value_name(constructor.name),
                Some(general_constructor(printer, &constructor.scheme)),
                constructor.origin.and_then(|it| docs_of(db, it)),
            )
        }
        Target::Field(owner, index) => {
            let field = &owner.fields()[*index as usize];
            let ty = printer.solver.instance(&field.scheme)[1];
            (
                field.header.name.to_string(),
                Some(printer.types().whole(ty)),
                field.header.origin.and_then(|it| docs_of(db, it)),
            )
        }
        Target::InlineField(header) => {
            (header.name.to_string(), None, header.origin.and_then(|it| docs_of(db, it)))
        }
    };
    let at_use = own_type.or(general.clone())?;
    let general = general.filter(|it| skeleton(it) != skeleton(&at_use));
    let line = |ty| Layout::headed(0, format!("{name} :"), ty).wrapped(WIDTH);
    describe(line(at_use), general.map(line), docs)
}

/// The smallest site that covers `range` and of which something is known.
pub(super) fn site_at<'db>(
    db: &'db dyn Db,
    file: File,
    range: TextRange,
) -> Option<(Order, &'db Placed<'db>, Site)> {
    let is_blank = range.is_empty() && is_trivia_at(hir::parse(db, file).root(), range.start());
    let covering =
        (0..).zip(&file_items(db, file).placed).filter(|(_, it)| it.range.contains_range(range));
    let (order, placed) =
        covering.min_by_key(|(_, it)| (it.range.end() == range.start(), it.range.len()))?;
    let (facts, range) = (&details(db, placed.item)?.facts, range - placed.range.start());
    let is_name = |site: Site| !matches!(facts.target(site), Target::None);
    let sites = (0..).map(Site).zip(&placed.lowered.map.ranges).filter(|(site, it)| {
        // A cursor just after a name is still on it.
        let is_after = it.end() == range.start();
        it.contains_range(range)
            && !it.is_empty()
            && if is_after {
                is_name(*site)
            } else {
                !is_blank && (is_name(*site) || facts.ty(*site).is_some())
            }
    });
    let is_after = |it: &TextRange| it.end() == range.start();
    let all: Vec<_> = sites.collect();
    let under = all
        .iter()
        .filter(|it| !is_after(it.1))
        .min_by_key(|(site, it)| (it.len(), !is_name(*site)));
    let before = all
        .iter()
        .find(|it| is_after(it.1))
        .filter(|_| under.is_none_or(|it| it.1.start() != range.start()));
    Some((order, placed, before.or(under)?.0))
}

fn is_trivia_at(node: Node<'_>, offset: TextSize) -> bool {
    node.elements().find_map(|element| match element {
        syntax::Element::Node(inner) => {
            inner.range().contains(offset).then(|| is_trivia_at(inner, offset))
        }
        syntax::Element::Token(leaf) => {
            leaf.range().contains(offset).then(|| leaf.kind().is_trivia())
        }
    }) != Some(false)
}

fn general_value(printer: &mut Printer<'_>, member: &Member) -> Option<Layout> {
    let Declaration::Value { scheme, .. } = &member.declaration else { return None };
    let ty = printer.solver.instance(scheme)[0];
    Some(printer.types().whole(ty))
}

fn general_constructor(printer: &mut Printer<'_>, scheme: &Scheme) -> Layout {
    let types = printer.solver.instance(scheme);
    let argument = match types[1..] {
        [] => None,
        [only] => Some(only),
        _ => Some(printer.solver.tuple(&types[1..])),
    };
    let ty = argument.map_or(types[0], |it| printer.solver.arrow(Label::None, it, types[0]));
    printer.types().whole(ty)
}

/// A type's text with its variables numbered, to tell whether two differ in more than their names.
fn skeleton(ty: &Layout) -> Vec<Result<usize, String>> {
    let text = ty.one_line();
    let words: Vec<&str> = text.split([' ', '(', ')', ',', ':']).collect();
    let first_use = |word: &&str| {
        words
            .iter()
            .position(|it| it == word)
            .filter(|_| word.starts_with('\''))
            .ok_or_else(|| word.to_string())
    };
    words.iter().map(first_use).collect()
}

fn module(printer: &mut Printer<'_>, name: Name, path: Path) -> String {
    let path = printer.solver.env.canonical(path);
    let ty = printer.solver.env.module_type(path);
    let ty = if matches!(ty, ModuleType::Alias(_)) {
        ModuleType::Unknown(UnknownCause::Limit.into())
    } else {
        ty
    };
    printer.module("module", &name, &ty)
}

fn docs_of(db: &dyn Db, origin: Origin) -> Option<Docs> {
    derived::docs(db, locate(db, origin)?.0)
}

fn file_docs(db: &dyn Db, module: Path) -> Option<Docs> {
    let PathKind::Scope(scope) = module.kind() else { return None };
    derived::docs(db, Location { file: scope.source(), range: TextRange::default() })
}
