//! OCaml's rules and types in the words of an explanation.

use base::{Db, File, Inquiry, Line, TextRange};
use explain::{Demand, Renderer, Run};
use hir::{Placed, body::Site, file_items};
use infer::{Ty, layout::Namer};
use ocaml_ty::{
    inference::{Recording, Rule, Target},
    print::{Paths, TypePrinter},
    queries::{self, record},
    types::{Head, PREDEFINED, Table},
};

pub fn explain(db: &dyn Db, file: File, inquiry: &Inquiry) -> Option<Vec<Line>> {
    let (all, offset) = (&file_items(db, file).placed, inquiry.offset);
    let covering = (0..).zip(all).filter(|(_, it)| it.range.contains_inclusive(offset));
    let (order, placed) =
        covering.min_by_key(|(_, it)| (it.range.end() == offset, it.range.len()))?;
    let Recording { record, table, facts } = record(db, placed.item)?;
    let uses = facts.targets().filter_map(|(site, target)| match target {
        Target::Variable(binder) => Some([site, *binder]),
        _ => None,
    });
    let paths = queries::paths(
        db,
        placed.item.id(db).scope(),
        order + 1,
        queries::shown_reading(db, placed.item),
    );
    let renderer = OcamlRenderer { placed, uses: uses.collect(), types: facts.types, paths };
    Some(Run { renderer, record, table, text: file.text(db), item: placed.range }.explain(inquiry))
}

struct OcamlRenderer<'db> {
    placed: &'db Placed<'db>,
    uses: Vec<[Site; 2]>,
    /// By site.
    types: Vec<Option<Ty>>,
    paths: Paths<'db>,
}

impl Renderer for OcamlRenderer<'_> {
    type Head = Head;
    type Place = Site;
    type Rule = Rule;

    fn range(&self, site: Site) -> TextRange {
        self.placed.range_of(site)
    }

    fn type_at(&self, site: Site) -> Option<Ty> {
        self.types[site.index()]
    }

    fn uses(&self) -> Vec<[Site; 2]> {
        self.uses.clone()
    }

    fn demand(&self, rule: Rule) -> Option<Demand<Site>> {
        let (rule, verb, other) = match rule {
            Rule::Free => return None,
            Rule::Annotation(it) => ("Annotation", "is annotated with", Some(it)),
            Rule::Argument(it) => ("App", "is passed to", Some(it)),
            Rule::Callee => ("App", "is applied to an argument", None),
            Rule::Constructor(it) => ("Constructor", "is an argument of", Some(it)),
            Rule::Field(it) => ("Field", "is used with the field", Some(it)),
            Rule::Method(_) => ("Method", "is the receiver or the definition of a method", None),
            Rule::Condition => ("If", "is used as a condition", None),
            Rule::LoopBound => ("For", "is used to count a loop", None),
            Rule::Statement => ("Sequence", "is used as a statement", None),
            Rule::NoElse(_) => ("If", "is in a branch that has no else", None),
            Rule::Branch(it) => ("Branch", "is an alternative to the branch", Some(it)),
            Rule::Element(it) => ("Element", "is an element beside", Some(it)),
            Rule::Scrutinee(it) => ("Match", "is matched against", Some(it)),
            Rule::Binding(it) => ("Let", "is bound to", Some(it)),
            Rule::Alternative(it) => ("Pattern", "is bound in an or-pattern beside", Some(it)),
            Rule::Handler => ("Try", "matches an exception", None),
            Rule::Constraint(it) => ("Constraint", "is in a constraint on", Some(it)),
            Rule::Coercion(it) => ("Coercion", "is coerced to", Some(it)),
        };
        Some(Demand { rule, verb, other })
    }

    fn part(head: Head, index: usize, _: usize) -> &'static str {
        match head {
            Head::Arrow(_) | Head::DependentArrow(..) if index == 0 => "parameter",
            Head::Arrow(_) | Head::DependentArrow(..) => "result",
            Head::Tuple | Head::LabelledTuple(_) => "component",
            Head::Named(it) if it == PREDEFINED.list || it == PREDEFINED.array => "element",
            _ => "content",
        }
    }

    fn print(&mut self, table: &mut Table, ty: Ty, names: &[(Ty, String)]) -> String {
        let mut namer = Namer::default();
        names.iter().for_each(|(variable, name)| namer.assign(*variable, name));
        TypePrinter::new(table, &mut self.paths, namer, Default::default()).whole(ty).one_line()
    }
}
