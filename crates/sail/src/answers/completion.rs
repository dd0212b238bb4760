//! The names that could stand at a cursor.

mod context;

use base::{Completion, Completions, Db, File, Fit, NameKind, TextRange, TextSize};
use rustc_hash::FxHashSet;

use self::context::{Context, binding_ranges};
use super::{View, cursor::Cursor, globals::kind_of, present::Presenter};
use crate::{
    inference::{
        declared::{Callable, Shape, TypeDef},
        interface,
        record::Namespace,
        ty::{Bindings, Ty, comma_separated},
    },
    items::{Role, hir::Name},
    logic::Origin,
    project::{Unit, scope},
    syntax::{SyntaxKind as K, continues_name, is_word},
};

const DEFINITION_KEYWORDS: &str = "bitfield constraint default end enum function instantiation let \
    mapping newtype outcome overload private register scattered struct type union val";
const EXPRESSION_KEYWORDS: &str = "assert bitone bitzero config constraint exit false foreach if \
    let match ref repeat return sizeof struct throw true try undefined var while";
const BUILT_IN_TYPES: &str =
    "bit bitvector bool implicit int list nat range real register string unit vector";

pub(super) fn completions(db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
    let (cursor, text) = (Cursor::new(db, file, offset)?, file.text(db));
    let token = cursor.token;
    let start = match token.kind() {
        _ if token.range().end() < offset => offset,
        K::TypeVariable => token.range().start() + TextSize::of('\''),
        K::Number
        | K::Real
        | K::BinaryLiteral
        | K::HexLiteral
        | K::Attribute
        | K::DirectiveLine => {
            return None;
        }
        K::StringLiteral | K::UnclosedString | K::UnclosedComment | K::UnclosedAttribute => {
            return None;
        }
        K::Stray => offset,
        _ if token.text().bytes().all(continues_name) => token.range().start(),
        _ => offset,
    };
    let typed = TextRange::new(start, offset);
    let mut list =
        List { view: cursor.view, typed: &text[typed], seen: FxHashSet::default(), items: vec![] };
    let is_bitfield =
        |ty: &Ty| list.definition(ty).is_some_and(|it| matches!(it.shape, Shape::Bitfield { .. }));
    match Context::at(&cursor, typed, is_bitfield)? {
        Context::Expression(expected) => {
            list.locals(&cursor, expected.as_ref());
            list.globals(expected.as_ref(), |role, _| {
                matches!(Namespace::of(role), Some(Namespace::Value | Namespace::Function))
            });
            list.words(EXPRESSION_KEYWORDS, NameKind::Keyword);
        }
        Context::Pattern(expected) => {
            // The second side of a mapping has the variables of the first.
            if cursor.around.iter().any(|it| cursor.is_after(*it, K::BothWays)) {
                list.locals(&cursor, expected.as_ref());
            }
            list.globals(expected.as_ref(), |role, form| {
                role == Role::Member
                    || matches!(form, Some(Callable::Constructor | Callable::Mapping))
            })
        }
        Context::Type => {
            list.globals(None, |role, _| role == Role::Type);
            list.words(BUILT_IN_TYPES, NameKind::Type);
        }
        Context::TypeVariable => {
            list.type_variables();
            list.globals(None, |role, _| role == Role::TypeVariable);
        }
        Context::Function => list.globals(None, |role, _| {
            matches!(role, Role::Val | Role::Instance | Role::Body | Role::Overload)
        }),
        Context::Field(ty) => list.fields(&ty, false),
        Context::Bits(ty) => list.fields(&ty, true),
        Context::Definition => list.words(DEFINITION_KEYWORDS, NameKind::Keyword),
    }
    Some(Completions { typed, items: list.items })
}

struct List<'db> {
    view: View<'db>,
    typed: &'db str,
    seen: FxHashSet<&'db str>,
    items: Vec<Completion>,
}

impl<'db> List<'db> {
    /// Generated names such as `_get_Flags_carry` wait until their `_` is typed.
    fn wants(&self, name: &str) -> bool {
        is_word(name)
            && (!name.starts_with('_') || self.typed.starts_with('_'))
            && Completions::matches(self.typed, name)
            && !self.seen.contains(name)
    }

    fn add(
        &mut self,
        name: &'db str,
        kind: NameKind,
        fit: Fit,
        detail: String,
        docs: Option<base::Docs>,
    ) {
        if self.wants(name) {
            self.seen.insert(name);
            self.items.push(Completion {
                name: name.to_owned(),
                kind,
                fit,
                detail,
                docs,
                is_deprecated: false,
            });
        }
    }

    fn words(&mut self, words: &'static str, kind: NameKind) {
        words.split_whitespace().for_each(|it| self.add(it, kind, Fit::Other, String::new(), None));
    }

    fn locals(&mut self, cursor: &Cursor, expected: Option<&Ty>) {
        let (view, inference) = (self.view, self.view.inference());
        let mut binders: Vec<_> =
            inference.binders.iter().map(|it| (view.range(*it.0), it)).collect();
        binders.sort_by_key(|it| it.0.start());
        for range in binding_ranges(cursor) {
            let from = &binders[binders.partition_point(|it| it.0.start() < range.start())..];
            for (_, (site, binder)) in from.iter().take_while(|it| it.0.end() <= range.end()) {
                if let Some(typed) = inference.types.get(site).filter(|_| self.wants(&binder.name))
                {
                    let ty = Presenter::new(inference, typed.known).simple(&typed.ty);
                    let fit = fit(&ty, expected, Fit::Exact);
                    self.add(binder.name.as_str(), NameKind::Variable, fit, ty.to_string(), None);
                }
            }
        }
    }

    /// All that the item binds or has from its `val`.
    fn type_variables(&mut self) {
        let (view, inference) = (self.view, self.view.inference());
        let bound = inference.binders.keys().map(|it| view.text(*it));
        let mut names: Vec<_> =
            bound.chain(inference.declared.iter().map(|it| it.name.as_str())).collect();
        names.sort();
        for name in names.into_iter().filter_map(|it| it.strip_prefix('\'')) {
            self.add(name, NameKind::TypeVariable, Fit::Other, String::new(), None);
        }
    }

    fn globals(&mut self, expected: Option<&Ty>, admits: impl Fn(Role, Option<Callable>) -> bool) {
        let View { db, unit, .. } = self.view;
        let program = unit.program(db);
        let bare = |name: Name| name.as_str().trim_start_matches('\'');
        for (name, role, unit) in
            scope(db, program).nearest(unit.item(db), |it| self.wants(bare(it)))
        {
            let (Some(kind), declared) = (kind_of(role), interface(db, unit)) else { continue };
            let scheme = declared.functions.get(&name).filter(|_| role != Role::Type);
            let (fit, detail) = match (role, scheme, declared.values.get(&name)) {
                _ if !admits(role, scheme.map(|it| it.form)) => continue,
                // Its `val` is further on in the list.
                (Role::Body, None, _) => continue,
                (Role::Type | Role::TypeVariable, ..) => (Fit::Other, String::new()),
                (Role::Overload, ..) => {
                    (Fit::Other, format!("{{{}}}", comma_separated(self.view.members(name))))
                }
                (_, Some(it), _) => (fit(&it.result, expected, Fit::OnceApplied), it.to_string()),
                (_, _, Some(ty)) => (fit(ty, expected, Fit::Exact), self.global_type(unit, ty)),
                _ => (Fit::Other, String::new()),
            };
            self.add(bare(name), kind, fit, detail, View::of(db, unit).and_then(View::docs));
        }
    }

    fn global_type(&self, unit: Unit<'db>, ty: &Ty) -> String {
        let facts = &interface(self.view.db, unit).facts;
        Presenter::with_facts(self.view.inference(), facts.iter().collect()).simple(ty).to_string()
    }

    fn definition(&self, ty: &Ty) -> Option<&'db TypeDef> {
        let Ty::Named(name, _) = ty.base() else { return None };
        interface(self.view.db, self.view.owner(*name, Namespace::Type)?.unit).types.get(name)
    }

    /// After a `.`, a bitfield has only its last field, `bits`.
    fn fields(&mut self, ty: &Ty, is_in_brackets: bool) {
        let (Some(definition), Ty::Named(_, args)) = (self.definition(ty), ty.base()) else {
            return;
        };
        let fields = match &definition.shape {
            Shape::Bitfield { fields, .. } if !is_in_brackets => &fields[fields.len() - 1..],
            Shape::Struct(fields) | Shape::Bitfield { fields, .. } => fields,
            _ => return,
        };
        let with = Bindings::of(&definition.parameters, args);
        for (name, ty) in fields {
            let detail = ty.substitute(&with).to_string();
            self.add(name.as_str(), NameKind::Field, Fit::Other, detail, None);
        }
    }
}

/// `if_so` if the shapes agree, and the widths where both are constants.
fn fit(found: &Ty, expected: Option<&Ty>, if_so: Fit) -> Fit {
    let Some(expected) = expected else { return Fit::Other };
    let fits_anything = |ty: &Ty| match ty.base() {
        Ty::Var(var) => var.origin == Origin::Quantified,
        other => *other == Ty::Error,
    };
    let mut widths = found.widths().into_iter().zip(expected.widths());
    let clashes = widths.any(|(a, b)| a != b && a.terms() == b.terms());
    let fits = !fits_anything(found) && !fits_anything(expected) && found.resembles(expected);
    if fits && !clashes { if_so } else { Fit::Other }
}
