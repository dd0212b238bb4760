//! What could be written in place of a marked name, from a run of the checker that watches for it.

use base::{Completions, Db, Fit, items::Item};
use indexmap::IndexSet;
use infer::{Table, Ty};
use rustc_hash::FxBuildHasher;

use super::{
    Head,
    builtins::built_in,
    channels::Context,
    checker::Checker,
    scope::{Meaning, Scope},
};
use crate::items::{
    self,
    body::{Body, Ident, Name, Namespace, Root},
};

/// Part of the name at the cursor, and of no other.
pub const MARK: &str = "_cursor_mark_";

pub struct Candidate {
    pub name: Name,
    pub ty: Option<Ty>,
    pub fit: Fit,
    pub is_variable: bool,
}

#[derive(Default)]
pub(super) struct Watch {
    typed: String,
    /// The names of other items that could stand at the mark.
    outer: Vec<Name>,
    expected: Option<Ty>,
    /// Each with the type that is compared with the expected one.
    seen: Option<Vec<(Candidate, Option<Ty>)>>,
}

/// The names that match `typed`, the nearest first. `None` if the mark is no use of a name.
pub fn candidates<'db>(
    db: &'db dyn Db,
    item: Item<'db>,
    body: &Body,
    typed: &str,
) -> Option<(Table<Head>, Vec<Candidate>)> {
    let marked = body.mentions.iter().filter(|it| it.text.contains(MARK));
    let mut outer: Vec<_> = marked.flat_map(|it| items::visible_names(db, item, *it)).collect();
    outer.sort_by_key(|it| it.text);
    let names = [&body.mentions[..], &outer].concat();
    let referents: Vec<_> = names.iter().map(|it| items::resolve(db, item, *it)).collect();

    let mut checker = Checker::new(db, item, body, Scope::new(&names, &referents));
    checker.watch = Some(Watch { typed: typed.to_owned(), outer, ..Watch::default() });
    let Root::Group(group) = body.root else { return None };
    checker.group(group);

    let Watch { expected, seen, .. } = checker.watch.take()?;
    let table = &mut checker.table;
    let mut agree = |one, other| {
        // A variable agrees with everything, which says nothing.
        let is_vague =
            [one, other].iter().any(|it| matches!(table.head(*it), None | Some(Head::Error)));
        let snapshot = table.snapshot();
        let agree = !is_vague && table.unify(one, other).is_ok();
        table.roll_back(snapshot);
        agree
    };
    let ranked = seen?.into_iter().map(|(candidate, result)| match result.zip(expected) {
        Some((result, expected)) if agree(result, expected) => candidate,
        _ => Candidate { fit: Fit::Other, ..candidate },
    });
    let ranked = ranked.collect();
    Some((checker.table, ranked))
}

impl Checker<'_> {
    /// Notes the type that is expected of a term, or of a channel, that starts with `name`.
    pub(super) fn watch_type(&mut self, name: Ident, expected: Ty) {
        if let Some(watch) = self.watch.as_mut().filter(|_| name.text().contains(MARK)) {
            watch.expected = Some(expected);
        }
    }

    pub(super) fn watch_name(&mut self, marked: Ident) {
        let Some(mut watch) =
            self.watch.take_if(|it| it.seen.is_none() && marked.text().contains(MARK))
        else {
            return;
        };
        let built_in = built_in(marked.name.namespace)
            .iter()
            .map(|it| Name { text: (*it).into(), ..marked.name });
        let is_alike =
            |it: &Name| (it.namespace, it.module) == (marked.name.namespace, marked.name.module);
        let mut names = IndexSet::<Name, FxBuildHasher>::default();
        for name in
            self.scope.names().chain(watch.outer.iter().copied()).chain(built_in).filter(is_alike)
        {
            let is_wanted = Completions::matches(&watch.typed, &name.text) && !name.is_operator();
            names.extend(is_wanted.then_some(name));
        }
        watch.seen =
            Some(names.into_iter().map(|name| self.candidate(Ident { name, ..marked })).collect());
        self.watch = Some(watch);
    }

    pub(super) fn watch_channel(&mut self, marked: Ident, context: &Context) {
        let Some(watch) = self.watch.as_mut().filter(|_| marked.text().contains(MARK)) else {
            return;
        };
        let open = context
            .open
            .iter()
            .filter(|it| it.1.polarity.is_some() && Completions::matches(&watch.typed, it.0));
        let candidates = open.map(|(&text, channel)| {
            let (name, ty) = (Name { text, ..marked.name }, Some(channel.ty));
            (Candidate { name, ty, fit: Fit::Other, is_variable: true }, None)
        });
        watch.seen = watch.seen.take().or(Some(candidates.collect()));
    }

    /// With the fit that it has if its result is the expected type, and that result.
    fn candidate(&mut self, ident: Ident) -> (Candidate, Option<Ty>) {
        let (name, meaning) = (ident.name, self.try_lookup(ident));
        let is_variable = matches!(meaning, Some(Meaning::Variable(_)));
        let (ty, result, fit) = match meaning {
            Some(Meaning::Variable(ty)) => (Some(ty), Some(ty), Fit::Exact),
            Some(Meaning::Routine(ty)) => {
                let is_function = self.table.head(ty) == Some(Head::Function);
                (Some(ty), self.table.children(ty).pop().filter(|_| is_function), Fit::OnceApplied)
            }
            Some(Meaning::Member(member)) => {
                let instance = self.instantiate_member(ident.site, &member);
                let is_destructor =
                    name.namespace == Namespace::Member && member.family.sort.is_coinductive();
                let result = if is_destructor {
                    instance.parts.last().copied()
                } else {
                    Some(instance.owner)
                };
                (Some(instance.signature), result, Fit::Exact)
            }
            None if name.namespace == Namespace::Member => {
                let ty = Some(self.atom(Head::Bool));
                (ty, ty, Fit::Exact)
            }
            _ => (None, None, Fit::Other),
        };
        (Candidate { name, ty, fit, is_variable }, result)
    }
}
