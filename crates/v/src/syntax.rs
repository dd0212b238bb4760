//! Text to a lossless tree.

mod grammar;
mod kind;
mod lexer;
pub mod literals;

use base::{Code, Db, Diagnostic, File, Parse, TextSize};
use syntax::{
    Parser, SyntaxError,
    reparse::{Edit, Reusable},
};

pub use self::{
    kind::Kind,
    lexer::{KEYWORDS, is_symbol, is_word},
};

pub type Node<'a> = syntax::Node<'a, Kind>;

const MISSING_SEMICOLON: &str = "expected `;` to end the declaration";
const TAB_WIDTH: usize = 4;

pub fn diagnostic(error: &SyntaxError) -> Diagnostic {
    if error.message == grammar::TOO_MANY_UNFINISHED {
        return Diagnostic::error(Code::Limit, error.range, &error.message);
    }
    error.into()
}

/// The column of `offset`, if only white space is before it on its line.
pub fn indentation(text: &str, offset: TextSize) -> Option<usize> {
    let before = &text[..offset.into()];
    let earlier = before.trim_end_matches([' ', '\t']);
    let width = |it| if it == b'\t' { TAB_WIDTH } else { 1 };
    let starts_line = earlier.is_empty() || earlier.ends_with(['\n', '\r']);
    starts_line.then(|| before[earlier.len()..].bytes().map(width).sum())
}

pub fn parse(db: &dyn Db, file: File) -> &Parse {
    file.reparsed(db).as_ref().unwrap_or_else(|| parsed(db, file))
}

#[salsa::tracked]
fn parsed(db: &dyn Db, file: File) -> Parse {
    parse_text(file.text(db), Reusable::default())
}

/// Parses only the declarations that an edit touched, and steps over the others.
pub fn reparse(old: &Parse, old_text: &str, text: &str) -> Parse {
    let edit = Edit::new(old, old_text, text);
    edit.share(parse_text(text, edit.reusable(|kind: Kind| kind == Kind::TopLevel)))
}

fn parse_text(text: &str, mut reusable: Reusable) -> Parse {
    let tokens = lexer::lex(text);
    for unclosed in tokens.iter().filter(|token| token.kind == Kind::UnclosedString) {
        reusable.damage(unclosed.range);
    }
    let mut parser = Parser::with_state(text, tokens, Default::default()).reusing(reusable);
    grammar::file(&mut parser);
    keep_first_errors(parser.finish(Kind::File))
}

/// What follows an error in the same item is most often its echo.
fn keep_first_errors(mut parse: Parse) -> Parse {
    let mut errors = std::mem::take(&mut parse.errors).into_iter().peekable();
    let mut first = Vec::new();
    for item in parse.root::<Kind>().children() {
        let mut next = || errors.next_if(|error| error.range.start() < item.range().end());
        first.extend(next());
        while next().is_some() {}
    }
    Parse { errors: first, ..parse }
}

/// The errors of a file as a library. V lets that leave out its last `;`, though not a program.
pub fn library_errors(parse: &Parse) -> impl Iterator<Item = &SyntaxError> {
    let end = parse.root::<Kind>().children().last().map(|item| item.range().end());
    let is_allowed =
        move |it: &SyntaxError| it.message == MISSING_SEMICOLON && Some(it.range.end()) == end;
    parse.errors.iter().filter(move |it| !is_allowed(it))
}
