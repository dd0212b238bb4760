//! The outermost forms that a value of some type can have, spelt as they must be at the cursor.

use hir::{Name, body::Namespace};
use infer::{Shape, Ty};
use ocaml_ty::{
    print::{NameScope, Paths, value_name},
    solver::{Solver, UnificationMode, Variant},
    types::{Constructor, Head, Member, PREDEFINED, Path, PathKind},
};

use super::{Cursor, precedence::Tightness};

/// How many re-exports are followed, to find the one that is easiest to name.
const MAX_REEXPORTS: usize = 8;

pub(super) enum Form {
    /// Also a tag, and `lazy`.
    Constructor {
        name: String,
        arity: usize,
        fields: Vec<Name>,
    },
    /// The qualifier ends in its dot.
    Record {
        qualifier: String,
        fields: Vec<Name>,
    },
    Tuple(Vec<Option<Name>>),
    /// Any other tag of an open type.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Matching,
    Building,
}

impl Cursor<'_> {
    /// None for a type that is abstract, extensible or no data.
    pub(super) fn forms(&self, solver: &mut Solver, ty: Ty, purpose: Purpose) -> Vec<Form> {
        let whole = match purpose {
            Purpose::Matching if solver.concrete_declaration(ty).is_some() => ty,
            _ => solver.expand(ty),
        };
        let plain = |name: String, arity| Form::Constructor { name, arity, fields: Vec::new() };
        match solver.table.head(whole) {
            Some(Head::Tuple) => vec![Form::Tuple(vec![None; solver.table.children(whole).len()])],
            Some(Head::LabelledTuple(labels)) => vec![Form::Tuple(labels.to_vec())],
            Some(Head::InlineRecord(record)) => {
                let fields = record.fields.iter().map(|it| it.name).collect();
                vec![Form::Record { qualifier: String::new(), fields }]
            }
            Some(Head::Named(path)) if path == PREDEFINED.lazy_t => vec![plain("lazy".into(), 1)],
            Some(Head::Variant(_)) if let Some(row) = Variant::of(&solver.table, whole) => {
                let tag = |it: &ocaml_ty::solver::Tag| {
                    plain(format!("`{}", it.name), it.arguments.len().min(1))
                };
                let has_more = !row.closed && purpose == Purpose::Matching;
                row.tags.iter().map(tag).chain(has_more.then_some(Form::Other)).collect()
            }
            _ => self.declared_forms(solver, ty, purpose).unwrap_or_default(),
        }
    }

    fn declared_forms(&self, solver: &mut Solver, ty: Ty, purpose: Purpose) -> Option<Vec<Form>> {
        let (qualifier, owner) = self.nearest_declaration(solver, ty)?;
        if purpose == Purpose::Building && owner.as_type()?.private {
            return None;
        }
        if !owner.fields().is_empty() {
            let fields = owner.fields().iter().map(|it| it.header.name).collect();
            return Some(vec![Form::Record { qualifier, fields }]);
        }
        // A pattern may refine the type, so only the checker can tell which are possible.
        let is_possible = |it: &&Constructor| {
            !it.generalized
                || purpose == Purpose::Matching
                || solver.probe(|solver| {
                    let result = solver.instance(&it.scheme)[0];
                    solver.unify(result, ty, UnificationMode::Type).is_ok()
                })
        };
        let form = |it: &Constructor| {
            let name = match it.name.as_str() {
                "::" if qualifier.is_empty() => "::".to_owned(),
                _ => format!("{qualifier}{}", value_name(it.name)),
            };
            let fields = match it.scheme.roots().get(1).map(|part| it.scheme.shape(*part)) {
                Some(Shape::App(Head::InlineRecord(record), _)) => {
                    record.fields.iter().map(|it| it.name).collect()
                }
                _ => Vec::new(),
            };
            Form::Constructor { name, arity: it.arity(), fields }
        };
        Some(owner.constructors().iter().filter(is_possible).map(form).collect())
    }

    /// Of a type and those that it re-exports, the one whose parts have the shortest qualifier.
    fn nearest_declaration(&self, solver: &mut Solver, ty: Ty) -> Option<(String, Member)> {
        let (mut paths, mut found) = (self.view()?.paths, Vec::new());
        let mut next = Some(ty);
        while let Some(ty) = next.filter(|_| found.len() < MAX_REEXPORTS)
            && let Some((path, owner)) = solver.concrete_declaration(ty)
        {
            found.push((self.qualifier(solver, &mut paths, path, &owner), owner));
            next = solver.expand_once(ty);
        }
        // Where none can be named, the type itself still tells the checker which is meant.
        let (qualifier, owner) =
            found.into_iter().min_by_key(|it| it.0.as_ref().map_or(usize::MAX, String::len))?;
        Some((qualifier.unwrap_or_default(), owner))
    }

    fn qualifier(
        &self,
        solver: &mut Solver,
        paths: &mut Paths,
        path: Path,
        owner: &Member,
    ) -> Option<String> {
        let PathKind::Dot(module, _) = path.kind() else { return None };
        let resolver = self.resolver();
        let is_in_scope = |(namespace, name)| {
            let found = resolver.lookup(namespace, name).map(Path::kind);
            matches!(found, Some(PathKind::Dot(home, _)) if solver.env.canonical(home) == module)
        };
        if module == PREDEFINED.root || owner.names().skip(1).all(is_in_scope) {
            return Some(String::new());
        }
        let (text, is_valid) = paths.spelling(Namespace::Module, module);
        // No value can be named through the application of a functor.
        (is_valid && !text.contains('(')).then(|| text + ".")
    }
}

impl Form {
    /// With `_` for each part. `field` writes one field of a record.
    pub(super) fn written(
        &self,
        purpose: Purpose,
        field: impl Fn(Name) -> String,
    ) -> (String, Tightness) {
        let record = |qualifier: &str, fields: &[Name]| {
            let fields: Vec<_> = fields.iter().map(|it| field(*it)).collect();
            format!("{{ {qualifier}{} }}", fields.join("; "))
        };
        match self {
            Form::Constructor { name, arity: 0, .. } => (name.clone(), Tightness::Atom),
            Form::Constructor { name, .. } if name == "::" => {
                ("_ :: _".to_owned(), Tightness::Infix)
            }
            Form::Constructor { name, arity, fields } => {
                let argument = match arity {
                    _ if purpose == Purpose::Building && !fields.is_empty() => record("", fields),
                    1 => "_".to_owned(),
                    _ => format!("({})", vec!["_"; *arity].join(", ")),
                };
                (format!("{name} {argument}"), Tightness::Application)
            }
            Form::Record { qualifier, fields } => (record(qualifier, fields), Tightness::Atom),
            Form::Tuple(labels) => {
                let part = |it: &Option<Name>| it.map_or("_".to_owned(), |it| format!("~{it}:_"));
                let parts: Vec<_> = labels.iter().map(part).collect();
                (format!("({})", parts.join(", ")), Tightness::Atom)
            }
            Form::Other => ("_".to_owned(), Tightness::Atom),
        }
    }
}
