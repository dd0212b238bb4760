//! Puts a definition in the place of its name.
//!
//! ```text
//! let ‹n› = a + b in n * n                   ⟶   (a + b) * (a + b)
//! let twice x = 2 * x in ‹twice› y           ⟶   2 * y
//! ```
//!
//! It is not offered where a name of the definition would come to mean something else. Its title
//! warns where an effect could be repeated, skipped, or moved past a statement.

use base::{Assist, AssistKind, TextEdit, TextRange};
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::inference::Target;

use super::{
    Cursor,
    effects::{is_evaluated_at_once, is_pure},
    extract::spaced,
    is_expression, layout,
    precedence::{Tightness, takes_sequence, without_parentheses},
    scopes,
};
use crate::answers::{ancestors, locate, trees::descendants};

/// The one binding of a `let` that is not recursive, and binds a name.
struct Definition<'db> {
    /// At its name.
    cursor: Cursor<'db>,
    /// The `let`.
    owner: Node<'db>,
    binding: Node<'db>,
    name: Node<'db>,
    parameters: Vec<Node<'db>>,
    annotation: Option<Node<'db>>,
    value: Node<'db>,
}

pub(super) fn inline<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    if !cursor.is_asked {
        return None;
    }
    let mut here = cursor.sites().filter(|it| it.1.contains_range(cursor.range));
    let (chosen, binder) =
        here.find_map(|(site, range)| match cursor.details.facts.target(site) {
            Target::Variable(binder) => Some((range, cursor.placed.range_of(*binder))),
            Target::Value(member) if !cursor.text[..range.start().into()].ends_with('.') => {
                let (name, _) = locate(cursor.db, member.origin?)?;
                (name.file == cursor.file).then_some((range, name.range))
            }
            _ => None,
        })?;
    let definition = Definition::at(Cursor::new(cursor.db, cursor.file, binder, true)?)?;
    let is_local = definition.owner.kind() == K::LetExpr;
    let mut uses = definition.cursor.uses_of(binder);
    let is_removed = is_local && (chosen == binder || uses.len() == 1);
    if !is_removed {
        uses = Vec::from_iter(Some(chosen).filter(|it| *it != binder));
    }
    let places: Vec<Vec<Node>> =
        uses.iter().map(|it| cursor.place_of(*it)).collect::<Option<_>>()?;
    if places.is_empty()
        || !places.iter().all(|it| definition.means_the_same(cursor, it, is_removed))
    {
        return None;
    }
    let keeps_effects = definition.is_pure()
        || is_removed && matches!(&places[..], [only] if definition.is_next_to(only));
    let ending = match (is_removed, keeps_effects) {
        (true, true) => "",
        (true, false) => ", to be evaluated at each use",
        (false, true) => " here",
        // Nobody wants a second `let table = Hashtbl.create 16`.
        (false, false) if !is_local => return None,
        (false, false) => " here, to be evaluated again",
    };
    let title = format!("Inline `{}`{ending}", cursor.written(definition.name));
    Some(Assist::deferred(AssistKind::Inline, title, move || {
        // The second way tells the type that the name had, by which a field may have been chosen.
        let ways = [false, true].map(|is_annotated| {
            let mut edits: Vec<_> = places
                .iter()
                .map(|it| definition.put_at(it, &uses, is_annotated))
                .collect::<Option<_>>()?;
            if is_removed {
                edits = definition.removed(edits)?;
            }
            Some(definition.cursor.change(edits))
        });
        ways.into_iter().flatten().collect()
    }))
}

impl<'db> Cursor<'db> {
    fn uses_of(&self, binder: TextRange) -> Vec<TextRange> {
        let all = self.variables().filter(|it| it.1 == binder && it.0 != binder);
        let mut uses: Vec<_> = all.map(|it| it.0).collect();
        uses.sort_by_key(|it| it.start());
        uses.dedup();
        uses
    }

    /// The expression or the pun that is a use of a variable, and the nodes around it.
    fn place_of(&self, name: TextRange) -> Option<Vec<Node<'db>>> {
        let mut around = ancestors(self.db, self.file, name.start());
        around
            .drain(..around.iter().position(|it| !matches!(it.kind(), K::Path | K::SymbolicName))?);
        let is_use = match around[0].kind() {
            K::ValueExpr => true,
            K::RecordField | K::LabelledArgument => around[0].range().end() == name.end(),
            _ => false,
        };
        is_use.then_some(around)
    }

    /// The edit that puts `code` at a place that [`Cursor::place_of`] gave.
    fn put(&self, around: &[Node], code: &str, tightness: Tightness) -> TextEdit {
        let range = around[0].range();
        match around[0].kind() {
            K::RecordField => TextEdit::insert(
                range.end(),
                format!(" = {}", tightness.at_least(Tightness::Infix, code)),
            ),
            K::LabelledArgument => TextEdit::insert(
                range.end(),
                format!(":{}", tightness.at_least(Tightness::Atom, code)),
            ),
            _ => {
                let mut code = tightness.fitted(code, around);
                // `-!x` would be one operator, and `1.f` a number.
                let is_symbol = |it: char| "!$%&*+-./:<=>?@^|~#".contains(it);
                let joins = self.text[..range.start().into()].ends_with(is_symbol)
                    && code.starts_with(is_symbol);
                if joins {
                    code = format!("({code})");
                }
                TextEdit::replace(range, spaced(self.text, range, &code))
            }
        }
    }
}

impl<'db> Definition<'db> {
    fn at(cursor: Cursor<'db>) -> Option<Self> {
        let start = cursor.around.iter().position(|it| it.kind() == K::VariablePat)?;
        let [name, binding, owner, ..] = cursor.around[start..] else { return None };
        let is_plain = matches!(owner.kind(), K::LetExpr | K::LetItem)
            && [K::RecKw, K::AndKw].iter().all(|it| owner.leaf(*it).is_none())
            && owner.child(K::InfixExtension).is_none()
            && binding.leaf(K::ColonGreater).is_none()
            && binding.children().next()?.range() == name.range()
            && !cursor.placed.lowered.body.broken;
        let value = binding.children().last().filter(|it| is_plain && is_expression(*it))?;
        let parameters =
            binding.children().skip(1).filter(|it| scopes::is_parameter(*it)).collect();
        let annotation = binding.children().find(|it| it.kind().is_type());
        if annotation.is_some_and(|it| matches!(it.kind(), K::PolyType | K::AbstractPolyType)) {
            return None;
        }
        Some(Definition { cursor, owner, binding, name, parameters, annotation, value })
    }

    fn is_pure(&self) -> bool {
        !self.parameters.is_empty() || is_pure(&self.cursor, self.value)
    }

    /// Whether the use at the first of `around` is evaluated once, and with no statement before it.
    fn is_next_to(&self, around: &[Node]) -> bool {
        let steps = around.iter().zip(&around[1..]);
        steps.take_while(|it| it.1.range() != self.owner.range()).all(|(child, parent)| {
            let is_skipped = |it: Node| {
                it.children().skip(1).any(scopes::is_parameter)
                    || it.children().last().is_some_and(|it| is_pure(&self.cursor, it))
            };
            let mut bindings = parent.children().filter(|it| it.kind() == K::LetBinding);
            is_evaluated_at_once(*parent, *child)
                || parent.kind() == K::LetExpr && is_expression(*child) && bindings.all(is_skipped)
        })
    }

    /// Whether each name of the definition has its meaning at the first of `around`, too.
    fn means_the_same(&self, user: &Cursor<'db>, around: &[Node], is_removed: bool) -> bool {
        let names = self.cursor.free_names(self.binding);
        let is_local = self.owner.kind() == K::LetExpr;
        let outermost = if is_local { self.owner.range() } else { user.placed.range };
        let Some(depth) = around.iter().position(|it| it.range().contains_range(outermost)) else {
            return false;
        };
        // A definition that stays hides any earlier one of its name.
        let within = if is_removed { &around[..depth] } else { &around[..=depth] };
        let is_captured = user.bound_within(within).is_none_or(|it| !it.is_disjoint(&names));
        let (there, here) = (self.cursor.resolver(), user.resolver());
        let mentions = &self.cursor.placed.lowered.body.mentions;
        let source = |resolver: &ocaml_ty::queries::Resolver<'db>, (namespace, name)| {
            let mut all = Vec::new();
            resolver.resolve(namespace, name, &mut all);
            all.first().map(|it| it.source)
        };
        let mut outer = mentions.iter().filter(|it| !is_local && names.contains(&it.1));
        !is_captured && outer.all(|it| source(&there, *it) == source(&here, *it))
    }

    /// `uses` are all that are being replaced.
    fn put_at(&self, around: &[Node], uses: &[TextRange], is_annotated: bool) -> Option<TextEdit> {
        let (cursor, text) = (&self.cursor, self.cursor.text);
        let moved = |code: &str| {
            let [from, to] =
                [self.binding, around[0]].map(|it| layout::indentation(text, it.range().start()));
            layout::reindented(code, from, to)
        };
        if !is_annotated && let Some((code, tightness)) = self.applied(around, uses) {
            return Some(cursor.put(&around[1..], &moved(&code), tightness));
        }
        let (mut code, mut tightness) = self.body(Vec::new());
        if let (Some(first), Some(last)) = (self.parameters.first(), self.parameters.last()) {
            code = format!("fun {} -> {code}", &text[first.range().cover(last.range())]);
            tightness = Tightness::Open;
        }
        if is_annotated {
            let (mut view, (site, ty)) = (cursor.view()?, cursor.typed(self.name)?);
            (code, tightness) =
                (format!("({code} : {})", view.annotation(site, ty)?), Tightness::Atom);
        }
        Some(cursor.put(around, &moved(&code), tightness))
    }

    /// The value with its annotation, after `edits` within it.
    fn body(&self, mut edits: Vec<TextEdit>) -> (String, Tightness) {
        let value = without_parentheses(self.value);
        edits.iter_mut().for_each(|it| it.range -= value.range().start());
        let code = TextEdit::apply(&edits, self.cursor.written(value));
        match self.annotation {
            Some(ty) => (format!("({code} : {})", self.cursor.written(ty)), Tightness::Atom),
            None if value.kind() == K::TupleExpr => (format!("({code})"), Tightness::Atom),
            None => (code, Tightness::of(value)),
        }
    }

    /// What a call with just the definition's plain parameters comes to.
    fn applied(&self, around: &[Node], uses: &[TextRange]) -> Option<(String, Tightness)> {
        let cursor = &self.cursor;
        let call = around.get(1).filter(|it| {
            it.kind() == K::ApplyExpr && it.range().start() == around[0].range().start()
        })?;
        let arguments: Vec<Node> = call.children().skip(1).collect();
        let is_plain = arguments.len() == self.parameters.len()
            && arguments.iter().all(|it| {
                is_expression(*it) && uses.iter().all(|used| !it.range().contains_range(*used))
            })
            && self.parameters.iter().all(|it| it.kind().is_pattern());
        if !is_plain {
            return None;
        }
        let mut bound: scopes::Names = scopes::variables_of(self.value).collect();
        let has_opens = descendants(self.value)
            .any(|it| matches!(it.kind(), K::OpenExpr | K::LetItemExpr | K::Object));
        bound.extend(self.parameters.iter().flat_map(|it| scopes::variables_of(*it)));
        let (mut edits, mut bindings) = (Vec::new(), Vec::new());
        for (parameter, argument) in self.parameters.iter().zip(arguments) {
            let (name, value) = (cursor.written(*parameter), cursor.written(argument));
            if name == value {
                continue;
            }
            let is_simple = parameter.kind() == K::VariablePat
                && matches!(argument.kind(), K::ValueExpr | K::LiteralExpr | K::ConstructorExpr)
                && !has_opens
                && scopes::words(argument).all(|it| !bound.contains(&it));
            let places =
                cursor.uses_of(parameter.range()).into_iter().map(|it| cursor.place_of(it));
            match places.collect::<Option<Vec<_>>>().filter(|_| is_simple) {
                Some(places) => {
                    edits.extend(places.iter().map(|it| cursor.put(it, value, Tightness::Atom)))
                }
                None => bindings
                    .push(format!("{name} = {}", cursor.written(without_parentheses(argument)))),
            }
        }
        let (body, tightness) = self.body(edits);
        if bindings.is_empty() {
            return Some((body, tightness));
        }
        Some((format!("let {} in {body}", bindings.join(" and ")), Tightness::Open))
    }

    /// `edits` of the body, and those that leave only the body of the `let`.
    fn removed(&self, mut edits: Vec<TextEdit>) -> Option<Vec<TextEdit>> {
        let (text, body) = (self.cursor.text, self.owner.children().last()?);
        let after = &text[self.owner.leaf(K::InKw)?.range().end().into()..];
        let end = base::TextSize::of(text) - base::TextSize::of(after.trim_start());
        // In `if a then let x = 1 in b; c`, it is the `let` that holds `c` in the branch.
        let has_room = takes_sequence(&self.cursor.outwards(self.owner))
            || Tightness::of(body) >= Tightness::Application
                && edits.iter().all(|it| it.range != body.range());
        let head = TextRange::new(self.owner.range().start(), end);
        edits.insert(0, TextEdit::replace(head, if has_room { "" } else { "(" }));
        edits.extend((!has_room).then(|| TextEdit::insert(body.range().end(), ")")));
        Some(edits)
    }
}
