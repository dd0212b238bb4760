//! Slips in the arguments of a call: their number, their grouping, their order and their labels.

use base::{TextEdit, TextRange};
use hir::body::{Argument, CallForm, Expr, ExprId, Label};
use ocaml_ty::inference::baseline::{Sketch, Sort};

use super::guess::{Guess, Guesser, PLACEHOLDER, Slip, parenthesise};
use crate::blame::{Role, sorts};

/// The ways to reorder a call grow as the square of its arguments.
const MAX_ARGUMENTS: usize = 16;

struct Call {
    node: usize,
    range: TextRange,
    /// The function, for a sentence.
    name: String,
    /// The parameters and the arguments that have no label.
    wanted: Vec<Sort>,
    given: Vec<ExprId>,
}

impl Guesser<'_, '_> {
    pub(super) fn call(&mut self, node: usize, function: ExprId, arguments: &[Argument]) {
        if arguments.len() > MAX_ARGUMENTS {
            return;
        }
        let sketch = self.baseline.sketch(function);
        let given = arguments.iter().filter(|it| it.label == Label::None).map(|it| it.value);
        let call = Call {
            node,
            range: self.range(self.tree[node].expr.site),
            name: self.quote(self.whole(function), "this function"),
            wanted: sketch.positional(),
            given: given.collect(),
        };
        self.labels(&call, &sketch, arguments);
        if let Some(extra) = call.given.get(call.wanted.len()..).filter(|it| !it.is_empty()) {
            self.missing_semicolon(node, sketch.result, extra);
            self.tupled(&call);
        }
        self.nested_calls(&call);
        self.swapped(&call);
        if call.given.len() < call.wanted.len() {
            self.curried(&call);
            self.missing_unit(node, function, call.given.len());
            self.missing_arguments(&call);
        }
    }

    /// `f (a, b)` for `f a b`.
    fn curried(&mut self, call: &Call) {
        for &argument in &call.given {
            let Expr::Tuple(parts) = &self.nodes[argument] else { continue };
            if call.given.len() + parts.len() - 1 > call.wanted.len() {
                continue;
            }
            let parts: Vec<String> = parts.iter().map(|it| self.as_argument(*it)).collect();
            let whole = self.whole(argument);
            // In `f(a, b)`, the parenthesis is all that separates the two.
            let is_apart = self.text[..whole.start().into()].ends_with(char::is_whitespace);
            let text = format!("{}{}", if is_apart { "" } else { " " }, parts.join(" "));
            let advice = format!("{} takes its arguments one by one, not as a tuple", call.name);
            let edits = vec![TextEdit::replace(whole, text)];
            self.add(Guess::new(
                Slip::Curried,
                "Pass the arguments one by one",
                &advice,
                call.range,
                edits,
            ));
        }
    }

    /// `f a b` for `f (a, b)`.
    fn tupled(&mut self, call: &Call) {
        for (index, sort) in call.wanted.iter().enumerate() {
            let Sort::Tuple(size) = *sort else { continue };
            let Some(parts) = call.given.get(index..index + size) else { continue };
            let texts: Vec<&str> = parts.iter().map(|it| &self.text[self.whole(*it)]).collect();
            let range = self.whole(parts[0]).cover(self.whole(parts[size - 1]));
            let advice = format!("{} takes these {size} arguments as one tuple", call.name);
            let edits = vec![TextEdit::replace(range, format!("({})", texts.join(", ")))];
            self.add(Guess::new(
                Slip::Tupled,
                "Pass the arguments as a tuple",
                &advice,
                call.range,
                edits,
            ));
        }
    }

    /// Many calls check in another order by chance, so both arguments must be refused, or one must
    /// plainly belong in the other's place.
    fn swapped(&mut self, call: &Call) {
        let pairs: Vec<(ExprId, Sort)> =
            call.given.iter().copied().zip(call.wanted.clone()).collect();
        for (index, &(first, wanted_first)) in pairs.iter().enumerate() {
            for &(second, wanted_second) in &pairs[index + 1..] {
                let is_plain = self.is_misplaced(first, wanted_first, wanted_second)
                    || self.is_misplaced(second, wanted_second, wanted_first);
                if !(is_plain || self.has_error(first) && self.has_error(second)) {
                    continue;
                }
                let [one, other] = [first, second].map(|it| self.whole(it));
                let advice = format!(
                    "{} takes {} before {}",
                    call.name,
                    self.quote(other, "the later of two arguments"),
                    self.quote(one, "the earlier argument")
                );
                let edits = vec![
                    TextEdit::replace(one, &self.text[other]),
                    TextEdit::replace(other, &self.text[one]),
                ];
                self.add(Guess::new(
                    Slip::Swapped,
                    "Swap the arguments",
                    &advice,
                    call.range,
                    edits,
                ));
            }
        }
    }

    /// Whether an argument is not of the sort that is wanted `here`, and suits a parameter that
    /// wants `there`. A call says too little: it may merely lack an argument.
    fn is_misplaced(&mut self, argument: ExprId, here: Sort, there: Sort) -> bool {
        let found = self.baseline.sort(argument.site);
        let suits = match self.nodes[argument] {
            Expr::Apply { form: CallForm::Juxtaposed, .. } => false,
            Expr::Constant(_) => there == found || there == Sort::Any,
            _ => there == found,
        };
        suits && found != here && found != Sort::Any && here != Sort::Any
    }

    /// `print_int fact 5` for `print_int (fact 5)`.
    fn nested_calls(&mut self, call: &Call) {
        let mut groups = Vec::new();
        let used = self.group(&call.wanted, &call.given, &mut groups);
        let Some(&outermost) = groups.last().filter(|_| used == call.given.len()) else { return };
        let advice = format!(
            "parentheses are missing around {}: without them, each part is an argument of {}",
            self.quote(outermost, "a call"),
            call.name
        );
        let edits = groups.into_iter().flat_map(parenthesise).collect();
        self.add(Guess::new(Slip::NestedCall, "Add parentheses", &advice, call.range, edits));
    }

    /// Gives `arguments` to `parameters`. A function where none is wanted takes those that follow
    /// it, which makes a group. Returns how many arguments were used.
    fn group(
        &mut self,
        parameters: &[Sort],
        arguments: &[ExprId],
        groups: &mut Vec<TextRange>,
    ) -> usize {
        let mut used = 0;
        for (index, wanted) in parameters.iter().enumerate() {
            let Some(&argument) = arguments.get(used) else { break };
            used += 1;
            let has_spare = arguments.len() - used >= parameters.len() - index;
            let inner = match &self.nodes[argument] {
                _ if *wanted == Sort::Function || *wanted == Sort::Any && !has_spare => continue,
                Expr::Value(_) => self.baseline.sketch(argument).positional(),
                Expr::Construct(_, None) if self.has_error(argument) => vec![Sort::Any],
                _ => continue,
            };
            let taken = self.group(&inner, &arguments[used..], groups);
            if taken > 0 {
                used += taken;
                groups.push(self.whole(argument).cover(self.whole(arguments[used - 1])));
            }
        }
        used
    }

    /// `read_int` for `read_int ()`. `given` arguments come before.
    pub(super) fn missing_unit(&mut self, node: usize, function: ExprId, given: usize) {
        let is_applied = matches!(self.tree[node].role, Role::Callee | Role::Operator);
        if is_applied
            || self.baseline.sketch(function).positional().get(given..) != Some(&[Sort::Unit])
        {
            return;
        }
        let name = self.quote(self.whole(function), "this function");
        let advice = format!("{name} is only called when it is given `()`");
        let focus = self.range(self.tree[node].expr.site);
        self.add(Guess::new(
            Slip::MissingUnit,
            "Add `()`",
            &advice,
            focus,
            self.append(node, " ()"),
        ));
    }

    /// Only where the partial application is itself refused or named: anywhere else, a placeholder
    /// would mend a call that is partial on purpose.
    fn missing_arguments(&mut self, call: &Call) {
        let (expr, role) = (self.tree[call.node].expr, self.tree[call.node].role);
        let mismatch =
            if role == Role::Bound { self.mismatch(expr) } else { self.reported_mismatch(expr) };
        if !matches!(mismatch.map(sorts), Some([Sort::Function, wanted]) if wanted != Sort::Function)
        {
            return;
        }
        let missing = call.wanted.len() - call.given.len();
        let advice = format!(
            "{} takes {} arguments, and is given {}",
            call.name,
            call.wanted.len(),
            call.given.len()
        );
        let title =
            if missing == 1 { "Add the missing argument" } else { "Add the missing arguments" };
        let filler = format!(" ({PLACEHOLDER})").repeat(missing);
        let mut all = vec![self.append(call.node, &filler)];
        for argument in call.given.iter().rev() {
            let start = self.whole(*argument).start();
            all.push(vec![TextEdit::insert(start, format!("{} ", filler.trim_start()))]);
        }
        for edits in all {
            self.add(Guess::new(Slip::MissingArgument, title, &advice, call.range, edits));
        }
    }

    /// A misspelt label, or none where the function has one.
    fn labels(&mut self, call: &Call, sketch: &Sketch, arguments: &[Argument]) {
        let known: Vec<Label> = sketch.parameters.iter().map(|it| it.0).collect();
        let is_given = |label: &Label| arguments.iter().any(|it| it.label.name() == label.name());
        let unused: Vec<_> =
            known.iter().filter(|it| !is_given(it)).filter_map(|it| it.name()).collect();
        for argument in arguments {
            let value = self.whole(argument.value);
            let Some(written) = argument.label.name() else {
                for label in &unused {
                    let is_pun = self.text[value] == **label;
                    if is_pun || call.given.len() > call.wanted.len() {
                        let sigil = if is_pun { "~".to_owned() } else { format!("~{label}:") };
                        let advice =
                            format!("{} takes this argument with its label, `~{label}`", call.name);
                        let edits = vec![TextEdit::insert(value.start(), sigil)];
                        self.add(Guess::new(
                            Slip::Label,
                            &format!("Add `~{label}`"),
                            &advice,
                            value,
                            edits,
                        ));
                    }
                }
                continue;
            };
            if known.iter().any(|it| it.name() == Some(written)) {
                continue;
            }
            let Some(label) = base::nearest(&written, unused.iter().map(|it| it.as_str())) else {
                continue;
            };
            let place = argument.label_site.map_or(value, |it| self.range(it));
            let Some(name) = self.find_name(place, written) else { continue };
            let advice =
                format!("{} has no label `~{written}`; did you mean `~{label}`?", call.name);
            let title = format!("Change to `~{label}`");
            self.add(Guess::new(
                Slip::Label,
                &title,
                &advice,
                place,
                vec![TextEdit::replace(name, label)],
            ));
            // A punned label is a variable too, which may be spelt as it should.
            if argument.label_site.is_none() {
                let edits = vec![TextEdit::insert(name.start(), format!("{label}:"))];
                self.add(Guess::new(Slip::Label, &title, &advice, place, edits));
            }
        }
    }

    /// Gives an expression more arguments.
    fn append(&self, node: usize, arguments: &str) -> Vec<TextEdit> {
        let (expr, role) = (self.tree[node].expr, self.tree[node].role);
        let range = self.range(expr.site);
        if matches!(role, Role::Argument | Role::Payload) && !self.is_parenthesised(expr) {
            return vec![TextEdit::replace(range, format!("({}{arguments})", &self.text[range]))];
        }
        vec![TextEdit::insert(range.end(), arguments)]
    }
}
