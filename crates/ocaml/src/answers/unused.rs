//! The warnings about what nothing in a file uses.

use std::sync::Arc;

use base::{Code, Db, Diagnostic, File, Severity, TextRange};
use hir::{
    Order, Placed,
    body::{Expr, ItemKind, ModuleExpr},
    file_items, item_tree,
};
use ocaml_syntax::SyntaxKind as K;
use ocaml_ty::{
    inference::{
        Number, Usage,
        warnings::{Declared, DeclaredKind},
    },
    queries::unused::{Lack, Unused},
};
use project::Preprocessor;
use rustc_hash::FxHashSet;

use super::{
    ancestors, locate,
    names::in_word,
    warnings::Switchboard,
    wording::{UNUSED_OPEN, UNUSED_REC},
};

/// `usages` are those of the items, in order.
pub fn diagnostics(
    db: &dyn Db,
    file: File,
    unused: &[Unused],
    usages: &[Arc<Usage>],
    switchboard: &Switchboard<'_>,
) -> Vec<Diagnostic> {
    if unused.is_empty() {
        return Vec::new();
    }
    let (placed, doubts) = (&file_items(db, file).placed, Doubts::new(db, file, usages));
    let warning =
        |code, range, message: String| Diagnostic::new(Severity::Warning, code, range, message);
    let diagnostic = |unused: &Unused| match *unused {
        Unused::Declaration(declared, _) if doubts.may_use(db, declared) => None,
        Unused::Declaration(declared, lack) => {
            let range = locate(db, declared.origin)?.0.range;
            let diagnostic = warning(Code::UnusedDeclaration, range, message(declared, lack));
            switchboard.numbered(diagnostic, declared.kind.number())
        }
        Unused::Open(order) => {
            let placed = &placed[order as usize];
            let ItemKind::Open(module) = placed.lowered.body.item.kind else { return None };
            let (range, number) = open_at(db, file, placed.range_of(module.site));
            switchboard.numbered(warning(Code::UnusedOpen, range, UNUSED_OPEN.into()), number)
        }
        Unused::Rec(order) => {
            let range = rec_before(db, file, placed[order as usize].range);
            switchboard
                .numbered(warning(Code::UnusedRec, range, UNUSED_REC.into()), Number::UnusedRecFlag)
        }
    };
    unused.iter().filter_map(diagnostic).collect()
}

/// The `open M` whose module is at `module`, and the warning that it is unused.
pub fn open_at(db: &dyn Db, file: File, module: TextRange) -> (TextRange, Number) {
    let owner = ancestors(db, file, module.start()).into_iter().find(|it| it.kind() != K::Path);
    let keyword = owner.and_then(|it| it.leaf(K::OpenKw));
    let has_bang = owner.is_some_and(|it| it.leaf(K::Bang).is_some());
    let range = keyword.map_or(module, |it| it.range().cover(module));
    (range, if has_bang { Number::UnusedOpenBang } else { Number::UnusedOpen })
}

/// The `rec` before the first binding of a group.
pub fn rec_before(db: &dyn Db, file: File, binding: TextRange) -> TextRange {
    let keyword = ancestors(db, file, binding.start()).into_iter().find_map(|it| it.leaf(K::RecKw));
    keyword.map_or(binding, |it| it.range())
}

fn message(Declared { name, kind, .. }: Declared, lack: Lack) -> String {
    let noun = match kind {
        DeclaredKind::Value => "value",
        DeclaredKind::Type => "type",
        DeclaredKind::Module => "module",
        DeclaredKind::Constructor { .. } | DeclaredKind::Extension { .. } => "constructor",
        DeclaredKind::Field { .. } => "field",
    };
    let predicate = match lack {
        Lack::Any => "is not used",
        Lack::Building => "is never used to build a value",
        Lack::Reading => "is never read",
        Lack::Assignment => "is mutable, but never assigned",
    };
    format!("the {noun} `{name}` {predicate}")
}

/// What the items that we could not check in full may use.
struct Doubts<'db> {
    file: File,
    /// Their texts, and the words in those.
    texts: Vec<&'db str>,
    words: FxHashSet<&'db str>,
    /// The last that passes on a whole module, whose members it then need not name.
    passes_module: Option<Order>,
    /// The last that a preprocessor adds code to.
    generates: Option<Order>,
}

impl<'db> Doubts<'db> {
    fn new(db: &'db dyn Db, file: File, usages: &[Arc<Usage>]) -> Self {
        let (text, tree) = (file.text(db), item_tree(db, file));
        let has_ppx = project::context(db, file).preprocessor != Preprocessor::None;
        let mut doubts = Doubts {
            file,
            texts: Vec::new(),
            words: FxHashSet::default(),
            passes_module: None,
            generates: None,
        };
        for ((order, placed), usage) in (0..).zip(&file_items(db, file).placed).zip(usages) {
            let generates = usage.has_extension
                || tree.at(order).header.extends.is_some()
                || has_ppx && placed.lowered.nested.is_empty() && text[placed.range].contains("[@");
            if generates {
                doubts.generates = Some(order);
            }
            if generates || usage.is_in_doubt {
                doubts.texts.push(&text[placed.range]);
                if passes_module(placed) {
                    doubts.passes_module = Some(order);
                }
            }
        }
        let unparsed =
            hir::parse(db, file).root::<K>().children().filter(|it| it.kind() == K::Error);
        doubts.texts.extend(unparsed.map(|it| &text[it.range()]));
        doubts.words = doubts.texts.iter().flat_map(|it| it.split(|it| !in_word(it))).collect();
        doubts
    }

    fn may_use(&self, db: &dyn Db, Declared { origin, name, kind }: Declared) -> bool {
        let order = item_tree(db, self.file).order(origin.item);
        let is_named = match name.chars().all(in_word) {
            true => self.words.contains(name.as_str()),
            false => self.texts.iter().any(|it| it.contains(name.as_str())),
        };
        let is_nested = origin.item.scope().owner().is_some()
            || kind == DeclaredKind::Value && origin.ordinal > 0;
        is_named
            || is_nested && order <= self.passes_module
            || matches!(kind, DeclaredKind::Value | DeclaredKind::Module) && order <= self.generates
    }
}

fn passes_module(placed: &Placed<'_>) -> bool {
    let nodes = &placed.lowered.body.nodes;
    nodes.modules.iter().any(|it| matches!(it, ModuleExpr::Apply(..) | ModuleExpr::Constraint(..)))
        || nodes.exprs.iter().any(|it| matches!(it, Expr::Pack(_)))
        || matches!(placed.lowered.body.item.kind, ItemKind::Extension(..))
}
