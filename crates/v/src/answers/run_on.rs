//! A statement that lacks its `;`, and so takes the next line for its argument.
//!
//! ```text
//! do {
//!     name <- readLn ()
//!     writeLn name
//! }
//! ```
//!
//! That is valid syntax, and may even be meant. But if it has a type error, the layout is believed, and
//! one syntax error stands for all that follows from it.

use base::{Code, Db, Diagnostic, File, TextRange, TextSize};
use syntax::{Element, Kind as _};

use crate::syntax::{Kind, Node, indentation, parse};

/// The error to show in the place of an item's type errors, if the first is in such a statement.
pub fn missing_semicolon(db: &dyn Db, file: File, error: TextRange) -> Option<Diagnostic> {
    let (text, root) = (file.text(db), parse(db, file).root::<Kind>());
    let around: Vec<Node> = root.descent(error.start()).collect();
    let mut statements =
        around.windows(2).filter(|it| matches!(it[0].kind(), Kind::Do | Kind::Update));
    let end = statements.find_map(|it| end_of_first_statement(text, it[1]))?;
    let last = root.token_at(end - TextSize::new(1))?;
    let message = "expected `;`: this statement runs on into the next line";
    Some(Diagnostic::error(Code::Syntax, last.range(), message))
}

/// Where the code ends before the first line of `statement` that looks like a new one.
fn end_of_first_statement(text: &str, statement: Node) -> Option<TextSize> {
    let own = indentation(text, statement.range().start())?;
    let mut pending = vec![statement];
    let mut ends = Vec::new();
    while let Some(node) = pending.pop() {
        pending.extend(node.children());
        if !matches!(node.kind(), Kind::Apply | Kind::Chain | Kind::Bind | Kind::Assignment)
            && !node.kind().is_declaration()
        {
            continue;
        }
        let mut end = None;
        for element in node.elements() {
            let range = match element {
                Element::Token(leaf) if leaf.kind().is_trivia() => continue,
                Element::Token(leaf) => leaf.range(),
                Element::Node(part) => {
                    let is_flush = indentation(text, part.range().start()) == Some(own);
                    ends.extend(end.filter(|_| is_flush && part.kind() != Kind::Operator));
                    part.range()
                }
            };
            end = Some(range.end());
        }
    }
    ends.into_iter().min()
}
