//! What inference learns about each place in an item.

use hir::{Name, body::Site};
use infer::Ty;
use rustc_hash::FxHashMap;

use crate::{
    env::Own,
    types::{FieldHeader, Member, Origin, Path, Reading, Table, WeakId},
};

/// What a name refers to.
#[derive(Clone, Default)]
pub enum Target {
    #[default]
    None,
    /// A variable that is bound at this site of the same item. A binder refers to itself.
    Variable(Site),
    Value(Member),
    /// By its index in [`Member::constructors`].
    Constructor(Member, u32),
    /// By its index in [`Member::fields`].
    Field(Member, u32),
    InlineField(&'static FieldHeader),
    /// A type, a module, a module type or a class.
    Declared(Member, Path),
    /// A compilation unit, or a module that a pattern or a functor binds.
    Module(Path),
    /// A method, a tag, a label, or a local abstract type: a name that has only a type.
    Other(Name),
}

impl Target {
    /// The name and the origin of a member, or of a part of one.
    pub fn declaration(&self) -> Option<(Name, Option<Origin>)> {
        Some(match self {
            Target::Value(member) | Target::Declared(member, _) => (member.name, member.origin),
            Target::Constructor(owner, index) => {
                let constructor = owner.constructors().get(*index as usize)?;
                (constructor.name, constructor.origin)
            }
            Target::Field(owner, index) => {
                let header = owner.fields().get(*index as usize)?.header;
                (header.name, header.origin)
            }
            Target::InlineField(header) => (header.name, header.origin),
            Target::None | Target::Variable(_) | Target::Module(_) | Target::Other(_) => {
                return None;
            }
        })
    }
}

pub struct Facts {
    /// By site.
    pub types: Vec<Option<Ty>>,
    /// By site, an index in `targets`. Most sites are no names, and share the first.
    target_indices: Vec<u32>,
    targets: Vec<Target>,
    /// The names that the user gave to type variables.
    pub variable_names: Vec<(Ty, Name)>,
    /// The binders whose annotation starts with `'a.`, and that type. Their own type is an
    /// instance.
    pub polymorphic: Vec<(Site, Ty)>,
}

impl Facts {
    pub fn new(sites: u32) -> Facts {
        let sites = sites as usize;
        let mut targets = Vec::with_capacity(sites / 2 + 1);
        targets.push(Target::None);
        Facts {
            types: vec![None; sites],
            target_indices: vec![0; sites],
            targets,
            variable_names: Vec::new(),
            polymorphic: Vec::new(),
        }
    }

    pub fn ty(&self, site: Site) -> Option<Ty> {
        self.types[site.index()]
    }

    pub fn target(&self, site: Site) -> &Target {
        &self.targets[self.target_indices[site.index()] as usize]
    }

    /// The sites that have been given a target, in order.
    pub fn targets(&self) -> impl Iterator<Item = (Site, &Target)> {
        let named = (0..).map(Site).zip(&self.target_indices).filter(|it| *it.1 != 0);
        named.map(|(site, index)| (site, &self.targets[*index as usize]))
    }

    pub(super) fn set_target(&mut self, site: Site, target: Target) {
        match &mut self.target_indices[site.index()] {
            index @ 0 => {
                *index = self.targets.len() as u32;
                self.targets.push(target);
            }
            index => self.targets[*index as usize] = target,
        }
    }
}

pub struct Details {
    pub reading: Reading,
    pub facts: Facts,
    pub table: Table,
    /// The variables of `table` that a later item may solve.
    pub weak: FxHashMap<Ty, WeakId>,
    pub own: Own,
    /// Whether schemes in `own` and in the facts are tied to `table`.
    pub has_live: bool,
}

impl Details {
    /// Without the nodes that no place has in its type.
    pub(super) fn compacted(mut self) -> Details {
        // A scheme that is tied to the table has the numbers of its nodes.
        if self.has_live {
            self.table.compact();
            return self;
        }
        let Facts { types, variable_names, polymorphic, .. } = &mut self.facts;
        let mut weak = Vec::from_iter(self.weak);
        let kept = (types.iter_mut().flatten())
            .chain(variable_names.iter_mut().map(|it| &mut it.0))
            .chain(polymorphic.iter_mut().map(|it| &mut it.1))
            .chain(weak.iter_mut().map(|it| &mut it.0));
        let table = self.table.extract(kept);
        Details { table, weak: weak.into_iter().collect(), ..self }
    }
}
