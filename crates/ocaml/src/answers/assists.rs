//! OCaml's code actions, one to a file. Where one cannot know what code to write, it leaves a hole.

mod construct;
mod declarations;
mod destruct;
mod effects;
mod extract;
mod forms;
mod inline;
mod interface;
mod layout;
mod members;
mod precedence;
mod qualify;
mod rehearsal;
mod scopes;

use base::{Assist, AssistKind, Change, Db, File, TextEdit, TextRange, TextSize};
use hir::{Order, Placed, body::Site, file_items};
use infer::Ty;
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{
    inference::Details,
    queries::{Resolver, details},
    types::Reading,
};
use project::Preprocessor;

use super::{ancestors, item_view::ItemView, names::in_word};

pub fn assists(db: &dyn Db, file: File, range: TextRange, is_asked: bool) -> Vec<Assist<'_>> {
    // What is checked of such a file is not its text.
    if let Preprocessor::Text(_) = project::context(db, file).preprocessor {
        return Vec::new();
    }
    let mut all = Vec::from_iter(members::of_file(db, file, range, is_asked));
    if let Some(cursor) = Cursor::new(db, file, range, is_asked) {
        all.extend(qualify::unbound_name(&cursor).unwrap_or_default());
        all.extend(construct::fill_hole(&cursor).unwrap_or_default());
        all.extend(construct::missing_fields(&cursor));
        all.extend(members::of_structure(&cursor));
        all.extend(destruct::destruct(&cursor));
        all.extend(extract::variable(&cursor));
        all.extend(extract::function(&cursor));
        all.extend(inline::inline(&cursor));
    }
    all.extend(interface::assists(db, file, range, is_asked));
    all
}

/// A place in an item.
#[derive(Clone)]
struct Cursor<'db> {
    db: &'db dyn Db,
    file: File,
    text: &'db str,
    /// Without the white space at its ends.
    range: TextRange,
    is_asked: bool,
    /// The nodes that cover it, from the inside out. The last is the file.
    around: Vec<Node<'db>>,
    order: Order,
    placed: &'db Placed<'db>,
    details: &'db Details,
}

impl<'db> Cursor<'db> {
    fn new(db: &'db dyn Db, file: File, range: TextRange, is_asked: bool) -> Option<Self> {
        let text = file.text(db);
        let selected = text.get(std::ops::Range::<usize>::from(range))?;
        let start = range.end() - TextSize::of(selected.trim_start());
        let range = TextRange::at(start, TextSize::of(selected.trim()));
        // A cursor after a token is on it, unless a word starts there.
        let (before, after) = text.split_at(start.into());
        let is_after = range.is_empty()
            && !after.starts_with(in_word)
            && (before.ends_with(in_word) || after.chars().next().is_none_or(char::is_whitespace));
        let on =
            if is_after { TextSize::of(before.trim_end()).checked_sub(1.into())? } else { start };
        let mut around = ancestors(db, file, on);
        around.retain(|it| range.is_empty() || it.range().contains_range(range));
        let items = (0..).zip(&file_items(db, file).placed);
        let covering = items.filter(|(_, it)| it.range.contains(on));
        let (order, placed) = covering.min_by_key(|(_, it)| it.range.len())?;
        let details = details(db, placed.item).filter(|_| !around.is_empty())?;
        Some(Cursor { db, file, text, range, is_asked, around, order, placed, details })
    }

    fn written(&self, node: Node) -> &'db str {
        &self.text[node.range()]
    }

    /// Each site of the item that has any text.
    fn sites(&self) -> impl Iterator<Item = (Site, TextRange)> + use<'db> {
        let placed = self.placed;
        let all = (0..placed.lowered.body.sites).map(|it| (Site(it), placed.range_of(Site(it))));
        all.filter(|it| !it.1.is_empty())
    }

    /// The site and the type of an expression or a pattern.
    fn typed(&self, node: Node) -> Option<(Site, Ty)> {
        let ranges = [node.range(), precedence::without_parentheses(node).range()];
        let mut sites = self.sites().filter(|it| ranges.contains(&it.1));
        sites.find_map(|(site, _)| Some((site, self.details.facts.ty(site)?)))
    }

    fn view(&self) -> Option<ItemView<'db>> {
        ItemView::new(self.db, self.placed, self.order)
    }

    /// What names mean at the start of the item.
    fn resolver(&self) -> Resolver<'db> {
        Resolver::of(self.db, self.placed.item, Reading::Likely)
    }

    /// `node` and those around it.
    fn outwards(&self, node: Node) -> Vec<Node<'db>> {
        let all = ancestors(self.db, self.file, node.range().start()).into_iter();
        all.skip_while(|it| (it.kind(), it.range()) != (node.kind(), node.range())).collect()
    }

    fn assist(
        &self,
        kind: AssistKind,
        title: impl Into<String>,
        edits: Vec<TextEdit>,
    ) -> Assist<'db> {
        Assist::edit(kind, title, self.file, edits)
    }

    fn change(&self, edits: Vec<TextEdit>) -> Change {
        Change::Edit(self.file, edits)
    }
}

fn is_expression(node: Node) -> bool {
    (K::HoleExpr as u16..=K::AttributedExpr as u16).contains(&(node.kind() as u16))
}

/// `a`, `a` and `b`, or `3 things`, for a title.
fn listed(names: &[impl AsRef<str>], plural: &str) -> String {
    match names {
        [only] => format!("`{}`", only.as_ref()),
        [one, other] => format!("`{}` and `{}`", one.as_ref(), other.as_ref()),
        _ => format!("{} {plural}", names.len()),
    }
}
