//! Text to tokens.

use syntax::{TextRange, TextSize, Token};

use super::Kind;

const SYMBOLS: &[u8] = b":?!%$&*+-./<=>@^|~";

/// Punctuation that a negation or a comment may follow without a space, as in `let x=-1`.
const PUNCTUATION: [&str; 8] = ["=", "->", "::", ":", "|", "..", "<-", "<~"];

pub fn lex(text: &str) -> Vec<Token<Kind>> {
    let tokens = tokens(text, Strings::Trusted);
    match tokens.iter().any(|token| token.kind == Kind::UnclosedString) {
        true => self::tokens(text, Strings::Suspect),
        false => tokens,
    }
}

/// A string may span lines, so one that lacks its closing quote ends at the next one's opening
/// quote, and the mistake shows only at the last quote of the file.
#[derive(Clone, Copy, PartialEq)]
enum Strings {
    Trusted,
    /// A string of several lines is taken as unclosed if it leaves a lone quote on its last line.
    Suspect,
}

fn tokens(text: &str, strings: Strings) -> Vec<Token<Kind>> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (kind, len) = token(first, rest, strings);
        let start = TextSize::new((text.len() - rest.len()) as u32);
        tokens.push(Token { kind, range: TextRange::at(start, TextSize::new(len as u32)) });
        rest = &rest[len..];
    }
    tokens
}

fn token(first: char, text: &str, strings: Strings) -> (Kind, usize) {
    let kind = match first {
        '(' => Kind::OpenParen,
        ')' => Kind::CloseParen,
        '[' => Kind::OpenBracket,
        ']' => Kind::CloseBracket,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '#' => Kind::Hash,
        '\\' => Kind::Backslash,
        '`' => Kind::Backtick,
        '"' => return string(text, strings),
        '\'' => return quote(text),
        '0'..='9' => return (Kind::Number, number(text)),
        '/' if text.starts_with("//") => return (Kind::Comment, line(text)),
        _ if is_space(first) => return (Kind::Whitespace, span(text, is_space)),
        _ if first == '_' || first.is_alphabetic() => return word(&text[..span(text, is_word)]),
        _ if is_symbol(first) => return symbols(&text[..span(text, is_symbol)]),
        _ => Kind::Unknown,
    };
    (kind, first.len_utf8())
}

fn span(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|it| !belongs(it)).unwrap_or(text.len())
}

fn line(text: &str) -> usize {
    span(text, |it| it != '\n' && it != '\r')
}

fn is_space(char: char) -> bool {
    matches!(char, ' ' | '\t' | '\n' | '\r')
}

pub fn is_word(char: char) -> bool {
    char.is_alphanumeric() || matches!(char, '_' | '\'' | '?')
}

pub fn is_symbol(char: char) -> bool {
    u8::try_from(char).is_ok_and(|byte| SYMBOLS.contains(&byte))
}

#[rustfmt::skip]
pub const KEYWORDS: [&str; 22] = [
    "alias", "do", "else", "False", "for", "if", "import", "in", "infix", "infixl", "infixr",
    "let", "match", "Nil", "raise", "rec", "then", "True", "type", "update", "when", "with",
];

fn word(word: &str) -> (Kind, usize) {
    let kind = match word {
        "_" => Kind::Underscore,
        "alias" => Kind::AliasKw,
        "do" => Kind::DoKw,
        "else" => Kind::ElseKw,
        "False" => Kind::FalseKw,
        "for" => Kind::ForKw,
        "if" => Kind::IfKw,
        "import" => Kind::ImportKw,
        "in" => Kind::InKw,
        "infix" | "infixl" | "infixr" => Kind::InfixKw,
        "let" => Kind::LetKw,
        "match" => Kind::MatchKw,
        "Nil" => Kind::NilKw,
        "raise" => Kind::RaiseKw,
        "rec" => Kind::RecKw,
        "then" => Kind::ThenKw,
        "True" => Kind::TrueKw,
        "type" => Kind::TypeKw,
        "update" => Kind::UpdateKw,
        "when" => Kind::WhenKw,
        "with" => Kind::WithKw,
        "get" | "set" | "stack" | "distort" | "read" | "write" | "return" | "bind" => {
            Kind::Primitive
        }
        _ if word.as_bytes()[0].is_ascii_uppercase() => Kind::TypeName,
        _ => Kind::Name,
    };
    (kind, word.len())
}

fn symbols(run: &str) -> (Kind, usize) {
    let stands_alone =
        |it: &&str| run.strip_prefix(it).is_some_and(|rest| rest == "-" || rest.starts_with("//"));
    let run =
        if run.len() > 1 { PUNCTUATION.into_iter().find(stands_alone).unwrap_or(run) } else { run };
    let kind = match run {
        "=" => Kind::Equals,
        "-" => Kind::Minus,
        "." => Kind::Dot,
        "::" => Kind::Cons,
        "..." => Kind::Ellipsis,
        "<-" => Kind::LeftArrow,
        "<~" => Kind::WavyArrow,
        "->" => Kind::Arrow,
        "|" => Kind::Bar,
        ":" => Kind::Colon,
        ".." => Kind::DotDot,
        _ => Kind::Symbols,
    };
    (kind, run.len())
}

fn number(text: &str) -> usize {
    let (prefix, radix) = super::literals::radix(text);
    prefix + span(&text[prefix..], |it| it.is_digit(radix))
}

fn quote(text: &str) -> (Kind, usize) {
    let mut chars = text.char_indices().skip(1);
    let first = chars.next().map(|(_, char)| char);
    if first == Some('\\') {
        chars.next();
    }
    match (first, chars.next()) {
        (Some(first), Some((end, '\''))) if first != '\'' => (Kind::Char, end + 1),
        (Some(first), _) if first == '_' || first.is_lowercase() => {
            (Kind::QuotedName, span(text, is_word))
        }
        _ => (Kind::Unknown, 1),
    }
}

fn string(text: &str, strings: Strings) -> (Kind, usize) {
    let is_stolen = |len: usize| {
        let rest = &text[len..];
        line(&text[..len]) < len && quotes(&rest[..line(rest)]).count() % 2 == 1
    };
    match quotes(text).nth(1).map(|end| end + 1) {
        Some(len) if strings == Strings::Trusted || !is_stolen(len) => (Kind::String, len),
        _ => (Kind::UnclosedString, line(text)),
    }
}

/// The offsets of the double quotes that are not escaped.
fn quotes(text: &str) -> impl Iterator<Item = usize> {
    let mut escaped = false;
    text.bytes().enumerate().filter_map(move |(offset, byte)| {
        let was_escaped = escaped;
        escaped = byte == b'\\' && !was_escaped;
        (byte == b'"' && !was_escaped).then_some(offset)
    })
}
