//! Where each name of a file is defined.

use ::infer::Shape;
use base::{Db, File, Location, NameKind, Occurrence, Search, TextRange, TextSize};
use hir::{
    Name, Placed,
    body::{Expr, Namespace, Site},
    each_binder, file_items,
};
use ocaml_ty::{
    inference::{Details, Target},
    queries::{self, details, infer},
    types::{Declaration, Member, Origin, Path, PathKind, Reading},
};
use project::Unit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{definitions, locate};

pub fn occurrences(db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
    let (text, mut found) = (file.text(db), definitions::labels(db, file, search));
    for placed in file_items(db, file).placed.iter().filter(|it| search.may_find(text, it.range)) {
        let sites = (0..placed.lowered.body.sites).map(Site);
        let sites = sites.filter(|it| {
            let range = placed.range_of(*it);
            usize::from(range.len()) <= MAX_NAME && search.finds(text, bare(text, range))
        });
        let mut sites = sites.peekable();
        if let Some(details) = sites.peek().and_then(|_| details(db, placed.item)) {
            let mut names = Names::new(db, file, placed, details);
            found.extend(sites.filter_map(|site| names.occurrence(site)));
        }
    }
    found.sort_by_key(|it| it.range.start());
    found.dedup();
    found
}

/// A longer site is not a name, and need not be read to know that.
const MAX_NAME: usize = 1024;

/// The name in a declaration.
pub fn definition(db: &dyn Db, origin: Option<Origin>) -> Option<Location> {
    let (Location { file, range }, _) = locate(db, origin?)?;
    project::written(db, Location { file, range: bare(file.text(db), range) })
}

/// A name without its sigil or its parentheses.
pub fn bare(text: &str, range: TextRange) -> TextRange {
    let written = &text[range];
    let rest = match written.strip_prefix(['(', '`', '\'', '~', '?']).map(str::trim_start) {
        Some(rest) if written.starts_with('(') || rest.starts_with(starts_word) => rest,
        _ => return range,
    };
    TextRange::at(
        range.end() - TextSize::of(rest),
        TextSize::of(rest.trim_end_matches(')').trim_end()),
    )
}

fn starts_word(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

pub fn member_kind(member: &Member) -> NameKind {
    match &member.declaration {
        Declaration::Value { scheme, .. } => match scheme.shape(scheme.roots()[0]) {
            Shape::App(head, _) if head.is_function() => NameKind::Function,
            _ => NameKind::Variable,
        },
        Declaration::Type(_) => NameKind::Type,
        Declaration::Extension { .. } => NameKind::Constructor,
        Declaration::Module(_) => NameKind::Module,
        Declaration::ModuleType(_) | Declaration::ClassType(_) => NameKind::Interface,
        Declaration::Class(_) => NameKind::Class,
    }
}

/// The names of one item.
struct Names<'db> {
    db: &'db dyn Db,
    file: File,
    placed: &'db Placed<'db>,
    details: &'db Details,
    parameters: FxHashSet<Site>,
    exported: FxHashSet<Site>,
    /// The first site of each local module, local type and type variable; made on first use.
    firsts: Option<FxHashMap<Local<'db>, Site>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Local<'db> {
    Path(Path),
    TypeVariable(&'db str),
}

impl<'db> Names<'db> {
    fn new(db: &'db dyn Db, file: File, placed: &'db Placed<'db>, details: &'db Details) -> Self {
        let (nodes, mut parameters) = (&placed.lowered.body.nodes, FxHashSet::default());
        for expr in &nodes.exprs {
            if let Expr::Fun(parameter, _) = expr {
                each_binder(nodes, parameter.pat, &mut |it| _ = parameters.insert(it.site));
            }
        }
        let exported = infer(db, placed.item).declared.iter().copied().collect();
        Names { db, file, placed, details, parameters, exported, firsts: None }
    }

    fn location(&self, site: Site) -> Location {
        Location {
            file: self.file,
            range: bare(self.file.text(self.db), self.placed.range_of(site)),
        }
    }

    fn name(&self, site: Site) -> &'db str {
        &self.file.text(self.db)[self.location(site).range]
    }

    fn occurrence(&mut self, site: Site) -> Option<Occurrence> {
        let (db, range, written) = (self.db, self.location(site).range, self.name(site));
        let global = |kind, definition| Occurrence { range, kind, definition, is_local: false };
        // Sugar has targets too, as the `~-` of `-x` and the `::` of a list.
        let declared = |name: Name, kind, origin| {
            (name == written).then(|| global(kind, definition(db, origin)))
        };
        // A deriver's name is the definition of all that it adds.
        if !range.is_empty()
            && self.placed.lowered.body.expansion_at(site).is_some_and(|it| it.extension.is_none())
        {
            return Some(global(NameKind::Function, Some(self.location(site))));
        }
        if let Some(local) = self.local(site) {
            let kind = match (local, self.details.facts.target(site)) {
                (Local::TypeVariable(_), _) => NameKind::TypeVariable,
                (_, Target::Module(_)) => NameKind::Module,
                _ => NameKind::Type,
            };
            let first = self.first(local).map(|it| self.location(it));
            return Some(Occurrence { is_local: true, ..global(kind, first) });
        }
        match self.details.facts.target(site) {
            Target::None => None,
            Target::Variable(binder) => Some(self.variable(site, *binder)),
            Target::Value(member) => declared(member.name, member_kind(member), member.origin),
            Target::Constructor(..) if !written.starts_with(char::is_uppercase) => None,
            Target::Constructor(owner, index) => {
                let constructor = &owner.constructors()[*index as usize];
                declared(constructor.name, NameKind::Constructor, constructor.origin)
            }
            Target::Field(owner, index) => {
                let field = owner.fields()[*index as usize].header;
                declared(field.name, NameKind::Field, field.origin)
            }
            Target::InlineField(field) => declared(field.name, NameKind::Field, field.origin),
            Target::Declared(member, path) => match self.aliased_file(member, *path) {
                Some(file) if member.name == written => Some(global(NameKind::Module, Some(file))),
                _ => declared(member.name, member_kind(member), member.origin),
            },
            Target::Module(path) => {
                let origin = || {
                    queries::env(db, Reading::Likely)
                        .declaration(Namespace::Module, *path)
                        .ok()?
                        .origin
                };
                let home = file_of(*path)
                    .and_then(|it| project::written(db, it))
                    .or_else(|| definition(db, origin()));
                Some(global(NameKind::Module, home))
            }
            Target::Other(name) => {
                let has_sigil = range != self.placed.range_of(site);
                declared(*name, if has_sigil { NameKind::Label } else { NameKind::Method }, None)
            }
        }
    }

    fn variable(&self, site: Site, binder: Site) -> Occurrence {
        let Details { facts, table, .. } = self.details;
        let kind = match facts.ty(binder).and_then(|it| table.head(it)) {
            _ if self.parameters.contains(&binder) => NameKind::Parameter,
            Some(head) if head.is_function() => NameKind::Function,
            _ => NameKind::Variable,
        };
        // An inherited variable is bound by the name of its class.
        let is_bound =
            self.name(binder) == self.name(site) && !matches!(facts.target(binder), Target::None);
        let may_be_inherited = !self.placed.lowered.body.nodes.classes.is_empty();
        Occurrence {
            range: self.location(site).range,
            kind,
            definition: is_bound.then(|| self.location(binder)),
            is_local: !self.exported.contains(&binder) && !may_be_inherited,
        }
    }

    /// What a site names that has no declaration to point to.
    fn local(&self, site: Site) -> Option<Local<'db>> {
        let written = &self.file.text(self.db)[self.placed.range_of(site)];
        match self.details.facts.target(site) {
            Target::Module(path) if matches!(path.kind(), PathKind::Local(_)) => {
                Some(Local::Path(*path))
            }
            Target::Declared(member, path) if member.origin.is_none() && path.is_local() => {
                Some(Local::Path(*path))
            }
            _ => {
                let name = written.strip_prefix('\'')?;
                let is_name = name.starts_with(starts_word) && name.chars().all(in_word);
                (is_name && name.chars().nth(1) != Some('\'')).then_some(Local::TypeVariable(name))
            }
        }
    }

    fn first(&mut self, local: Local<'db>) -> Option<Site> {
        if self.firsts.is_none() {
            let mut all: Vec<_> = (0..self.placed.lowered.body.sites)
                .filter_map(|it| Some((self.local(Site(it))?, Site(it))))
                .collect();
            all.sort_by_key(|(_, site)| std::cmp::Reverse(self.placed.range_of(*site).start()));
            self.firsts = Some(all.into_iter().collect());
        }
        self.firsts.as_ref()?.get(&local).copied()
    }

    /// The file behind another file's `module List = List`, which nobody wants to be shown.
    fn aliased_file(&self, member: &Member, path: Path) -> Option<Location> {
        let target = file_of(path)?;
        let is_elsewhere = member.origin.is_none_or(|it| it.item.source() != self.file);
        let name = project::public_path(self.db, Unit::Source(target.file)).pop();
        project::written(self.db, target).filter(|_| is_elsewhere && name == Some(member.name))
    }
}

fn file_of(module: Path) -> Option<Location> {
    let PathKind::Scope(scope) = module.kind() else { return None };
    scope.owner().is_none().then(|| Location { file: scope.source(), range: TextRange::default() })
}
