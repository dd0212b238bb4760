//! Small questions about lowered code, and ways to walk it.

use super::*;

impl Namespace {
    /// Whether types refer to its members by path. Others are only ever found by name.
    pub fn has_paths(self) -> bool {
        !matches!(self, Namespace::Value | Namespace::Constructor | Namespace::Field)
    }

    /// Whether a type can choose a member that a later one of the same name shadows.
    pub fn is_overloaded(self) -> bool {
        matches!(self, Namespace::Constructor | Namespace::Field)
    }
}

impl Label {
    pub fn name(self) -> Option<Name> {
        match self {
            Label::None => None,
            Label::Named(name) | Label::Optional(name) => Some(name),
        }
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Label::Optional(_))
    }
}

impl ModulePath {
    pub fn site(&self) -> Site {
        match self {
            ModulePath::Name(name) => name.last.site,
            ModulePath::Apply { site, .. } => *site,
        }
    }
}

impl Pat {
    pub fn each_child(&self, mut visit: impl FnMut(PatId)) {
        match self {
            Pat::Tuple(parts) | Pat::List(parts) | Pat::Array(parts) | Pat::Or(parts) => {
                parts.iter().copied().for_each(visit);
            }
            Pat::Record { fields, .. } => fields.iter().for_each(|(_, pat)| visit(*pat)),
            Pat::Construct { argument, .. } | Pat::Variant(_, argument) => {
                argument.iter().copied().for_each(visit);
            }
            Pat::Alias(inner, _)
            | Pat::Constraint(inner, _)
            | Pat::Lazy(inner)
            | Pat::Exception(inner)
            | Pat::Open(_, inner)
            | Pat::Warnings(_, inner) => visit(*inner),
            Pat::Effect(effect, continuation) => {
                [*effect, *continuation].into_iter().for_each(visit)
            }
            Pat::Missing
            | Pat::Any
            | Pat::Var(_)
            | Pat::Constant(_)
            | Pat::Range(..)
            | Pat::VariantsOf(_)
            | Pat::Unpack(_)
            | Pat::Extension(_) => {}
        }
    }
}

impl Nodes {
    /// Whether a pattern, or one within it, passes `test`.
    pub fn any_pat(&self, pat: PatId, test: &impl Fn(&Pat) -> bool) -> bool {
        let mut found = test(&self[pat]);
        self[pat].each_child(|child| found = found || self.any_pat(child, test));
        found
    }
}

impl Nodes {
    /// Whether a module of this name is bound anywhere within the item.
    pub fn binds_module(&self, name: Name) -> bool {
        let is_it = |binder: &Option<Ident>| binder.is_some_and(|it| it.name == name);
        let declares = |item: &Item| match &item.kind {
            ItemKind::Module(binder, _) | ItemKind::ModuleDeclaration(binder, _) => is_it(binder),
            ItemKind::ModuleSubstitution(binder, _) => binder.name == name,
            ItemKind::RecursiveModules(group) => group.iter().any(|it| is_it(&it.0)),
            ItemKind::RecursiveDeclarations(group) => group.iter().any(|it| is_it(&it.0)),
            _ => false,
        };
        let takes = |parameter: &FunctorParameter| match parameter {
            FunctorParameter::Inline(binder, _) => is_it(binder),
            FunctorParameter::Nested(binder, _) => *binder == Some(name),
            FunctorParameter::Unit => false,
        };
        let in_module = |it: &ModuleExpr| match it {
            ModuleExpr::Structure(items) => items.iter().any(declares),
            ModuleExpr::Functor(parameter, _) => takes(parameter),
            _ => false,
        };
        let in_module_type = |it: &ModuleTypeExpr| match it {
            ModuleTypeExpr::Signature(items) => items.iter().any(declares),
            ModuleTypeExpr::Functor(parameter, _) => takes(parameter),
            _ => false,
        };
        self.modules.iter().any(in_module)
            || self.module_types.iter().any(in_module_type)
            || self.exprs.iter().any(|it| matches!(it, Expr::LetItem(item, _) if declares(item)))
            || self.pats.iter().any(|it| matches!(it, Pat::Unpack(binder) if is_it(binder)))
    }
}

impl ClassBody {
    /// The values of its variables, methods and initialisers.
    pub fn expressions(&self) -> impl Iterator<Item = ExprId> {
        self.fields.iter().filter_map(|field| match field {
            ClassField::Variable { definition: Member::Concrete { value, .. }, .. }
            | ClassField::Method { definition: Member::Concrete { value, .. }, .. }
            | ClassField::Initializer(value) => Some(*value),
            _ => None,
        })
    }
}
