//! The inferred types of one item, ready to print with consistent names for their variables.

pub mod links;
mod solving;

use std::borrow::Cow;

use base::{Db, Location, TextRange};
use hir::{
    Name, Order, Placed,
    body::{Expr, ItemKind, Namespace, Pat, Site},
};
use infer::{
    Ty,
    layout::{Layout, Namer},
};
use ocaml_ty::{
    inference::{Details, Target},
    print::{Paths, TypePrinter},
    queries::{self, Cutoff, details},
    types::{Head, Owner, Path, Reading, Table, WeakId},
};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

static NONE: FxHashSet<Ty> = FxHashSet::with_hasher(FxBuildHasher);

pub struct ItemView<'db> {
    pub details: &'db Details,
    placed: &'db Placed<'db>,
    /// With what later items made of its weak variables.
    table: Cow<'db, Table>,
    weak: FxHashMap<Ty, WeakId>,
    pub paths: Paths<'db>,
    definition: Option<Definition>,
    /// Where the types that have been linked to are defined.
    linked: FxHashMap<(Namespace, Path), Option<Location>>,
}

/// The variables of one binding of a top-level `let`, or of any other item.
struct Definition {
    range: TextRange,
    namer: Namer<Ty>,
    /// Those in the type of the definition itself. To name another in an annotation would keep a
    /// local `let` from generalising it.
    outermost: FxHashSet<Ty>,
}

impl<'db> ItemView<'db> {
    pub fn new(db: &'db dyn Db, placed: &'db Placed<'db>, order: Order) -> Option<Self> {
        let details = details(db, placed.item)?;
        let (mut table, mut weak) = (Cow::Borrowed(&details.table), FxHashMap::default());
        if !details.weak.is_empty() {
            let mut solver = queries::solver(db, Owner::Scratch, Cutoff::Sealed, Reading::Likely);
            solver.table = details.table.copy_with_room();
            for (&variable, &id) in &details.weak {
                let solution = solver.weak_variable(id);
                solver.table.link(variable, solution);
            }
            weak = solver.weak_names();
            table = Cow::Owned(solver.table);
        }
        let mut paths = queries::paths(db, placed.item.id(db).scope(), order + 1, details.reading);
        // Under `(type t)`, the name no longer means the `t` from outside.
        for expr in &placed.lowered.body.nodes.exprs {
            if let Expr::NewType(name, _) = expr {
                paths.shadow(Namespace::Type, name.name);
            }
        }
        Some(ItemView {
            details,
            placed,
            table,
            weak,
            paths,
            definition: None,
            linked: FxHashMap::default(),
        })
    }

    /// The type at a site, unless nothing at all is known of it.
    pub fn known_type(&self, site: Site) -> Option<Ty> {
        self.details.facts.ty(site).filter(|it| !self.table.is_error(*it))
    }

    /// Why nothing at all is known of the type at a site.
    pub fn unknown_cause(&self, site: Site) -> Option<ocaml_ty::types::UnknownCause> {
        match self.table.head(self.details.facts.ty(site)?)? {
            Head::Unknown(unknown) => Some(unknown.cause()),
            _ => None,
        }
    }

    /// A type that belongs to the definition around `site`.
    pub fn layout(&mut self, site: Site, ty: Ty) -> Layout {
        let written = self.details.facts.polymorphic.iter().find(|it| it.0 == site);
        match (written, self.inline_record_at(site, ty)) {
            (Some(&(_, poly)), _) => self.printer(site, poly, false).as_written(poly),
            (_, Some((owner, constructor))) => {
                self.printer(site, ty, false).inline_record(owner, constructor)
            }
            _ => self.printer(site, ty, false).whole(ty),
        }
    }

    /// If the variable at `site` holds an inline record: the variant type that it came from, and
    /// the constructor.
    fn inline_record_at(&self, site: Site, ty: Ty) -> Option<(Option<Ty>, Name)> {
        let (facts, nodes) = (&self.details.facts, &self.placed.lowered.body.nodes);
        let (Some(Head::InlineRecord(_)), Target::Variable(binder)) =
            (self.table.head(ty), facts.target(site))
        else {
            return None;
        };
        let binds =
            |pat| matches!(nodes[pat], Pat::Var(it) | Pat::Alias(_, it) if it.site == *binder);
        let name = nodes.pats.iter().find_map(|pat| match pat {
            Pat::Construct { name, argument: Some(argument), .. } if binds(*argument) => {
                Some(name.last)
            }
            _ => None,
        })?;
        let Target::Constructor(owner, _) = facts.target(name.site) else { return None };
        let result = *self.table.children(facts.ty(name.site)?).last()?;
        Some((owner.as_type().map(|_| result), name.name))
    }

    /// The same as text that can be written there, if there is such.
    pub fn annotation(&mut self, site: Site, ty: Ty) -> Option<String> {
        let mut printer = self.printer(site, ty, true);
        let text = printer.whole(ty).one_line();
        printer.is_valid.then_some(text)
    }

    fn printer(&mut self, site: Site, ty: Ty, is_annotation: bool) -> TypePrinter<'_, 'db> {
        let range = self.placed.lowered.map.range(site);
        let is_current = self.definition.as_ref().is_some_and(|it| it.range.contains_range(range));
        // Most types have no variable, and naming those of a long definition takes a walk of it.
        if !is_current && !self.variables([ty], &mut FxHashSet::default()).is_empty() {
            self.definition = Some(self.definition_around(range));
        }
        let definition = self.definition.as_ref();
        let namer = definition.map(|it| it.namer.clone()).unwrap_or_default();
        let mut printer = TypePrinter::new(&self.table, &mut self.paths, namer, self.weak.clone());
        printer.nameable = is_annotation.then(|| definition.map_or(&NONE, |it| &it.outermost));
        printer
    }

    fn definition_around(&self, inner: TextRange) -> Definition {
        let (map, item) = (&self.placed.lowered.map, &self.placed.lowered.body.item);
        let bindings =
            if let ItemKind::Let { bindings, .. } = &item.kind { &bindings[..] } else { &[] };
        let extent =
            |it: &hir::body::Binding| map.range(it.pat.site).cover(map.range(it.value.site));
        let binding = bindings.iter().find(|it| extent(it).contains_range(inner));
        let range = binding.map_or(TextRange::up_to(self.placed.range.len()), extent);

        let (mut namer, mut seen) = (Namer::default(), FxHashSet::default());
        for (ty, name) in &self.details.facts.variable_names {
            let root = self.table.root(*ty);
            if self.table.is_var(root) {
                namer.assign(root, name)
            } else {
                namer.reserve(name.as_str())
            }
        }
        let facts = &self.details.facts;
        let outermost = self.variables(binding.and_then(|it| facts.ty(it.pat.site)), &mut seen);
        let binders = map
            .hints
            .iter()
            .filter(|it| range.contains_inclusive(it.offset))
            .filter_map(|it| facts.ty(it.site));
        for variable in outermost
            .iter()
            .copied()
            .chain(self.variables(binders, &mut seen))
            .filter(|it| !self.weak.contains_key(it))
        {
            namer.name(variable);
        }
        Definition { range, namer, outermost: outermost.into_iter().collect() }
    }

    /// The variables of some types, from left to right. The rest of a row has no name unless the
    /// row occurs twice, so it is left out.
    fn variables(&self, types: impl IntoIterator<Item = Ty>, seen: &mut FxHashSet<Ty>) -> Vec<Ty> {
        let mut found = Vec::new();
        for ty in types {
            let mut pending: infer::Tys = smallvec::smallvec![ty];
            while let Some(ty) = pending.pop().map(|it| self.table.root(it)) {
                match (self.table.head(ty), self.table.children(ty)) {
                    (None, _) if seen.insert(ty) => found.push(ty),
                    (Some(head), children) if !children.is_empty() && seen.insert(ty) => {
                        pending.extend(children.into_iter().skip(usize::from(head.is_row())).rev());
                    }
                    _ => {}
                }
            }
        }
        found
    }
}
