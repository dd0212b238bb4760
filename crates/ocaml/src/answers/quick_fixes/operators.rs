//! The wrong operator, or one that binds otherwise than its author thought.

use base::{TextEdit, TextRange};
use hir::body::{CallForm, Expr, ExprId, Pat, Site};
use ocaml_ty::inference::{Target, baseline::Sort};

use super::guess::{Guess, Guesser, Slip, parenthesise};
use crate::blame::Role;

const ARITHMETIC: [(&str, &str); 4] = [("+", "+."), ("-", "-."), ("*", "*."), ("/", "/.")];

impl Guesser<'_, '_> {
    pub(super) fn operation(&mut self, node: usize, operator: Site, left: ExprId, right: ExprId) {
        let (operator, text) = (self.range(operator), self.text);
        let sorts = [left, right].map(|it| self.baseline.sort(it.site));
        let written = &text[operator];
        if matches!(written, "-" | "-.") && sorts[0] == Sort::Function {
            self.negative_argument(operator, right);
        }
        self.operand_as_argument(node, written, left);
        self.arithmetic(node, operator);
        let is_element = |sort: Sort| !matches!(sort, Sort::List | Sort::Any);
        let (joins, conses) = (
            "`@` joins two lists, and `::` puts one element before a list",
            "`::` puts one element before a list, and `@` joins two lists",
        );
        // In `f (x :: rest)`, the conflict itself may have made a list of a parameter `x`.
        let is_left_list = sorts[0] == Sort::List && !self.is_parameter(left);
        let is_written_list = |it: ExprId| matches!(self.nodes[it], Expr::List(_));
        match written {
            "+" | "+." | "@" if sorts.contains(&Sort::String) => {
                self.replace_in_formula(node, operator, "^", "strings are joined with `^`")
            }
            "+" | "^"
                if sorts == [Sort::List; 2] || is_written_list(left) || is_written_list(right) =>
            {
                self.replace_in_formula(node, operator, "@", "lists are joined with `@`")
            }
            "@" if sorts[0] != Sort::List || self.has_error(left) => {
                self.replace(node, operator, "::", joins)
            }
            "::" if is_left_list && !is_element(sorts[1]) && !self.is_head(right) => {
                self.replace(node, operator, "@", conses)
            }
            "::" if sorts[0] == Sort::List && (is_element(sorts[1]) || self.is_head(right)) => {
                let mut edits = self.as_singleton(right);
                edits.push(TextEdit::replace(operator, "@"));
                let advice =
                    "`::` puts an element before a list; `list @ [element]` puts one after it";
                let focus = self.range(self.tree[node].expr.site);
                self.add(Guess::new(Slip::Operator, "Append with `@`", advice, focus, edits));
            }
            "=" if sorts[0] == Sort::Ref && self.tree[node].role == Role::Statement => {
                self.replace(node, operator, ":=", "`=` compares, and `:=` assigns to a reference")
            }
            _ => {}
        }
        if matches!(written, "@" | "::") && is_element(sorts[1]) && self.has_error(right) {
            let advice = format!("what follows `{written}` must be a list");
            let (focus, edits) = (self.range(self.tree[node].expr.site), self.as_singleton(right));
            self.add(Guess::new(Slip::Singleton, "Make it a list of one", &advice, focus, edits));
        }
    }

    fn binder(&self, expr: ExprId) -> Option<Site> {
        let Expr::Value(name) = &self.nodes[expr] else { return None };
        match self.baseline.facts().target(name.last.site) {
            Target::Variable(binder) => Some(*binder),
            _ => None,
        }
    }

    /// Whether it is a parameter with no annotation.
    fn is_parameter(&self, expr: ExprId) -> bool {
        let binds =
            |pat| matches!(self.nodes[pat], Pat::Var(it) if Some(it.site) == self.binder(expr));
        self.nodes
            .exprs
            .iter()
            .any(|it| matches!(it, Expr::Fun(parameter, _) if binds(parameter.pat)))
    }

    /// Whether it is the `h` of a pattern `h :: t`. After `t :: h` its type is a list, by mistake.
    fn is_head(&self, expr: ExprId) -> bool {
        let Some(binder) = self.binder(expr) else { return false };
        self.nodes.pats.iter().any(|pat| match pat {
            Pat::Construct { name, argument: Some(pair), .. } if name.last.name == "::" => {
                matches!(&self.nodes[*pair], Pat::Tuple(parts)
                    if matches!(self.nodes[parts[0]], Pat::Var(it) if it.site == binder))
            }
            _ => false,
        })
    }

    /// `f -1` for `f (-1)`.
    fn negative_argument(&mut self, minus: TextRange, mut right: ExprId) {
        while !self.is_parenthesised(right)
            && let Expr::Apply { function, arguments, form } = &self.nodes[right]
        {
            match (form, arguments.first()) {
                (CallForm::Juxtaposed, _) => right = *function,
                (CallForm::Infix, Some(first)) => right = first.value,
                _ => break,
            }
        }
        if self.whole(right).start() != minus.end() {
            return;
        }
        let range = minus.cover(self.whole(right));
        let advice = format!(
            "parentheses are missing around {}: without them, it is a subtraction",
            self.quote(range, "the negative argument")
        );
        self.add_parentheses(range, &advice);
    }

    /// `print_string "a" ^ b` for `print_string ("a" ^ b)`.
    fn operand_as_argument(&mut self, node: usize, operator: &str, left: ExprId) {
        let last = match &self.nodes[left] {
            _ if self.is_parenthesised(left) || !self.has_error(left) => return,
            Expr::Apply { arguments, form: CallForm::Juxtaposed, .. } => arguments
                .last()
                .filter(|it| it.label.name().is_none() || it.label_site.is_some())
                .map(|it| it.value),
            Expr::Construct(name, argument) if name.last.name != "::" => *argument,
            _ => None,
        };
        let Some(last) = last else { return };
        let around =
            |it: &usize| self.tree[*it].parent.filter(|_| self.tree[*it].role == Role::LeftOperand);
        let operations: Vec<usize> = std::iter::successors(Some(node), around).take(4).collect();
        for operation in operations {
            let end = self.range(self.tree[operation].expr.site).end();
            let range = self.whole(last).cover_offset(end);
            let advice = format!(
                "parentheses are missing around {}: without them, the call comes before `{operator}`",
                self.quote(range, "the argument")
            );
            self.add_parentheses(range, &advice);
        }
    }

    fn add_parentheses(&mut self, range: TextRange, advice: &str) {
        self.add(Guess::new(
            Slip::Precedence,
            "Add parentheses",
            advice,
            range,
            parenthesise(range),
        ));
    }

    fn arithmetic(&mut self, node: usize, operator: TextRange) {
        let written = &self.text[operator];
        let Some(other) = counterpart(written) else { return };
        let to_float = other.ends_with('.');
        let advice = if to_float {
            format!("`{written}` is for integers, and `{other}` for floats")
        } else {
            format!("`{written}` is for floats, and `{other}` for integers")
        };
        let (operators, operands) = self.formula(node, |it| counterpart(it).is_some());
        let replace = |range: TextRange| {
            let other =
                counterpart(&self.text[range]).filter(|it| it.ends_with('.') == to_float)?;
            Some(TextEdit::replace(range, other))
        };
        let mut edits: Vec<TextEdit> = operators.into_iter().filter_map(replace).collect();
        let is_alone = edits.len() == 1;
        if to_float {
            edits.extend(operands.into_iter().filter_map(|it| self.as_float(it)));
        }
        let title = match (is_alone, to_float) {
            (true, _) => format!("Use `{other}`"),
            (false, true) => "Compute with floats".to_owned(),
            (false, false) => "Compute with integers".to_owned(),
        };
        let focus = self.range(self.tree[node].expr.site);
        self.add(Guess::new(Slip::Operator, &title, &advice, focus, edits));
        self.replace(node, operator, other, &advice);
    }

    fn replace(&mut self, node: usize, operator: TextRange, other: &str, advice: &str) {
        let (focus, edits) =
            (self.range(self.tree[node].expr.site), vec![TextEdit::replace(operator, other)]);
        self.add(Guess::new(Slip::Operator, &format!("Use `{other}`"), advice, focus, edits));
    }

    /// Each `+` of `a + b + c`, and then just this one.
    fn replace_in_formula(&mut self, node: usize, operator: TextRange, other: &str, advice: &str) {
        let written = &self.text[operator];
        let (operators, _) = self.formula(node, |it| it == written);
        let edits = operators.into_iter().map(|it| TextEdit::replace(it, other)).collect();
        let focus = self.range(self.tree[node].expr.site);
        self.add(Guess::new(Slip::Operator, &format!("Use `{other}`"), advice, focus, edits));
        self.replace(node, operator, other, advice);
    }

    /// The operators and the operands of the largest expression around `node` that has only
    /// operators that `belong`.
    fn formula(
        &self,
        node: usize,
        belongs: impl Fn(&str) -> bool,
    ) -> (Vec<TextRange>, Vec<ExprId>) {
        let operator = |node: usize| match &self.nodes[self.tree[node].expr] {
            Expr::Apply { function, form: CallForm::Infix, .. } => {
                Some(self.range(function.site)).filter(|it| belongs(&self.text[*it]))
            }
            _ => None,
        };
        let around = |it: &usize| self.tree[*it].parent.filter(|it| operator(*it).is_some());
        let mut pending = Vec::from_iter(std::iter::successors(Some(node), around).last());
        let (mut operators, mut operands) = (Vec::new(), Vec::new());
        while let Some(node) = pending.pop() {
            match operator(node) {
                Some(range) => {
                    operators.push(range);
                    pending.extend(self.tree[node].children.iter().skip(1));
                }
                None => operands.push(self.tree[node].expr),
            }
        }
        operators.sort_by_key(|it| it.start());
        (operators, operands)
    }

    fn as_singleton(&self, element: ExprId) -> Vec<TextEdit> {
        let text = match self.nodes[element] {
            Expr::Tuple(_) | Expr::Sequence(_) => format!("[{}]", self.as_argument(element)),
            _ => format!("[{}]", &self.text[self.range(element.site)]),
        };
        vec![TextEdit::replace(self.whole(element), text)]
    }
}

fn counterpart(operator: &str) -> Option<&'static str> {
    ARITHMETIC.iter().find_map(|&(int, float)| {
        (operator == int).then_some(float).or((operator == float).then_some(int))
    })
}
