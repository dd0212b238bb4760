//! Types, as V prints them.

use infer::{
    Frozen, Shape,
    layout::{ATOM, Assoc, Budget, Layout, Namer, Precedence},
};
use rustc_hash::FxHashSet;

use crate::{
    Name,
    inference::Inference,
    items::hir::Body,
    syntax::is_symbol,
    types::{Head, Scheme},
};

const ARROW: Precedence = 1;

/// How many nodes of a type each kind of answer prints.
pub const IN_MESSAGE: usize = 60;
pub const IN_EDITOR: usize = 500;
pub const IN_FULL: usize = 10_000;

pub struct Printer<'a> {
    scheme: &'a Scheme,
    namer: Namer<Frozen>,
    limit: usize,
    budget: Budget,
    is_writable: bool,
    /// The variables whose traits are not to be printed again, if any are left out.
    stated: Option<FxHashSet<Frozen>>,
}

impl<'a> Printer<'a> {
    pub fn new(scheme: &'a Scheme, limit: usize) -> Self {
        Printer {
            scheme,
            namer: Namer::default(),
            limit,
            budget: Budget::new(limit),
            is_writable: true,
            stated: None,
        }
    }

    /// For the types at an item's sites. A variable has one name in every answer about the item,
    /// and those of its signature come first.
    pub fn for_item(body: &Body, inference: &'a Inference) -> Self {
        let mut printer = Printer::new(&inference.types, IN_EDITOR);
        let roots = inference.types.roots();
        let mut pending: Vec<_> =
            body.declared.iter().map(|(_, site)| roots[site.index()]).collect();
        pending.extend(inference.result.as_ref().and(roots.last()));
        pending.extend(inference.binders.iter().map(|site| roots[site.index()]));
        pending.extend(roots);
        pending.reverse();
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let shape = inference.types.shape(node);
            if let Shape::Var | Shape::App(Head::Bounded(_), _) = shape {
                printer.namer.name(node);
            }
            if let Shape::App(_, args) = shape {
                pending.extend(args.iter().rev());
            }
        }
        printer
    }

    /// Prints a variable's traits only the first time that it occurs, in any type.
    pub fn stating_traits_once(self) -> Self {
        Printer { stated: Some(FxHashSet::default()), ..self }
    }

    /// Names the variable at one of the scheme's roots.
    pub fn name(&mut self, root: usize, name: &str) {
        self.namer.assign(self.scheme.roots()[root], name);
    }

    /// The type at one of the scheme's roots.
    pub fn root(&mut self, index: usize) -> Layout {
        (self.budget, self.is_writable) = (Budget::new(self.limit), true);
        self.layout(self.scheme.roots()[index])
    }

    /// Each parameter of the type at a root, then its result.
    pub fn curried(&mut self, index: usize) -> Vec<String> {
        let (mut node, mut parts) = (self.scheme.roots()[index], Vec::new());
        while let Shape::App(Head::Function, &[parameter, result]) = self.scheme.shape(node)
            && self.budget.spend()
        {
            parts.push(self.layout(parameter).at_least(ARROW + 1).one_line());
            node = result;
        }
        parts.push(self.layout(node).one_line());
        parts
    }

    pub fn is_error(&self, root: usize) -> bool {
        matches!(self.scheme.shape(self.scheme.roots()[root]), Shape::App(Head::Error(_), _))
    }

    /// Whether an annotation could say the type that was printed last.
    pub fn is_writable(&self) -> bool {
        self.is_writable && !self.budget.is_overdrawn()
    }

    fn layout(&mut self, node: Frozen) -> Layout {
        if !self.budget.spend() {
            return Layout::elided();
        }
        let Shape::App(head, args) = self.scheme.shape(node) else { return self.variable(node) };
        self.is_writable &= !matches!(head, Head::Error(_) | Head::Unit | Head::Io);
        match head {
            Head::Error(_) => Layout::atom("?"),
            Head::Int => Layout::atom("Int"),
            Head::Bool => Layout::atom("Bool"),
            Head::Char => Layout::atom("Char"),
            Head::Unit => Layout::atom("()"),
            Head::List if matches!(self.scheme.shape(args[0]), Shape::App(Head::Char, _)) => {
                Layout::atom("String")
            }
            Head::List => Layout::list("[", ",", self.each(args, Self::layout), "]"),
            Head::Tuple => Layout::list("(", ",", self.each(args, Self::layout), ")"),
            Head::Record => Layout::list("{", ",", self.each(args, Self::layout), "}"),
            Head::Field(label) => {
                Layout::concat(ATOM, [Layout::atom(format!("{label}: ")), self.layout(args[0])])
            }
            Head::Io => Layout::prefix(ATOM, "IO ", self.layout(args[0])),
            Head::Function => self.function(args),
            Head::Accessor => {
                let arrow = Layout::infix(ARROW, Assoc::None, " ->", self.each(args, Self::layout));
                Layout::list("#(", ",", [arrow], ")")
            }
            Head::Bounded(traits) => {
                let name = self.variable(node);
                if self.stated.as_mut().is_some_and(|stated| !stated.insert(node)) {
                    return name;
                }
                let mut all: Vec<_> = traits.iter().map(|it| Layout::atom(it.name())).collect();
                all.extend(self.each(args, Self::label_trait));
                Layout::concat(ATOM, [name, Layout::list(" (", ",", all, ")")])
            }
        }
    }

    fn variable(&mut self, node: Frozen) -> Layout {
        self.is_writable = false;
        Layout::atom(self.namer.name(node).to_owned())
    }

    /// Stops at the first node that the budget cannot pay for.
    fn each(&mut self, nodes: &[Frozen], print: fn(&mut Self, Frozen) -> Layout) -> Vec<Layout> {
        let mut printed = Vec::new();
        for &node in nodes {
            let is_last = self.budget.is_overdrawn();
            printed.push(if is_last { Layout::elided() } else { print(self, node) });
            if is_last {
                break;
            }
        }
        printed
    }

    /// A run of arrows is one form, so that its lines break together.
    fn function(&mut self, mut args: &'a [Frozen]) -> Layout {
        let mut operands = vec![self.layout(args[0])];
        while let Shape::App(Head::Function, rest) = self.scheme.shape(args[1])
            && self.budget.spend()
        {
            operands.push(self.layout(rest[0]));
            args = rest;
        }
        operands.push(self.layout(args[1]));
        Layout::infix(ARROW, Assoc::Right, " ->", operands)
    }

    fn label_trait(&mut self, field: Frozen) -> Layout {
        let Shape::App(Head::Field(label), &[ty]) = self.scheme.shape(field) else {
            return self.layout(field);
        };
        Layout::concat(ATOM, [self.layout(ty), Layout::atom(format!(" at label \"{label}\""))])
    }
}

/// The first type of a scheme, on its own.
pub fn scheme(scheme: &Scheme, limit: usize) -> Layout {
    Printer::new(scheme, limit).root(0)
}

/// `name : type`, with an operator in parentheses.
pub fn binding(name: Name, ty: Layout) -> Layout {
    let heading =
        if name.starts_with(is_symbol) { format!("({name}) :") } else { format!("{name} :") };
    Layout::headed(ATOM, heading, ty)
}
