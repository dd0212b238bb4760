//! The members of a signature as the items of a structure, with a hole for each value.

use hir::Name;
use infer::layout::Layout;

use super::{Printer, WIDTH, signatures::block, types::ALIAS, value_name};
use crate::{
    env::{Shape, applied},
    types::{Completeness, Declaration, LocalKind, Member, Members, ModuleType, Path},
};

impl Printer<'_> {
    /// For members of the module at `root`.
    pub fn stubs(&mut self, root: Path, members: Vec<Member>) -> Vec<String> {
        let ty = ModuleType::of_members(root, Members::new(members, Completeness::Complete));
        self.items(&ty, Printer::stub)
    }

    fn stub(&mut self, member: &Member, keyword: Option<&str>) -> String {
        match &member.declaration {
            Declaration::Value { scheme, primitive: None } => {
                let ty = self.solver.instance(scheme)[0];
                let rest = Layout::postfix(ALIAS, self.types().whole(ty), " = _");
                Layout::headed(ALIAS, format!("let {} :", value_name(member.name)), rest)
                    .wrapped(WIDTH)
            }
            Declaration::Module(ty) if !matches!(ty, ModuleType::Alias(_)) => {
                format!("{} {}{}", keyword.unwrap_or("module"), member.name, self.module_stub(ty))
            }
            Declaration::ModuleType(None) => format!("module type {} = sig end", member.name),
            _ => self.member(member, keyword),
        }
    }

    /// What follows the name of a module: its parameters, and its body.
    fn module_stub(&mut self, ty: &ModuleType) -> String {
        let Shape::Functor(functor) = self.solver.env.shape(ty) else {
            return format!(" = {}", block("struct", &self.items(ty, Printer::stub)));
        };
        let Some(parameter) = &functor.parameter else {
            return format!(" (){}", self.module_stub(&functor.result));
        };
        let name = parameter.name.unwrap_or(Name::from("Arg"));
        let required = self.module_type(&parameter.ty);
        let argument = self.solver.module(LocalKind::Parameter, name, parameter.ty.clone());
        self.paths.shadow(hir::body::Namespace::Module, name);
        let body = self.module_stub(&applied(&functor, argument));
        self.paths.shadowed.pop();
        format!(" ({name} : {required}){body}")
    }
}
