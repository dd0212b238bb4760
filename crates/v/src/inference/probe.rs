//! What could be written in place of a marked name, from a run of the checker that watches for it.

use std::cmp::Reverse;

use base::{Completions, Db, File, Fit, NameKind, items::Item};
use infer::Ty;

use super::{
    checker::Checker,
    export,
    names::Local,
    traits::{self, TraitTheory},
};
use crate::{
    Name,
    items::{Resolved, definitions, hir::*},
    library::LIBRARY,
    syntax::is_symbol,
    types::{Head, Scheme},
};

/// Part of the name at the cursor, and of no other.
pub const MARK: &str = "'cursor'";

pub struct Candidate<'db> {
    pub name: Name,
    pub kind: NameKind,
    pub fit: Fit,
    pub scheme: Scheme,
    /// What defines it, if another item does.
    pub item: Option<Item<'db>>,
}

/// What the checker saw at the mark.
pub enum Sight<'db> {
    Name { key: Key, expected: Ty, locals: Vec<(Key, Local<'db>)> },
    Label { record: Ty, expected: Ty },
}

/// The names that match `typed`, the nearest first. `None` if the mark is no use of a name.
pub fn candidates<'db>(
    db: &'db dyn Db,
    file: File,
    item: &Resolved<'db>,
    typed: &str,
) -> Option<Vec<Candidate<'db>>> {
    let mut checker = Checker::new(db, file, item);
    checker.is_watching = true;
    match &item.body.root {
        Statement::Declaration(declaration) => checker.declaration(declaration),
        Statement::Expr(main) => _ = checker.infer(*main),
        Statement::Bind(..) | Statement::Set(..) | Statement::Modify(..) => {}
    }
    let is_wanted = |name: Name| Completions::matches(typed, &name) && !name.starts_with(is_symbol);
    let (key, expected, mut locals) = match checker.sight.take()? {
        Sight::Name { key, expected, locals } => (key, expected, locals),
        Sight::Label { record, expected } => {
            let fields: Vec<_> =
                traits::fields(&checker.table, record).filter(|it| is_wanted(it.0)).collect();
            let field = |(name, field)| {
                let ty = checker.table.children(field)[0];
                checker.candidate(name, NameKind::Field, ty, expected, None)
            };
            return Some(fields.into_iter().map(field).collect());
        }
    };
    locals.extend(item.globals.iter().map(|(key, item)| (*key, Local::Imported(*item))));
    locals.extend(LIBRARY.keys().map(|key| (*key, Local::Unknown)));

    let (mut seen, mut found) = (rustc_hash::FxHashSet::default(), Vec::new());
    for (own, local) in locals {
        let ((Key::Value(_), Key::Value(name)) | (Key::Type(_), Key::Type(name))) = (key, own)
        else {
            continue;
        };
        if !is_wanted(name) || !seen.insert(name) {
            continue;
        }
        let (ty, home, nearness) = match local {
            Local::Bound { site, ty, .. } => {
                (Some(checker.table.instantiate(ty)), None, (2, site.index()))
            }
            Local::Imported(home) => {
                let ty = export(db, home, own).map(|it| checker.table.thaw(&it.scheme)[0]);
                (
                    ty,
                    item.globals.get(&own).copied(),
                    (1, definitions(db, home.file(db)).position(home)),
                )
            }
            Local::Unknown => {
                (LIBRARY.get(&own).map(|it| checker.table.thaw(&it.scheme)[0]), None, (0, 0))
            }
        };
        let Some(ty) = ty else { continue };
        let kind = match (own, checker.table.head(ty)) {
            (Key::Type(_), _) => NameKind::Type,
            (_, Some(Head::Function)) => NameKind::Function,
            _ => NameKind::Variable,
        };
        found.push((Reverse(nearness), checker.candidate(name, kind, ty, expected, home)));
    }
    found.sort_by_key(|(nearness, it)| (*nearness, it.name));
    Some(found.into_iter().map(|it| it.1).collect())
}

impl<'db> Checker<'db> {
    /// If `key` is the marked name, notes the scope, and gives a type that takes on the expected one.
    pub(super) fn watch_name(&mut self, key: Key) -> Option<Ty> {
        let (Key::Value(name) | Key::Type(name)) = key else { return None };
        (self.is_watching && name.contains(MARK)).then(|| {
            let (expected, locals) = (self.table.var(), self.scope.all().collect());
            self.sight = Some(Sight::Name { key, expected, locals });
            expected
        })
    }

    pub(super) fn watch_label(&mut self, label: Name, record: Ty) -> Option<Ty> {
        (self.is_watching && label.contains(MARK)).then(|| {
            let expected = self.table.var();
            self.sight = Some(Sight::Label { record, expected });
            expected
        })
    }

    fn candidate<'a>(
        &mut self,
        name: Name,
        kind: NameKind,
        ty: Ty,
        expected: Ty,
        item: Option<Item<'a>>,
    ) -> Candidate<'a> {
        let result = |ty: &Ty| {
            (self.table.head(*ty) == Some(Head::Function)).then(|| self.table.children(*ty)[1])
        };
        let results: Vec<_> = std::iter::successors(Some(ty), result).take(12).collect();
        let fit = match results.into_iter().position(|it| self.agree(it, expected)) {
            _ if kind == NameKind::Type => Fit::Other,
            Some(0) => Fit::Exact,
            Some(_) => Fit::OnceApplied,
            None => Fit::Other,
        };
        Candidate { name, kind, fit, scheme: self.table.freeze(&[ty]), item }
    }

    /// A variable agrees with nearly everything, which says nothing.
    fn agree(&mut self, one: Ty, other: Ty) -> bool {
        let is_vague = |ty| matches!(self.table.head(ty), None | Some(Head::Error));
        if is_vague(one) || is_vague(other) {
            return false;
        }
        let snapshot = self.table.snapshot();
        let agree = self.table.unify_in(&mut TraitTheory, one, other).is_ok();
        self.table.roll_back(snapshot);
        agree
    }
}
