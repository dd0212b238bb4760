//! An edit that might mend an error, and the walk that collects such. Offsets count from the start
//! of the item.

use base::{TextEdit, TextRange, TextSize};
use hir::{
    Placed,
    body::{CallForm, Expr, ExprId, Nodes, Site},
};
use ocaml_ty::inference::{Problem, ProblemKind, baseline::Baseline, problem::Mismatch};

use crate::blame::{ExprTree, Suspect};

/// Stands for what only the author can write, and compiles anywhere.
pub const PLACEHOLDER: &str = "failwith \"TODO\"";

/// Longer code is not quoted in advice.
const MAX_QUOTE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Operator,
    Literal,
    Conversion,
    Singleton,
    Dereference,
    Commas,
    MissingElse,
    MissingUnit,
    MissingArgument,
    Curried,
    Tupled,
    Swapped,
    NestedCall,
    Precedence,
    NestedMatch,
    Separator,
    Label,
    Spelling,
    MissingRec,
}

impl Slip {
    /// Whether its fix suits so many places that any other is to be believed first.
    pub fn fits_much(self) -> bool {
        matches!(
            self,
            Slip::Conversion | Slip::Singleton | Slip::MissingElse | Slip::MissingArgument
        )
    }

    /// Whether the text was not read as it was meant. The types at odds then tell the author nothing.
    pub fn is_misreading(self) -> bool {
        matches!(
            self,
            Slip::NestedCall | Slip::Precedence | Slip::NestedMatch | Slip::Separator | Slip::Label
        )
    }

    /// Whether the squiggle belongs on the focus itself, and not on a suspect within it.
    pub fn has_own_place(self) -> bool {
        matches!(
            self,
            Slip::Precedence | Slip::NestedMatch | Slip::Separator | Slip::Label | Slip::Spelling
        )
    }

    pub(super) fn makes_a_statement(self) -> bool {
        matches!(self, Slip::Separator | Slip::MissingElse)
    }
}

pub struct Guess {
    pub slip: Slip,
    pub title: String,
    pub advice: String,
    pub focus: TextRange,
    pub edits: Vec<TextEdit>,
    pub split: Option<Split>,
}

/// How a guess that makes several items of one is checked.
pub struct Split {
    /// Of the first of them.
    pub end: TextSize,
    /// Edits that mean the same within one item.
    pub as_one_item: Vec<TextEdit>,
}

impl Guess {
    pub fn new(
        slip: Slip,
        title: &str,
        advice: &str,
        focus: TextRange,
        edits: Vec<TextEdit>,
    ) -> Guess {
        Guess {
            slip,
            title: title.to_owned(),
            advice: advice.to_owned(),
            focus,
            edits,
            split: None,
        }
    }

    /// Whether both can be one fix. A placeholder or a swap would help almost any other guess to check.
    pub fn goes_with(&self, other: &Guess) -> bool {
        let stands_alone = |it: &Guess| {
            matches!(it.slip, Slip::MissingElse | Slip::MissingArgument | Slip::Swapped)
        };
        let is_same_place = |one: &TextEdit| other.edits.iter().any(|it| it.range == one.range);
        (self.split.is_none() && other.split.is_none())
            && (self.slip == other.slip || !stands_alone(self) && !stands_alone(other))
            && !self.edits.iter().any(is_same_place)
    }
}

/// In the order in which an editor applies them. In `1+x`, the dot of the number goes before the
/// operator that starts at the same place.
pub fn edits_of(guesses: &[&Guess]) -> Vec<TextEdit> {
    let mut edits: Vec<TextEdit> = guesses.iter().flat_map(|it| it.edits.clone()).collect();
    edits.sort_by_key(|it| (it.range.start(), it.range.end()));
    edits
}

/// The first guess for each value of `key`.
pub fn distinct<'a, K: PartialEq>(
    guesses: &[&'a Guess],
    key: impl Fn(&Guess) -> K,
) -> Vec<&'a Guess> {
    let mut firsts: Vec<&Guess> = Vec::new();
    for guess in guesses {
        if firsts.iter().all(|it| key(it) != key(guess)) {
            firsts.push(guess);
        }
    }
    firsts
}

pub fn parenthesise(range: TextRange) -> Vec<TextEdit> {
    vec![TextEdit::insert(range.start(), "("), TextEdit::insert(range.end(), ")")]
}

pub struct Guesser<'a, 'db> {
    pub item: &'a Placed<'db>,
    pub text: &'a str,
    pub nodes: &'a Nodes,
    pub tree: &'a ExprTree,
    pub baseline: Baseline<'db>,
    pub errors: &'a [&'a Problem],
    suspects: &'a [Suspect],
    guesses: Vec<Guess>,
}

impl<'a, 'db> Guesser<'a, 'db> {
    /// An item with more errors than this has no one slip.
    const MAX_ERRORS: usize = 24;

    pub fn new(
        item: &'a Placed<'db>,
        text: &'a str,
        tree: &'a ExprTree,
        baseline: Baseline<'db>,
        errors: &'a [&'a Problem],
        suspects: &'a [Suspect],
    ) -> Self {
        let (nodes, errors) =
            (&item.lowered.body.nodes, &errors[..errors.len().min(Self::MAX_ERRORS)]);
        Guesser { item, text, nodes, tree, baseline, errors, suspects, guesses: Vec::new() }
    }

    /// The likeliest first.
    pub fn all(mut self) -> Vec<Guess> {
        self.missing_double_semicolon();
        for problem in self.errors {
            self.tilde_before_colon(problem);
            self.misspelt_tag(problem);
            self.nested_match(problem);
        }
        for node in self.nodes_near_errors() {
            self.about(node);
        }
        for problem in self.errors {
            self.missing_else(problem);
        }
        self.guesses.sort_by_key(|it| (it.slip.fits_much(), !it.slip.is_misreading()));
        self.guesses
    }

    /// Each error's expression with the two around it, and each suspect with the one around it.
    fn nodes_near_errors(&self) -> Vec<usize> {
        let errors = self.errors.iter().map(|it| (it.site, 3));
        let mut found = Vec::new();
        for (site, count) in errors.chain(self.suspects.iter().map(|it| (it.site, 2))) {
            let owner = self.node_around(site);
            for node in std::iter::successors(owner, |it| self.tree[*it].parent).take(count) {
                let is_made_up =
                    self.item.lowered.body.expansion_at(self.tree[node].expr.site).is_some();
                if !is_made_up && !found.contains(&node) {
                    found.push(node);
                }
            }
        }
        found
    }

    /// The expression at a site, or the smallest whose text holds it.
    pub fn node_around(&self, site: Site) -> Option<usize> {
        let (all, range) = (self.tree.all(), self.range(site));
        let exact = all.iter().position(|it| it.expr.site == site);
        exact.or_else(|| all.iter().rposition(|it| self.range(it.expr.site).contains_range(range)))
    }

    fn about(&mut self, node: usize) {
        let (nodes, expr) = (self.nodes, self.tree[node].expr);
        match &nodes[expr] {
            Expr::Apply { function, arguments, form: CallForm::Juxtaposed } => {
                self.call(node, *function, arguments)
            }
            Expr::Apply { function, arguments, form: CallForm::Infix } => {
                if let [left, right] = &arguments[..] {
                    self.operation(node, function.site, left.value, right.value);
                }
            }
            Expr::Construct(name, Some(pair)) if name.last.name == "::" => {
                if let Expr::Tuple(parts) = &nodes[*pair]
                    && let [left, right] = parts[..]
                {
                    self.operation(node, name.last.site, left, right);
                }
            }
            Expr::List(elements) | Expr::Array(elements) => self.commas(expr, elements),
            Expr::Value(_) => {
                self.missing_rec(node);
                self.missing_unit(node, expr, 0);
            }
            _ => {}
        }
        self.value(node);
    }

    pub fn add(&mut self, guess: Guess) {
        if self.guesses.iter().all(|it| it.edits != guess.edits) {
            self.guesses.push(guess);
        }
    }

    pub fn has_error(&self, expr: ExprId) -> bool {
        self.errors.iter().any(|it| it.site == expr.site)
    }

    /// The conflict that was reported at an expression.
    pub fn reported_mismatch(&self, expr: ExprId) -> Option<&'a Mismatch> {
        self.errors.iter().find_map(|it| match &it.kind {
            ProblemKind::Mismatch(mismatch) if it.site == expr.site => Some(mismatch),
            _ => None,
        })
    }

    /// That, or the conflict between it and what the rest of the item wants of it.
    pub fn mismatch(&self, expr: ExprId) -> Option<&'a Mismatch> {
        let suspect = self.suspects.iter().find(|it| it.site == expr.site);
        self.reported_mismatch(expr).or(suspect.and_then(|it| it.mismatch.as_ref()))
    }

    pub fn range(&self, site: Site) -> TextRange {
        self.item.lowered.map.range(site)
    }

    /// With the parentheses around it.
    pub fn whole(&self, expr: ExprId) -> TextRange {
        let mut range = self.range(expr.site);
        while let Some(before) = self.text[..range.start().into()].trim_end().strip_suffix('(')
            && let Some(after) = self.text[range.end().into()..].trim_start().strip_prefix(')')
        {
            range =
                TextRange::new(TextSize::of(before), TextSize::of(self.text) - TextSize::of(after));
        }
        range
    }

    pub fn is_parenthesised(&self, expr: ExprId) -> bool {
        let start = match &self.nodes[expr] {
            // The range of a tuple has its parentheses.
            Expr::Tuple(parts) => self.whole(parts[0]).start(),
            _ => self.range(expr.site).start(),
        };
        self.whole(expr).start() < start
    }

    /// Some code between backticks, or `otherwise` if it is too long for a sentence.
    pub fn quote(&self, range: TextRange, otherwise: &str) -> String {
        let code = &self.text[range];
        if code.len() > MAX_QUOTE || code.contains(['\n', '`']) {
            return otherwise.to_owned();
        }
        format!("`{code}`")
    }

    /// Its text, in parentheses unless it can be an argument as it is.
    pub fn as_argument(&self, expr: ExprId) -> String {
        let text = &self.text[self.whole(expr)];
        let is_atom = match &self.nodes[expr] {
            Expr::Constant(_) if !text.starts_with('-') => true,
            Expr::Value(_)
            | Expr::List(_)
            | Expr::Array(_)
            | Expr::Record { .. }
            | Expr::Field(..)
            | Expr::Construct(_, None) => true,
            _ => self.is_parenthesised(expr),
        };
        if is_atom { text.to_owned() } else { format!("({text})") }
    }
}
