//! The call around a cursor, and the parameter that the argument there goes to.

use base::Call;

use super::{View, cursor::Cursor, signatures::declared_name};
use crate::{
    inference::{
        declared::{Callable, Scheme},
        record::Namespace,
        ty::{Ty, quantifier},
    },
    items::hir::Name,
    syntax::{Node, SyntaxKind as K},
};

pub(super) struct Application {
    /// The one that an overload comes down to.
    function: Name,
    /// With the tuple of a constructor or a mapping taken apart.
    scheme: Scheme,
    active: usize,
}

impl Application {
    /// The innermost one, unless the cursor is in a block inside it.
    pub(super) fn around(cursor: &Cursor) -> Option<Self> {
        let is_open =
            |node: Node| cursor.is_after(node, K::LParen) && !cursor.is_after(node, K::RParen);
        let nodes = cursor.around.iter().take_while(|it| it.kind() != K::Block);
        nodes
            .filter(|it| it.kind() == K::Apply && is_open(**it))
            .find_map(|it| Self::at(cursor, *it))
    }

    fn at(cursor: &Cursor, node: Node) -> Option<Self> {
        let (view, callee) = (cursor.view, node.child(K::Name)?);
        let commas = node.leaves().filter(|it| it.kind() == K::Comma);
        let (count, before) = (
            commas.clone().count() + 1,
            commas.filter(|it| it.range().end() <= cursor.offset).count(),
        );
        let mut candidates = Vec::new();
        let chosen = cursor.sites(callee).find_map(|it| view.inference().calls.get(&it));
        candidates.extend(chosen.map(|it| (it.function, spread(&it.scheme))));
        gather(view, callee.leaves().last()?.text().into(), &mut Vec::new(), &mut candidates);
        let index = candidates.iter().position(|(_, it)| it.parameters.len() >= count);
        let (function, scheme) = candidates.into_iter().nth(index.unwrap_or(0))?;
        let omitted = if count < scheme.parameters.len() { scheme.implicits } else { 0 };
        Some(Application { function, scheme, active: before + omitted })
    }

    pub(super) fn parameter(&self) -> Option<&Ty> {
        self.scheme.parameters.get(self.active)
    }

    pub(super) fn signature(&self, view: View) -> Call {
        let Application { function, scheme, active } = self;
        let mut call = Call {
            signature: format!("{} : ", declared_name(*function)),
            active: self.parameter().map(|_| *active),
            docs: view.owner(*function, Namespace::Function).and_then(View::docs),
            ..Call::default()
        };
        if !scheme.variables.is_empty() {
            call.signature +=
                &format!("forall {}. ", quantifier(&scheme.variables, &scheme.constraint));
        }
        for (index, parameter) in scheme.written_parameters().enumerate() {
            call.push_parameter(if index == 0 { "(" } else { ", " }, &parameter);
        }
        call.signature += &format!(") {} {}", scheme.arrow(), scheme.result);
        call
    }
}

fn spread(scheme: &Scheme) -> Scheme {
    match &scheme.parameters[..] {
        [Ty::Tuple(parts)] if scheme.form != Callable::Function => {
            Scheme { parameters: parts.to_vec(), ..scheme.clone() }
        }
        _ => scheme.clone(),
    }
}

/// The function called `name`, or those that it overloads.
fn gather(view: View, name: Name, seen: &mut Vec<Name>, found: &mut Vec<(Name, Scheme)>) {
    if !seen.contains(&name) {
        seen.push(name);
        found.extend(view.scheme(name).map(|it| (name, spread(it))));
        view.members(name).into_iter().for_each(|it| gather(view, it, seen, found));
    }
}
