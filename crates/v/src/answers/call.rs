//! The application around a cursor.

use base::{Call, Db, File, TextRange, TextSize};

use super::{hover, items_at, printer::Printer};
use crate::{
    inference::inference,
    items::{Role, lowered},
    syntax::{self, Kind, Node},
};

pub fn call(db: &dyn Db, file: File, cursor: TextSize) -> Option<Call> {
    let end = TextSize::of(file.text(db)[..cursor.into()].trim_end());
    let around: Vec<Node> =
        syntax::parse(db, file).root().descent(end.checked_sub(1.into())?).collect();
    for (node, parent) in around[1..].iter().zip(&around).rev() {
        let found = match node.kind() {
            Kind::Apply => {
                let passed = node.children().skip(1).filter(|it| it.range().end() < cursor).count();
                application(db, file, node.children().next()?.range(), passed, cursor)
            }
            Kind::Variable if parent.kind() != Kind::Apply => {
                application(db, file, node.range(), 0, cursor)
            }
            Kind::Lambda | Kind::Block | Kind::Match | Kind::Do | Kind::Parameters => return None,
            _ => None,
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

fn application(
    db: &dyn Db,
    file: File,
    function: TextRange,
    passed: usize,
    cursor: TextSize,
) -> Option<Call> {
    let (item, extent) =
        items_at(db, file, function).into_iter().find(|it| it.1.contains_range(function))?;
    let (lowered, inference) = (lowered(db, item), inference(db, item));
    let site = lowered.map.covering(function - extent.start(), |it| inference.typed[it.index()])?;
    let Role::Value(name) = lowered.roles[site.index()] else { return None };
    let mut parts = Printer::for_item(&lowered.body, inference).curried(site.index());
    let result = parts.pop().filter(|_| passed < parts.len() && function.end() < cursor)?;

    let docs = hover::describe(db, file, function).and_then(|it| it.docs);
    let mut call =
        Call { signature: name.to_string(), active: Some(passed), docs, ..Call::default() };
    for (index, parameter) in parts.iter().enumerate() {
        call.push_parameter(if index == 0 { " : " } else { " -> " }, parameter);
    }
    call.signature.extend([" -> ", &result]);
    Some(call)
}
