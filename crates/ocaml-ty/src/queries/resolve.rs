//! What a name means just before an item.
//!
//! [`item_scope`] answers that for all the names that one item mentions, as one memo. It reruns when
//! a definition is added or removed, which is cheap, and inference reruns only if an answer changed.

use std::{ops::Range, sync::Arc};

use base::{Db, File};
use hir::{Item, ItemTree, Name, Order, Scope, ScopeId, body::Namespace, item_tree};
use project::Unit;

use super::{
    env, exports,
    members::{module_names, opened, own_completeness},
};
use crate::{
    env::Names,
    inference::{ItemScope, Membership, Resolution, Source},
    print::NameScope,
    types::{Completeness, PREDEFINED, Path, Reading, Unknown, UnknownCause, Unseen},
};

/// The standard modules that came after OCaml 4.06. Until then no library could share a name with
/// one, so only these have namesakes in libraries that are not wrapped, as `Option` has in extlib.
#[rustfmt::skip]
const YOUNG_MODULES: &[&str] = &[
    "Atomic", "Bool", "Domain", "Dynarray", "Effect", "Either", "Float", "Fun", "Iarray", "In_channel",
    "Int", "Option", "Out_channel", "Pair", "Pqueue", "Repr", "Result", "Seq", "Type", "Unit",
];

pub fn item_scope<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> &'db ItemScope<'db> {
    match reading {
        Reading::Certain => certain_scope(db, item),
        Reading::Likely => likely_scope(db, item),
    }
}

#[salsa::tracked(cycle_result = scope_in_cycle)]
fn certain_scope<'db>(db: &'db dyn Db, item: Item<'db>) -> ItemScope<'db> {
    let mut scope = Resolver::of(db, item, Reading::Certain).scope_of(item);
    // A predefined type is taken not to be shadowed, unless the likely reading shows that it is.
    let predefined = Source::Module(PREDEFINED.root);
    for resolution in &mut scope.resolutions {
        if let (Namespace::Type, Some(unknown)) = (resolution.namespace, resolution.doubt)
            && resolution.source == predefined
            && likely_scope(db, item).resolutions.iter().any(|it| {
                (it.namespace, it.name) == (Namespace::Type, resolution.name)
                    && it.source != predefined
            })
        {
            resolution.source = Source::Unseen(unknown);
        }
    }
    scope
}

#[salsa::tracked(cycle_result = scope_in_cycle)]
fn likely_scope<'db>(db: &'db dyn Db, item: Item<'db>) -> ItemScope<'db> {
    Resolver::of(db, item, Reading::Likely).scope_of(item)
}

fn scope_in_cycle<'db>(db: &'db dyn Db, _: salsa::Id, item: Item<'db>) -> ItemScope<'db> {
    let source = Source::Unseen(UnknownCause::Cycle.into());
    let unseen = |&(namespace, name)| Resolution { namespace, name, source, doubt: None };
    let resolutions = item.body(db).mentions.iter().map(unseen).collect();
    ItemScope { resolutions, ..ItemScope::default() }
}

#[derive(Clone, PartialEq, Eq)]
struct Opened {
    module: Path,
    names: Arc<Names>,
}

impl Opened {
    fn new(db: &dyn Db, module: Path, reading: Reading) -> Opened {
        Opened { module, names: module_names(db, module, reading).clone() }
    }

    fn in_cycle() -> Opened {
        let unknown = UnknownCause::Cycle.into();
        Opened { module: Path::unknown(unknown), names: Names::unknown(unknown) }
    }

    fn by<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> &'db Opened {
        match reading {
            Reading::Certain => certainly_opened(db, item),
            Reading::Likely => likely_opened(db, item),
        }
    }
}

#[salsa::tracked(cycle_result = opened_in_cycle)]
fn certainly_opened<'db>(db: &'db dyn Db, item: Item<'db>) -> Opened {
    Opened::new(db, opened(db, item, Reading::Certain), Reading::Certain)
}

#[salsa::tracked(cycle_result = opened_in_cycle)]
fn likely_opened<'db>(db: &'db dyn Db, item: Item<'db>) -> Opened {
    Opened::new(db, opened(db, item, Reading::Likely), Reading::Likely)
}

fn opened_in_cycle<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> Opened {
    Opened::in_cycle()
}

/// The items that open or include, and are in sight in `scope` before `order`. The latest first.
fn openers<'a>(tree: &'a ItemTree, scope: ScopeId, order: Order) -> impl Iterator<Item = Order> {
    let earlier = move |it: &'a Scope| &it.openers[..it.openers.partition_point(|it| *it < order)];
    tree.around(scope).flat_map(move |it| earlier(it).iter().rev().copied())
}

/// All that is open just after an opener. Each later item has this one dependency to verify, and
/// not one for each `open`.
#[salsa::tracked(returns(deref), cycle_result = opens_in_cycle)]
fn opens_through<'db>(db: &'db dyn Db, last: Item<'db>, reading: Reading) -> Vec<(Order, Opened)> {
    each_open(db, last, |item| Opened::by(db, item, reading).clone())
}

fn opens_in_cycle<'db>(
    db: &'db dyn Db,
    _: salsa::Id,
    last: Item<'db>,
    _: Reading,
) -> Vec<(Order, Opened)> {
    each_open(db, last, |_| Opened::in_cycle())
}

fn each_open<'db>(
    db: &'db dyn Db,
    last: Item<'db>,
    opened: impl Fn(Item<'db>) -> Opened,
) -> Vec<(Order, Opened)> {
    let id = last.id(db);
    let tree = item_tree(db, id.source());
    let all = openers(tree, id.scope(), tree.order(id).map_or(0, |it| it + 1));
    all.map(|it| (it, opened(tree.at(it).item))).collect()
}

/// What is open at the start of a file.
#[derive(Default, PartialEq, Eq)]
struct Prelude {
    /// The modules of `-open`, the latest first. They shadow the project's modules.
    flags: Vec<Opened>,
    /// `Stdlib`, then the predefined names. The project's modules shadow them.
    standard: Vec<Opened>,
}

impl Prelude {
    fn of(db: &dyn Db, file: File, reading: Reading) -> &Prelude {
        match reading {
            Reading::Certain => certain_prelude(db, file),
            Reading::Likely => likely_prelude(db, file),
        }
    }

    fn new(db: &dyn Db, file: File, reading: Reading) -> Prelude {
        let (context, mut prelude) = (project::context(db, file), Prelude::default());
        let missing = || {
            let opaque = project::fallback(db, file);
            Path::unknown(opaque.map_or(Unknown::UNDECLARED, |it| Unseen::Module(it).into()))
        };
        if context.open_stdlib {
            let stdlib = project::standard_unit(db, file, "Stdlib".into());
            prelude.standard.push(Opened::new(
                db,
                stdlib.map_or_else(missing, Path::unit),
                reading,
            ));
        }
        prelude.standard.push(Opened::new(db, PREDEFINED.root, reading));
        let mut env = env(db, reading);
        for names in &context.opens {
            let Some((first, rest)) = names.split_first() else {
                prelude.flags.insert(0, Opened::new(db, missing(), reading));
                continue;
            };
            let holds = |it: &&Opened| it.names.names.contains(&(Namespace::Module, *first));
            let root = (prelude.flags.iter().find(holds).map(|it| it.module.dot(*first)))
                .or_else(|| project::resolve(db, file, *first).map(Path::unit))
                .or_else(|| prelude.standard.iter().find(holds).map(|it| it.module.dot(*first)))
                .unwrap_or_else(missing);
            let module = env.canonical(rest.iter().fold(root, |it, name| it.dot(*name)));
            prelude.flags.insert(0, Opened::new(db, module, reading));
        }
        prelude
    }
}

#[salsa::tracked(cycle_result = prelude_in_cycle)]
fn certain_prelude(db: &dyn Db, file: File) -> Prelude {
    Prelude::new(db, file, Reading::Certain)
}

#[salsa::tracked(cycle_result = prelude_in_cycle)]
fn likely_prelude(db: &dyn Db, file: File) -> Prelude {
    Prelude::new(db, file, Reading::Likely)
}

fn prelude_in_cycle(_: &dyn Db, _: salsa::Id, _: File) -> Prelude {
    Prelude { flags: vec![Opened::in_cycle()], standard: Vec::new() }
}

pub struct Resolver<'db> {
    db: &'db dyn Db,
    file: File,
    tree: &'db ItemTree<'db>,
    order: Order,
    /// The parts of the group that the place is in, if it is in one.
    siblings: Option<Range<Order>>,
    /// From the inside out.
    scopes: Vec<&'db Scope>,
    /// The latest first.
    opens: &'db [(Order, Opened)],
    prelude: &'db Prelude,
    /// Whether earlier items may declare more than they show.
    earlier: Completeness,
    reading: Reading,
}

impl<'db> Resolver<'db> {
    /// Sees what `item` does.
    pub fn of(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> Self {
        let id = item.id(db);
        Resolver::at(db, id.scope(), item_tree(db, id.source()).order(id).unwrap_or(0), reading)
            .in_group()
    }

    /// Also sees the other parts, if the item at this place is a part of a group.
    pub fn in_group(self) -> Self {
        Resolver { siblings: self.tree.group(self.order), ..self }
    }

    /// Sees the items of `scope`, and of the scopes around it, that come before `order`.
    pub fn at(db: &'db dyn Db, scope: ScopeId, order: Order, reading: Reading) -> Self {
        let file = scope.source();
        let tree = item_tree(db, file);
        let scopes: Vec<_> = tree.around(scope).collect();
        let latest = openers(tree, scope, order).next().map(|it| tree.at(it).item);
        let opens = latest.map_or(&[][..], |it| opens_through(db, it, reading));
        let extended = scopes.iter().find(|it| it.first_extension.is_some_and(|it| it < order));
        let earlier = extended.map_or(Completeness::Complete, |it| own_completeness(tree, it));
        Resolver {
            db,
            file,
            tree,
            order,
            siblings: None,
            scopes,
            opens,
            prelude: Prelude::of(db, file, reading),
            earlier,
            reading,
        }
    }

    /// The first item that is out of sight.
    fn end(&self) -> Order {
        self.siblings.as_ref().map_or(self.order, |it| it.end)
    }

    /// The items in sight that declare a name, the latest first.
    fn definitions(&self, namespace: Namespace, name: Name) -> impl Iterator<Item = Order> {
        self.scopes.iter().flat_map(move |scope| {
            let all = scope.definitions(namespace, name);
            all[..all.partition_point(|it| it.order < self.end())].iter().rev().map(|it| it.order)
        })
    }

    fn scope_of(&self, item: Item<'db>) -> ItemScope<'db> {
        ItemScope { keys: self.own_keys(), ..self.resolve_all(&item.body(self.db).mentions) }
    }

    /// Without [`ItemScope::keys`].
    pub fn resolve_all(&self, names: &[(Namespace, Name)]) -> ItemScope<'db> {
        let mut resolutions = Vec::with_capacity(names.len());
        for &(namespace, name) in names {
            self.resolve(namespace, name, &mut resolutions);
        }
        resolutions.shrink_to_fit();
        let membership = self.siblings.as_ref().map(|it| Membership {
            part: self.tree.at(self.order).item,
            first: self.tree.at(it.start).item,
        });
        ItemScope { resolutions, keys: Vec::new(), membership }
    }

    /// Appends what a name may mean, the latest first.
    pub fn resolve(&self, namespace: Namespace, name: Name, out: &mut Vec<Resolution<'db>>) {
        let mut search =
            Search { namespace, name, out, unseen: Completeness::Complete, found: false };
        let mut opens = self.opens.iter().peekable();
        for order in self.definitions(namespace, name) {
            while let Some((_, opened)) = opens.next_if(|(at, _)| *at > order) {
                search.in_module(opened);
            }
            let item = self.tree.at(order).item;
            let is_sibling = self.siblings.as_ref().is_some_and(|it| it.contains(&order));
            search.add(if is_sibling { Source::Sibling(item) } else { Source::Item(item) });
            if search.is_over() {
                return;
            }
        }
        opens.map(|(_, it)| it).chain(&self.prelude.flags).for_each(|it| search.in_module(it));
        let is_module = namespace == Namespace::Module;
        let missing_library = || project::fallback(self.db, self.file);
        if is_module && !search.found {
            let unit = project::resolve(self.db, self.file, name);
            if YOUNG_MODULES.contains(&name.as_str())
                && unit
                    .is_none_or(|it| Some(it) == project::standard_unit(self.db, self.file, name))
                && let Some(opaque) =
                    missing_library().filter(|it| it.cause != project::Cause::Installed)
            {
                search.unseen =
                    search.unseen.join(Completeness::Unknown(Unseen::Module(opaque).into()));
            }
            unit.into_iter().for_each(|it| search.add(Source::Unit(Path::unit(it))));
        }
        self.prelude.standard.iter().for_each(|opened| search.in_module(opened));
        if search.found {
            if namespace.is_overloaded()
                && let Some(unknown) = search.unseen.doubt()
            {
                search.add(Source::Unseen(unknown));
            }
        } else if let Some(unknown) = search.unseen.join(self.earlier).gap() {
            search.add(Source::Unseen(unknown));
        } else if is_module && let Some(opaque) = missing_library() {
            search.add(Source::Unit(Path::unit(Unit::Opaque(opaque))));
        }
    }

    /// Every name of a namespace that is in scope, in no order.
    pub fn visible(&self, namespace: Namespace) -> Vec<Name> {
        let earlier = self.scopes.iter().flat_map(|it| &it.items).filter(|it| **it < self.end());
        let declared = earlier.flat_map(|order| &self.tree.at(*order).header.declares);
        let prelude = self.prelude.flags.iter().chain(&self.prelude.standard);
        let opened =
            self.opens.iter().map(|(_, it)| it).chain(prelude).flat_map(|it| &it.names.names);
        let mut names: Vec<Name> =
            declared.chain(opened).filter(|it| it.0 == namespace).map(|it| it.1).collect();
        if namespace == Namespace::Module {
            names.extend(project::visible(self.db, self.file));
        }
        names
    }

    /// The latest first.
    pub fn open_modules(&self) -> Vec<Path> {
        let prelude = self.prelude.flags.iter().chain(&self.prelude.standard);
        self.opens.iter().map(|(_, it)| it).chain(prelude).map(|it| it.module).collect()
    }

    fn own_keys(&self) -> Vec<(Namespace, Name, Name)> {
        let Some(scope) = self.scopes.first().filter(|it| it.needs_tidying) else {
            return Vec::new();
        };
        let keyed = |&(namespace, name): &(Namespace, Name)| {
            let own =
                scope.definitions(namespace, name).iter().find(|it| it.order == self.order)?;
            (own.key != name).then_some((namespace, name, own.key))
        };
        self.tree.at(self.order).header.declares.iter().filter_map(keyed).collect()
    }
}

impl NameScope for Resolver<'_> {
    fn file(&self) -> File {
        self.file
    }

    fn lookup(&self, namespace: Namespace, name: Name) -> Option<Path> {
        let mut found = Vec::new();
        self.resolve(namespace, name, &mut found);
        match found.first()?.source {
            Source::Item(item) => {
                let member = exports(self.db, item, self.reading)
                    .members()
                    .rfind(|it| it.declares(namespace, name))?;
                Some(Path::scope(item.id(self.db).scope()).dot(member.key))
            }
            Source::Module(module) => Some(module.dot(name)),
            Source::Unit(path) => Some(path),
            Source::Sibling(_) | Source::Unseen(_) => None,
        }
    }

    fn aliases(&self) -> Vec<Name> {
        let items = self.scopes.iter().flat_map(|it| &it.aliases).filter(|it| **it < self.order);
        items.filter_map(|it| Some(self.tree.at(*it).header.declares.first()?.1)).collect()
    }

    fn public_path(&self, unit: Unit) -> Vec<Name> {
        project::public_path(self.db, unit)
    }
}

/// The search for one name, from the nearest binding outwards.
struct Search<'a, 'db> {
    namespace: Namespace,
    name: Name,
    out: &'a mut Vec<Resolution<'db>>,
    /// The worst of the open modules passed so far.
    unseen: Completeness,
    found: bool,
}

impl<'db> Search<'_, 'db> {
    fn is_over(&self) -> bool {
        self.found && !self.namespace.is_overloaded()
    }

    fn in_module(&mut self, opened: &Opened) {
        if self.is_over() {
            return;
        }
        if opened.names.names.contains(&(self.namespace, self.name)) {
            self.add(Source::Module(opened.module));
        }
        // The module may also hide another constructor or field of a name that it shows.
        if !self.is_over() {
            self.unseen = self.unseen.join(opened.names.completeness);
        }
    }

    fn add(&mut self, source: Source<'db>) {
        if self.is_over() {
            return;
        }
        let (namespace, name, doubt) = (self.namespace, self.name, self.unseen.doubt());
        self.out.push(Resolution { namespace, name, source, doubt });
        self.found = true;
    }
}
