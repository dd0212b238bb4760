//! Uses of what is deprecated or has another alert, and patterns on text that is meant for people.

use base::File;
use hir::body::{Alert, Ident, Pat, PatId, Site};

use super::Warning;
use crate::{
    inference::{Checker, Target},
    types::{Constructor, Origin, PathKind},
};

/// What has the alert.
#[derive(Clone, Copy, Debug)]
pub enum AlertSource {
    Declaration(Origin),
    /// By a floating attribute at its start.
    File(File),
}

/// The predefined exceptions whose arguments may change from one version to the next.
const FRAGILE: [&str; 6] = [
    "Assert_failure",
    "Failure",
    "Invalid_argument",
    "Match_failure",
    "Sys_error",
    "Undefined_recursive_module",
];

impl Checker<'_> {
    pub(super) fn report_alerts(&mut self) {
        let may_have_alert = |target: &Target| match target {
            Target::Variable(_) => !self.body.alerts.is_empty(),
            Target::Module(_) | Target::Declared(..) => true,
            _ => target.declaration().and_then(|it| it.1).is_some_and(|it| it.has_alert),
        };
        let named = self.facts.targets().filter(|it| may_have_alert(it.1)).map(|it| it.0);
        for site in Vec::from_iter(named.filter(|it| !self.usage.declares(*it))) {
            let declared = self.declaration_at(site).filter(|it| it.1.has_alert);
            let of_declaration = declared.map(|(name, it)| (name, AlertSource::Declaration(it)));
            if let Some((name, source)) = of_declaration.or_else(|| self.alerted_file(site)) {
                self.warn(site, Warning::Alert(name, source));
            }
        }
    }

    fn alerted_file(&self, site: Site) -> Option<(hir::Name, AlertSource)> {
        let (Target::Module(path) | Target::Declared(_, path)) = self.facts.target(site) else {
            return None;
        };
        let PathKind::Scope(scope) = path.kind() else { return None };
        let file = scope.source();
        if scope.owner().is_some() || file == self.item.source() {
            return None;
        }
        hir::file_alerts(self.db, file).first()?;
        let name = project::public_path(self.db, project::Unit::Source(file)).pop()?;
        Some((name, AlertSource::File(file)))
    }

    /// `Failure "text"`
    pub(in crate::inference) fn check_literal_argument(
        &mut self,
        name: Ident,
        constructor: &Constructor,
        argument: PatId,
    ) {
        let is_standard = |origin: Origin| {
            let stdlib = project::standard_unit(self.db, self.item.source(), "Stdlib".into());
            stdlib == Some(project::Unit::Source(origin.item.source()))
        };
        let is_literal = |it: &Pat| matches!(it, Pat::Constant(_));
        let is_fragile = || match constructor.origin {
            Some(origin) if origin.is_fragile => true,
            origin => FRAGILE.contains(&name.name.as_str()) && origin.is_none_or(is_standard),
        };
        if self.nodes.any_pat(argument, &is_literal) && is_fragile() {
            self.warn(argument.site, Warning::FragileLiteral(name.name));
        }
    }

    /// The origin of a declaration of this item.
    pub(in crate::inference) fn origin_at(&self, site: Site, ordinal: u32) -> Origin {
        let mut alerts = self.body.alerts.iter().filter(|it| it.site == site);
        let is_fragile = alerts.clone().any(|it| it.kind == Alert::FRAGILE);
        let has_alert = alerts.any(|it| it.kind != Alert::FRAGILE);
        Origin { item: self.item, ordinal, has_alert, is_fragile }
    }
}
