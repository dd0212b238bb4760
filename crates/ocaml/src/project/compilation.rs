//! How one file is compiled.

use base::{Db, File};

use super::{
    Cause, Flags, Generator, Opaque, folders,
    library::{Kind, Membership, membership},
    modules::{Side, Source, source_name},
    script::{self, Directive},
    standard,
};
use crate::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Context {
    pub flags: Flags,
    /// False under `-nopervasives`, and for `Stdlib` and what it is built on.
    pub open_stdlib: bool,
    /// Each `-open`, as a module path. Later ones shadow earlier ones.
    pub opens: Vec<Vec<Name>>,
    /// For an `.ml`.
    pub interface: Interface,
    /// For an `.mli`.
    pub implementation: Option<File>,
    pub preprocessor: Preprocessor,
    /// Whether it is for the toplevel: it has directives, or a `#!` line.
    pub is_script: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    None,
    File(File),
    /// Dune gives one to an executable's main module.
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preprocessor {
    None,
    /// Ppx rewriters run on it, or may.
    Ppx,
    /// A program rewrites the text, which need not be OCaml before that.
    Text(Opaque),
}

#[salsa::tracked]
pub fn context(db: &dyn Db, file: File) -> Context {
    let member = membership(db, file);
    let mut context = Context {
        flags: Flags::default(),
        open_stdlib: true,
        opens: Vec::new(),
        interface: Interface::None,
        implementation: None,
        preprocessor: Preprocessor::None,
        is_script: false,
    };
    let side = Side::of(file.path(db));
    let file_name = folders::file_name(file.path(db));
    if source_name(file_name).is_some() {
        context.pair(db, member, side);
    }
    match member.library.kind {
        Kind::Plain => {}
        Kind::Standard => {
            context.open_stdlib = !standard::precedes_stdlib(member.name);
            context.flags.nolabels =
                side == Side::Implementation && standard::ignores_labels(member.name);
        }
        Kind::Installed => context.preprocessor = Preprocessor::Ppx,
    }
    if let Some(directives) = script::directives(db, file) {
        context.obey(directives);
        if script::loaded(db, file).is_some_and(|it| it.has_ppx) {
            context.preprocessor = Preprocessor::Ppx;
        }
    }
    if file_name.contains(".cppo.") {
        let cause = Cause::Rewritten(Generator::Cppo);
        context.preprocessor = Preprocessor::Text(Opaque { name: member.name, cause });
    }
    context
}

impl Context {
    /// Finds the other half of the module.
    fn pair(&mut self, db: &dyn Db, member: Membership, side: Side) {
        let module = member.library.modules(db).get(member.group, member.name);
        let file = |side| match module?.side(side)? {
            Source::File(path) => Some(db.file(path)),
            Source::Hidden(_) => None,
        };
        match side {
            Side::Interface => self.implementation = file(Side::Implementation),
            Side::Implementation => {
                self.interface = file(Side::Interface).map_or(Interface::None, Interface::File);
            }
        }
    }

    fn obey(&mut self, directives: &[Directive]) {
        self.is_script = true;
        for Directive { name, argument } in directives {
            match *name {
                "rectypes" => self.flags.rectypes = true,
                "labels" => self.flags.nolabels = argument == "false",
                "warnings" => self.flags.warnings.push(Name::from(argument)),
                _ => {}
            }
        }
    }
}
