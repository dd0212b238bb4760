//! A missing `;`, `;;` or `~`, a `,` for a `;`, and a `match` that takes the cases of another.

use base::{TextEdit, TextRange, TextSize};
use hir::body::{CallForm, Expr, ExprId, ItemKind, Namespace};
use ocaml_syntax::lex;
use ocaml_ty::inference::{Problem, ProblemKind, baseline::Sort};
use syntax::Kind;

use super::guess::{Guess, Guesser, Slip, Split, parenthesise};
use crate::blame::Role;

/// `margin` is the column at which the item starts.
pub fn at_syntax_error(text: &str, margin: usize, error: TextRange) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(missing_tilde(text, error.start()));
    // The parser names either the token that it did not expect, or the one before.
    for start in [Some(error.start()), next_token(text, error.end())].into_iter().flatten() {
        let Some(column) = indentation_before(text, start) else { continue };
        guesses.extend(if column <= margin {
            double_semicolons(text, &[start], text.starts_with("let"))
        } else {
            semicolons(text, &[start], "a `;` is missing between these two statements")
        });
    }
    guesses
}

impl Guesser<'_, '_> {
    /// `extra` are the arguments that the function of `call` has no parameters for.
    pub(super) fn missing_semicolon(&mut self, call: usize, result: Sort, extra: &[ExprId]) {
        let starts: Vec<TextSize> = extra.iter().map(|it| self.whole(*it).start()).collect();
        let on_own_line =
            starts.iter().copied().filter(|it| indentation_before(self.text, *it).is_some());
        let is_in_record = self
            .tree
            .ancestors(call)
            .take(3)
            .any(|it| matches!(self.nodes[it.expr], Expr::Record { .. }));
        let mut guesses = Vec::new();
        if self.tree[call].role == Role::Element {
            let advice = "elements are separated by `;`";
            guesses.extend([&starts[..1], &starts].map(|it| semicolons(self.text, it, advice)));
        } else if is_in_record {
            guesses.push(semicolons(
                self.text,
                &starts[starts.len() - 1..],
                "fields are separated by `;`",
            ));
        }
        let advice = "a `;` is missing: without it, what follows is read as more arguments";
        guesses.push(semicolons(self.text, &on_own_line.collect::<Vec<_>>(), advice));
        if result == Sort::Unit {
            guesses.push(semicolons(self.text, &starts[..1], advice));
        }
        guesses.into_iter().flatten().for_each(|it| self.add(it));
    }

    /// An argument in the first column was meant as a phrase of its own.
    pub(super) fn missing_double_semicolon(&mut self) {
        let mut starts = Vec::new();
        for expr in &self.nodes.exprs {
            let operands = match expr {
                Expr::Apply { arguments, form: CallForm::Juxtaposed, .. } => {
                    arguments.iter().map(|it| it.value).collect()
                }
                Expr::Construct(name, Some(argument)) if name.last.name != "::" => vec![*argument],
                _ => Vec::new(),
            };
            let all = operands.into_iter().map(|it| self.whole(it).start());
            starts.extend(all.filter(|it| indentation_before(self.text, *it) == Some(0)));
        }
        starts.sort();
        let is_let = matches!(self.item.lowered.body.item.kind, ItemKind::Let { .. });
        if !self.item.lowered.body.is_part
            && let Some(guess) = double_semicolons(self.text, &starts, is_let)
        {
            self.add(guess);
        }
    }

    /// In `(f width:w)`, `w` is read as a type.
    pub(super) fn tilde_before_colon(&mut self, problem: &Problem) {
        if matches!(&problem.kind, ProblemKind::Unbound(it) if it.namespace == Namespace::Type)
            && let Some(guess) = missing_tilde(self.text, self.range(problem.site).start())
        {
            self.add(guess);
        }
    }

    /// `[a, b]` is a list of one pair.
    pub(super) fn commas(&mut self, list: ExprId, elements: &[ExprId]) {
        let [only] = elements else { return };
        let Expr::Tuple(parts) = &self.nodes[*only] else { return };
        let semicolon = |pair: &[ExprId]| {
            let comma = next_token(self.text, self.whole(pair[0]).end())?;
            Some(TextEdit::replace(TextRange::at(comma, 1.into()), ";"))
        };
        let mut edits: Vec<TextEdit> = parts.windows(2).filter_map(semicolon).collect();
        let (inner, outer) =
            (self.whole(parts[0]).cover(self.whole(parts[parts.len() - 1])), self.whole(*only));
        if inner != outer {
            // Parentheses suggest that a tuple was meant, so its parts must plainly be alike.
            let sorts: Vec<Sort> = parts.iter().map(|it| self.baseline.sort(it.site)).collect();
            if sorts.iter().any(|it| *it != sorts[0] || *it == Sort::Any) {
                return;
            }
            edits.push(TextEdit::replace(TextRange::new(outer.start(), inner.start()), ""));
            edits.push(TextEdit::replace(TextRange::new(inner.end(), outer.end()), ""));
        }
        let advice = "elements are separated by `;`, and `,` makes a tuple";
        self.add(Guess::new(
            Slip::Commas,
            "Separate the elements with `;`",
            advice,
            self.range(list.site),
            edits,
        ));
    }

    /// A `match` at the end of a case takes all the cases that follow. The first that was not meant
    /// for it has the error in its pattern, or is indented less than those before.
    pub(super) fn nested_match(&mut self, problem: &Problem) {
        let (tree, error) = (self.tree, self.range(problem.site));
        let owner = self.node_around(problem.site);
        for node in std::iter::successors(owner, |it| tree[*it].parent) {
            let expr = tree[node].expr;
            let (keyword, cases) = match &self.nodes[expr] {
                Expr::Match(_, cases) => ("match", cases),
                Expr::Try(_, cases) => ("try", cases),
                Expr::Function(cases) => ("function", cases),
                _ => continue,
            };
            let mut open = tree.ancestors(node).take_while(|it| !self.is_parenthesised(it.expr));
            if !open.any(|it| matches!(it.role, Role::FirstCase | Role::LaterCase)) {
                continue;
            }
            let map = &self.item.lowered.map;
            let pattern = |index: usize| map.range(cases[index].pat.site);
            let indentation = |index: usize| line_indentation(self.text, pattern(index).start());
            let refused = (1..cases.len()).find(|it| pattern(*it).contains_range(error));
            let outdented = (1..cases.len()).find(|it| indentation(*it) < indentation(*it - 1));
            for stray in [outdented, refused].into_iter().flatten() {
                let range = self.range(expr.site);
                let inner = TextRange::new(
                    range.start(),
                    self.whole(cases[stray - 1].body).end().max(range.start()),
                );
                let advice = format!(
                    "this case belongs to the inner `{keyword}`, which needs parentheses to end before it"
                );
                let title = format!("Put the inner `{keyword}` in parentheses");
                self.add(Guess::new(
                    Slip::NestedMatch,
                    &title,
                    &advice,
                    pattern(stray),
                    parenthesise(inner),
                ));
            }
        }
    }
}

/// For `width:3`, with `offset` at or just after the colon.
fn missing_tilde(text: &str, offset: TextSize) -> Option<Guess> {
    let (before, after) = text.split_at_checked(offset.into())?;
    let before =
        if after.starts_with(':') { before } else { before.trim_end().strip_suffix(':')? };
    let start =
        before.trim_end_matches(|it: char| it.is_alphanumeric() || matches!(it, '_' | '\''));
    let label = &before[start.len()..];
    if !label.starts_with(char::is_lowercase) || !start.ends_with(char::is_whitespace) {
        return None;
    }
    let range = TextRange::new(TextSize::of(start), TextSize::of(before));
    let advice = format!("a label starts with a tilde: `~{label}:`");
    Some(Guess::new(
        Slip::Label,
        "Add `~`",
        &advice,
        range,
        vec![TextEdit::insert(range.start(), "~")],
    ))
}

/// A `;` after the token before each of `starts`.
fn semicolons(text: &str, starts: &[TextSize], advice: &str) -> Option<Guess> {
    let before = tokens_before(text, starts);
    let edits = before.iter().map(|it| TextEdit::insert(it.end(), ";")).collect();
    Some(Guess::new(Slip::Separator, "Add `;`", advice, *before.first()?, edits))
}

/// A `;;` after the token before each of `starts`.
fn double_semicolons(text: &str, starts: &[TextSize], is_let: bool) -> Option<Guess> {
    let before = tokens_before(text, starts);
    let first = *before.first()?;
    let edits = before.iter().map(|it| TextEdit::insert(it.end(), ";;")).collect();
    // `let a = 1;; f a` is checked as `let a = 1 in let _ = f a in ()`.
    let between = if is_let { " in let _ =" } else { ";" };
    let mut as_one_item: Vec<_> =
        before.iter().map(|it| TextEdit::insert(it.end(), between)).collect();
    if is_let {
        as_one_item.push(TextEdit::insert(TextSize::of(text), " in ()"));
    }
    let advice = "a `;;` is missing: without it, the next line is read as a part of this phrase";
    let guess = Guess::new(Slip::Separator, "Add `;;`", advice, first, edits);
    Some(Guess { split: Some(Split { end: first.end(), as_one_item }), ..guess })
}

fn tokens(text: &str) -> impl Iterator<Item = TextRange> {
    lex(text).into_iter().filter(|it| !it.kind.is_trivia()).map(|it| it.range)
}

fn tokens_before(text: &str, starts: &[TextSize]) -> Vec<TextRange> {
    if starts.is_empty() {
        return Vec::new();
    }
    let all: Vec<TextRange> = tokens(text).collect();
    all.windows(2).filter(|it| starts.contains(&it[1].start())).map(|it| it[0]).collect()
}

fn next_token(text: &str, offset: TextSize) -> Option<TextSize> {
    tokens(text).map(TextRange::start).find(|it| *it >= offset)
}

/// The column of `offset`, if it is the first thing on a later line of the item.
fn indentation_before(text: &str, offset: TextSize) -> Option<usize> {
    let (_, line) = text.get(..offset.into())?.rsplit_once('\n')?;
    line.trim().is_empty().then_some(line.len())
}

fn line_indentation(text: &str, offset: TextSize) -> usize {
    let before = &text[..offset.into()];
    let line = before.rsplit_once('\n').map_or(before, |it| it.1);
    line.len() - line.trim_start().len()
}
