//! What an item does to the scope around it, as far as its syntax tells.

use super::{
    Anchor,
    body::{
        Body, ExtensionConstructor, Ident, Item, ItemKind, ModuleExpr, ModuleTypeExpr, Namespace,
        Nodes, Pat, PatId, Representation, TypeDeclaration,
    },
};
use crate::Name;

/// The name of the hidden module behind an `include`, or behind an `open` of more than a path.
pub const ANONYMOUS: &str = "%";

/// The name of the parameter in `functor (_ : S)`.
pub const UNNAMED: &str = "_";

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub declares: Vec<(Namespace, Name)>,
    /// Whether its types and modules are for the following items only, as with `type t := u`.
    pub hides: bool,
    pub opens: bool,
    pub includes: bool,
    pub extends: Option<Extends>,
    pub is_attribute: bool,
    /// Whether it is `module M = N`.
    pub is_alias: bool,
    /// The modules that it binds within itself, which hide any files of those names.
    pub local_modules: Vec<Name>,
}

/// Why an item may declare more than we can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extends {
    /// With the name of the extension.
    Preprocessor(Name),
    Deriving,
    BrokenTypes,
}

impl Header {
    pub fn of(body: &Body) -> Header {
        let is_alias = match body.item.kind {
            ItemKind::Module(_, module) => matches!(body.nodes[module], ModuleExpr::Path(_)),
            ItemKind::ModuleDeclaration(_, ty) => {
                matches!(body.nodes[ty], ModuleTypeExpr::Alias(_))
            }
            _ => false,
        };
        let mut header =
            Header { is_alias, local_modules: body.nodes.local_modules(), ..Header::default() };
        header.add(&body.item, &body.nodes);
        if matches!(
            body.item.kind,
            ItemKind::RecursiveModules(_) | ItemKind::RecursiveDeclarations(_)
        ) {
            header.local_modules.extend(header.declares.iter().map(|it| it.1));
        }
        if body.broken && matches!(body.item.kind, ItemKind::Types { .. }) {
            header.extends = Some(Extends::BrokenTypes);
        }
        header.declares.retain(|(_, name)| !name.is_empty());
        header.declares.shrink_to_fit();
        header
    }

    pub(crate) fn anchor(&self, body: &Body) -> Anchor {
        match (self.declares.first(), body.mentions.first()) {
            (Some((namespace, name)), _) if !self.opens => Anchor::Declares(*namespace, *name),
            (_, Some((_, name))) => Anchor::Mentions(*name),
            _ => Anchor::None,
        }
    }

    fn add(&mut self, item: &Item, nodes: &Nodes) {
        match &item.kind {
            ItemKind::Missing | ItemKind::Expression(_) => {}
            ItemKind::Attribute(_) => self.is_attribute = true,
            ItemKind::Directive { name, .. } => {
                if name.name == "use" {
                    self.anonymous(true);
                }
            }
            ItemKind::Extension(extension, payload) => match payload {
                _ if is_inline_test(&extension.name.name) => {}
                Some(payload) => {
                    self.add(payload, nodes);
                    self.extends = Some(Extends::Preprocessor(extension.name.name));
                }
                None => self.extends = Some(Extends::Preprocessor(extension.name.name)),
            },
            ItemKind::Let { bindings, .. } => {
                for binding in bindings {
                    each_binder(nodes, binding.pat, &mut |it| self.declare(Namespace::Value, it));
                }
            }
            ItemKind::Value { name, .. } | ItemKind::PrimitiveAlias { name, .. } => {
                self.declare(Namespace::Value, *name)
            }
            ItemKind::Types { declarations, .. } => {
                self.types(declarations);
                declarations.iter().flat_map(|it| &it.derived).for_each(|it| self.add(it, nodes));
            }
            ItemKind::TypeSubstitutions(declarations) => {
                self.types(declarations);
                self.hides = true;
            }
            ItemKind::TypeExtension(extension) => {
                extension.constructors.iter().for_each(|it| self.extension_constructor(it));
            }
            ItemKind::Exception(constructor, _) => self.extension_constructor(constructor),
            ItemKind::Parameter(None, _) => self.declares.push((Namespace::Module, UNNAMED.into())),
            ItemKind::Module(name, _)
            | ItemKind::ModuleDeclaration(name, _)
            | ItemKind::Parameter(name, _) => self.modules([*name]),
            ItemKind::RecursiveModules(modules) => self.modules(modules.iter().map(|it| it.0)),
            ItemKind::RecursiveDeclarations(modules) => self.modules(modules.iter().map(|it| it.0)),
            ItemKind::ModuleSubstitution(name, _) => {
                self.declare(Namespace::Module, *name);
                self.hides = true;
            }
            ItemKind::ModuleType(name, _) => self.declare(Namespace::ModuleType, *name),
            ItemKind::ModuleTypeSubstitution(name, _) => {
                self.declare(Namespace::ModuleType, *name);
                self.hides = true;
            }
            ItemKind::Open(module) => match nodes[*module] {
                ModuleExpr::Path(_) => self.opens = true,
                _ => self.anonymous(false),
            },
            ItemKind::Include(_) | ItemKind::IncludeSignature(_) => self.anonymous(true),
            ItemKind::Classes(classes) => classes.iter().for_each(|it| self.class(it.name, true)),
            ItemKind::ClassDescriptions(classes) => {
                classes.iter().for_each(|it| self.class(it.name, true));
            }
            ItemKind::ClassTypes(classes) => {
                classes.iter().for_each(|it| self.class(it.name, false))
            }
        }
    }

    fn declare(&mut self, namespace: Namespace, ident: Ident) {
        self.declares.push((namespace, ident.name));
    }

    fn anonymous(&mut self, includes: bool) {
        self.declares.push((Namespace::Module, ANONYMOUS.into()));
        (self.hides, self.opens, self.includes) = (true, true, includes);
    }

    fn modules(&mut self, names: impl IntoIterator<Item = Option<Ident>>) {
        names.into_iter().flatten().for_each(|name| self.declare(Namespace::Module, name));
    }

    fn class(&mut self, name: Ident, has_constructor: bool) {
        self.declare(Namespace::Type, name);
        self.declare(Namespace::ClassType, name);
        if has_constructor {
            self.declare(Namespace::Class, name);
        }
    }

    fn extension_constructor(&mut self, constructor: &ExtensionConstructor) {
        match constructor {
            ExtensionConstructor::Declare(it) => self.declare(Namespace::Constructor, it.name),
            ExtensionConstructor::Rebind(name, _) => self.declare(Namespace::Constructor, *name),
        }
    }

    fn types(&mut self, declarations: &[TypeDeclaration]) {
        for declaration in declarations {
            self.declare(Namespace::Type, declaration.name);
            match &declaration.representation {
                Representation::Variant(constructors) => {
                    constructors
                        .iter()
                        .for_each(|it| self.declare(Namespace::Constructor, it.name));
                }
                Representation::Record(fields) => {
                    fields.iter().for_each(|it| self.declare(Namespace::Field, it.name));
                }
                Representation::Abstract
                | Representation::Extensible
                | Representation::External(_) => {}
            }
        }
        if declarations.iter().any(|it| !it.attributes.deriving.is_empty()) {
            self.extends = Some(Extends::Deriving);
        }
        let derived = derived_values(declarations);
        self.declares.extend(derived.into_iter().map(|name| (Namespace::Value, name)));
    }
}

/// `let%test`, `let%expect_test` and their kin, which declare nothing.
pub fn is_inline_test(extension: &str) -> bool {
    ["test", "expect_test", "bench"].iter().any(|prefix| extension.starts_with(prefix))
}

/// The values that well-known derivers define, and that may shadow another value of that name.
pub fn derived_values(group: &[TypeDeclaration]) -> Vec<Name> {
    let mut names = Vec::new();
    for deriver in group.iter().flat_map(|it| &it.attributes.deriving) {
        let stems: &[&str] = match deriver.as_str() {
            "compare" | "ord" => &["compare"],
            "equal" | "eq" => &["equal"],
            "show" => &["pp", "show"],
            "enum" => &["min", "max"],
            "enumerate" => &["all"],
            "sexp" | "sexp_of" => &["sexp_of_t"],
            "hash" | "map" | "iter" | "fold" | "make" | "create" => &[deriver.as_str()],
            _ => &[],
        };
        if group.iter().any(|it| it.name.name == "t") {
            names.extend(stems.iter().map(|stem| Name::from(stem)));
        }
        for declaration in group {
            match (deriver.as_str(), &declaration.representation) {
                ("fields", Representation::Record(fields)) => {
                    names.extend(fields.iter().map(|it| it.name.name));
                }
                ("variants", Representation::Variant(constructors)) => {
                    names.extend(
                        constructors.iter().map(|it| Name::from(&it.name.name.to_lowercase())),
                    );
                }
                _ => {}
            }
        }
    }
    names
}

/// Visits the variables of a pattern; of an or-pattern, those of its first alternative.
pub fn each_binder(nodes: &Nodes, pat: PatId, visit: &mut impl FnMut(Ident)) {
    match &nodes[pat] {
        Pat::Var(name) => visit(*name),
        Pat::Alias(inner, name) => {
            each_binder(nodes, *inner, visit);
            visit(*name);
        }
        Pat::Or(alternatives) => each_binder(nodes, alternatives[0], visit),
        other => other.each_child(|child| each_binder(nodes, child, visit)),
    }
}
