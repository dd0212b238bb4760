//! How a type is set out as text, in any language: parentheses, line breaks and elision.
//!
//! A language walks its type, spends a [`Budget`] on each node, names variables with a [`Namer`],
//! and builds a [`Layout`]. Strings are printed as given, so they carry their own spaces, apart
//! from the one space at each place where a line may break.

use std::{borrow::Cow, hash::Hash};

use pretty::RcDoc;
use rustc_hash::{FxHashMap, FxHashSet};

/// How tightly a form holds together: higher binds tighter. Each language numbers its own.
pub type Precedence = u8;

/// The precedence of what never needs parentheses.
pub const ATOM: Precedence = Precedence::MAX;

const ELLIPSIS: &str = "…";
const INDENT: isize = 2;

type Text = Cow<'static, str>;

/// Which operand of an infix form may be of the same precedence without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assoc {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug)]
pub struct Layout {
    precedence: Precedence,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    Text(Text),
    Elided,
    Concat(Vec<Layout>),
    /// All on one line, or one to a line. A separator is cut in two by the break.
    Lines {
        parts: Vec<Layout>,
        before: &'static str,
        after: &'static str,
        indent: Indent,
    },
}

#[derive(Clone, Copy, Debug)]
enum Indent {
    /// Later lines start in the column where the first part does.
    Aligned,
    /// Later lines are one step in from the enclosing form's.
    Hanging,
}

impl Layout {
    pub fn atom(text: impl Into<Text>) -> Self {
        Layout { precedence: ATOM, form: Form::Text(text.into()) }
    }

    /// `…`, for what a [`Budget`] could not pay for. Several in a row print as one.
    pub fn elided() -> Self {
        Layout { precedence: ATOM, form: Form::Elided }
    }

    /// Parts side by side, with no space, break or parentheses added.
    pub fn concat(precedence: Precedence, parts: impl IntoIterator<Item = Layout>) -> Self {
        Layout { precedence, form: Form::Concat(parts.into_iter().collect()) }
    }

    /// `a -> b -> c`, from the operator `" ->"`. Lines break after the operator.
    pub fn infix(
        precedence: Precedence,
        assoc: Assoc,
        operator: &'static str,
        operands: impl IntoIterator<Item = Layout>,
    ) -> Self {
        let operands: Vec<_> = operands.into_iter().collect();
        let loose = match assoc {
            Assoc::Left => Some(0),
            Assoc::Right => operands.len().checked_sub(1),
            Assoc::None => None,
        };
        let operands = operands.into_iter().enumerate().map(|(index, operand)| {
            operand.at_least(precedence.saturating_add(u8::from(Some(index) != loose)))
        });
        Layout::lines(precedence, operands, operator, "", Indent::Aligned)
    }

    /// `x:int`, from the prefix `"x:"`.
    pub fn prefix(precedence: Precedence, prefix: impl Into<Text>, operand: Layout) -> Self {
        Layout::concat(precedence, [Layout::atom(prefix), operand.at_least(precedence)])
    }

    /// `int list`, from the suffix `" list"`.
    pub fn postfix(precedence: Precedence, operand: Layout, suffix: impl Into<Text>) -> Self {
        Layout::concat(precedence, [operand.at_least(precedence), Layout::atom(suffix)])
    }

    /// `name : body`, from the heading `"name :"`. A long body moves to an indented line.
    pub fn headed(precedence: Precedence, heading: impl Into<Text>, body: Layout) -> Self {
        Layout::lines(precedence, [Layout::atom(heading), body], "", "", Indent::Hanging)
    }

    /// `(a, b)`, from `"("`, `","` and `")"`. A separator that starts with a space, as `" |"` does,
    /// goes to the start of the next line when the list is broken.
    pub fn list(
        open: impl Into<Text>,
        separator: &'static str,
        items: impl IntoIterator<Item = Layout>,
        close: impl Into<Text>,
    ) -> Self {
        let (before, after) = separator.strip_prefix(' ').map_or((separator, ""), |it| ("", it));
        let items = Layout::lines(ATOM, items, before, after, Indent::Aligned);
        Layout::concat(ATOM, [Layout::atom(open), items, Layout::atom(close)])
    }

    fn lines(
        precedence: Precedence,
        parts: impl IntoIterator<Item = Layout>,
        before: &'static str,
        after: &'static str,
        indent: Indent,
    ) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        parts.dedup_by(|a, b| matches!((&a.form, &b.form), (Form::Elided, Form::Elided)));
        Layout { precedence, form: Form::Lines { parts, before, after, indent } }
    }

    /// This, in parentheses if it binds less tightly than `precedence`.
    pub fn at_least(self, precedence: Precedence) -> Self {
        if self.precedence >= precedence {
            return self;
        }
        Layout::concat(ATOM, [Layout::atom("("), self, Layout::atom(")")])
    }

    pub fn one_line(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    /// Broken into lines of at most `width` columns, as far as its atoms allow.
    pub fn wrapped(&self, width: usize) -> String {
        let line = self.one_line();
        if line.chars().count() <= width { line } else { self.doc().pretty(width).to_string() }
    }

    fn write(&self, out: &mut String) {
        match &self.form {
            Form::Text(text) => out.push_str(text),
            Form::Elided => out.push_str(ELLIPSIS),
            Form::Concat(parts) => parts.iter().for_each(|part| part.write(out)),
            Form::Lines { parts, before, after, .. } => {
                for (index, part) in parts.iter().enumerate() {
                    if index > 0 {
                        out.extend([before, " ", after, space_after(after)]);
                    }
                    part.write(out);
                }
            }
        }
    }

    fn doc(&self) -> RcDoc<'static> {
        match &self.form {
            Form::Text(text) => RcDoc::text(text.clone()),
            Form::Elided => RcDoc::text(ELLIPSIS),
            Form::Concat(parts) => RcDoc::concat(parts.iter().map(Layout::doc)),
            Form::Lines { parts, before, after, indent } => {
                let leader = format!("{after}{}", space_after(after));
                let outdent = leader.len() as isize;
                let separator =
                    RcDoc::text(*before).append(RcDoc::line().append(leader).nest(-outdent));
                let doc = RcDoc::intersperse(parts.iter().map(Layout::doc), separator).group();
                match indent {
                    Indent::Aligned => aligned(doc),
                    Indent::Hanging => doc.nest(INDENT),
                }
            }
        }
    }
}

fn space_after(leader: &str) -> &'static str {
    if leader.is_empty() { "" } else { " " }
}

fn aligned(doc: RcDoc<'static>) -> RcDoc<'static> {
    RcDoc::column(move |column| {
        let doc = doc.clone();
        RcDoc::nesting(move |nesting| doc.clone().nest(column as isize - nesting as isize))
    })
}

/// How many more nodes of a type may be printed. A small graph can stand for a huge tree.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    left: usize,
    overdrawn: bool,
}

impl Budget {
    pub const fn new(nodes: usize) -> Self {
        Budget { left: nodes, overdrawn: false }
    }

    /// Pays for one node. If it cannot, print [`Layout::elided`] in the node's place.
    pub fn spend(&mut self) -> bool {
        self.overdrawn |= self.left == 0;
        self.left = self.left.saturating_sub(1);
        !self.overdrawn
    }

    /// Whether anything was left out.
    pub fn is_overdrawn(self) -> bool {
        self.overdrawn
    }
}

/// Names variables `a`, `b`, … `z`, `a1`, … in the order in which they are asked for.
#[derive(Clone, Debug)]
pub struct Namer<Var> {
    alphabet: &'static str,
    names: FxHashMap<Var, String>,
    reserved: FxHashSet<String>,
    next: usize,
}

impl<Var: Eq + Hash> Default for Namer<Var> {
    fn default() -> Self {
        Namer::with_alphabet("abcdefghijklmnopqrstuvwxyz")
    }
}

impl<Var: Eq + Hash> Namer<Var> {
    /// `alphabet` is ASCII and not empty.
    pub fn with_alphabet(alphabet: &'static str) -> Self {
        Namer { alphabet, names: FxHashMap::default(), reserved: FxHashSet::default(), next: 0 }
    }

    /// Keeps a name from being made up, because it means something else here.
    pub fn reserve(&mut self, name: impl Into<String>) {
        self.reserved.insert(name.into());
    }

    /// Gives `var` the name that the user wrote for it, unless it has one already.
    pub fn assign(&mut self, var: Var, name: &str) {
        self.reserve(name);
        self.names.entry(var).or_insert_with(|| name.to_owned());
    }

    pub fn get(&self, var: &Var) -> Option<&str> {
        self.names.get(var).map(String::as_str)
    }

    pub fn name(&mut self, var: Var) -> &str {
        self.names.entry(var).or_insert_with(|| {
            loop {
                let (round, index) =
                    (self.next / self.alphabet.len(), self.next % self.alphabet.len());
                self.next += 1;
                let letter = &self.alphabet[index..=index];
                let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
                if !self.reserved.contains(&name) {
                    break name;
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn atoms<const N: usize>(texts: [&'static str; N]) -> [Layout; N] {
        texts.map(Layout::atom)
    }

    fn arrow(operands: impl IntoIterator<Item = Layout>) -> Layout {
        Layout::infix(1, Assoc::Right, " ->", operands)
    }

    #[test]
    fn parentheses_follow_precedence() {
        let inner = || arrow(atoms(["a", "b"]));
        let list = Layout::postfix(3, inner(), " list");
        assert_eq!(
            arrow([inner(), list, inner()]).one_line(),
            "(a -> b) -> (a -> b) list -> a -> b"
        );
    }

    #[test]
    fn long_types_wrap() {
        let pair = Layout::postfix(3, Layout::list("(", ",", atoms(["'a", "'b"]), ")"), " t");
        let product = Layout::infix(2, Assoc::None, " *", atoms(["int", "int"]));
        let row = Layout::list("[> ", " |", atoms(["`Apple of int", "`Pear of int"]), " ]");
        let ty = arrow([pair, Layout::prefix(2, "x:", product), row]);
        let item = Layout::headed(0, "val f :", Layout::postfix(0, ty, " as 'c"));
        let line = "val f : ('a, 'b) t -> x:int * int -> [> `Apple of int | `Pear of int ] as 'c";
        assert_eq!(item.wrapped(80), line);
        let lines = "\
val f :
  ('a, 'b) t ->
  x:int * int ->
  [> `Apple of int
   | `Pear of int ] as 'c";
        assert_eq!(item.wrapped(30), lines);
    }

    #[test]
    fn what_is_past_the_budget_is_one_ellipsis() {
        let mut budget = Budget::new(2);
        let items = atoms(["a", "b", "c", "d"]);
        let items = items.map(|it| if budget.spend() { it } else { Layout::elided() });
        assert_eq!(Layout::list("(", ",", items, ")").one_line(), "(a, b, …)");
        assert!(budget.is_overdrawn());
    }

    #[test]
    fn names_are_stable_and_avoid_reserved_ones() {
        let mut namer = Namer::with_alphabet("abc");
        namer.assign(9, "b");
        let names = [1, 2, 9, 1, 3].map(|var| namer.name(var).to_owned());
        assert_eq!(names, ["a", "c", "b", "a", "a1"]);
    }
}
