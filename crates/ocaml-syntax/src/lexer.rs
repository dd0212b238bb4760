//! Text to tokens. Which token starts at an offset depends on no earlier token.

mod directives;
mod incremental;
mod quotes;

use std::ops::Range;

use syntax::{TextRange, TextSize, Token};

pub(crate) use self::incremental::LexedText;
pub use self::quotes::{char_value, text_value};
use super::SyntaxKind::{self, *};

/// After this many searches for a closer that is not there, the next takes the rest of the text.
const MAX_FAILED_SEARCHES: u32 = 16;

pub fn lex(text: &str) -> Vec<Token<SyntaxKind>> {
    lex_with_unclosed(text, &[])
}

/// Takes the strings that start at the `unclosed` offsets to end with their line.
pub(super) fn lex_with_unclosed(text: &str, unclosed: &[usize]) -> Vec<Token<SyntaxKind>> {
    let mut lexer = Lexer { text, unclosed, failed_searches: 0 };
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut start = 0;
    while let Some(&first) = text.as_bytes().get(start) {
        let (kind, end) = lexer.token(start, first);
        let range = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        tokens.push(Token { kind, range });
        start = end;
    }
    tokens
}

/// The ranges of the [`Upper`] tokens. It is several times quicker than [`lex`], since it tells other
/// tokens apart only if they can hold a capital.
pub fn capitalised_words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut lexer, mut end) = (Lexer { text, unclosed: &[], failed_searches: 0 }, 0);
    std::iter::from_fn(move || {
        loop {
            let start = lexer.skip(end, PLAIN);
            let first = *text.as_bytes().get(start)?;
            let kind;
            (kind, end) = match first {
                b'a'..=b'z' | b'_' => (Lower, lexer.word_end(start)),
                _ => lexer.token(start, first),
            };
            if kind == Upper {
                return Some(start..end);
            }
        }
    })
}

/// A token's kind and end.
type Lexed = (SyntaxKind, usize);

struct Lexer<'a> {
    text: &'a str,
    unclosed: &'a [usize],
    failed_searches: u32,
}

impl Lexer<'_> {
    #[inline]
    fn token(&mut self, start: usize, first: u8) -> Lexed {
        let next = self.byte(start + 1);
        match first {
            b' ' | b'\n' | b'\t' | b'\r' | 0x0c => (Whitespace, self.skip(start + 1, SPACE)),
            b'\\' if next == b'#' && self.starts_lower(start + 2) => {
                (Lower, self.word_end(start + 2))
            }
            b'a'..=b'z' | b'_' => self.lower(start),
            b'A'..=b'Z' => (Upper, self.word_end(start)),
            b'0'..=b'9' => self.number(start),
            b'"' => self.string(start),
            b'\'' => self.character(start),
            b'(' if next == b'*' => self.comment(start),
            b'(' => (LParen, start + 1),
            b')' => (RParen, start + 1),
            b']' => (RBracket, start + 1),
            b'}' => (RBrace, start + 1),
            b',' => (Comma, start + 1),
            b'`' => (Backquote, start + 1),
            b'{' if next == b'<' => (LBraceLess, start + 2),
            b'{' => self.quoted_string(start).unwrap_or((LBrace, start + 1)),
            b'[' => match (next, self.byte(start + 2), self.byte(start + 3)) {
                (b'|', ..) => (LBracketBar, start + 2),
                (b'<', ..) => (LBracketLess, start + 2),
                (b'>', ..) => (LBracketGreater, start + 2),
                (b'@', b'@', b'@') => (LBracketAt3, start + 4),
                (b'@', b'@', _) => (LBracketAt2, start + 3),
                (b'@', ..) => (LBracketAt, start + 2),
                (b'%', b'%', _) => (LBracketPercent2, start + 3),
                (b'%', ..) => (LBracketPercent, start + 2),
                _ => (LBracket, start + 1),
            },
            b';' if next == b';' => (Semi2, start + 2),
            b';' => (Semi, start + 1),
            b':' => match next {
                b':' => (Colon2, start + 2),
                b'=' => (ColonEqual, start + 2),
                b'>' => (ColonGreater, start + 2),
                _ => (Colon, start + 1),
            },
            b'.' if next == b'.' => (Dot2, start + 2),
            b'.' if is(next, DOT_SYMBOL) => (DotOp, self.skip(start + 1, SYMBOL)),
            b'.' => (Dot, start + 1),
            b'|' if next == b']' => (BarRBracket, start + 2),
            b'>' if next == b']' => (GreaterRBracket, start + 2),
            b'>' if next == b'}' => (GreaterRBrace, start + 2),
            b'~' => self.label(start, LabelColon),
            b'?' => self.label(start, OptionalColon),
            b'#' => self.directive(start).unwrap_or_else(|| self.operator(start)),
            _ if is(first, SYMBOL) => self.operator(start),
            _ => self.unusual(start),
        }
    }

    /// Zero past the end.
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    fn char(&self, at: usize) -> char {
        self.text[at..].chars().next().unwrap_or('\0')
    }

    fn skip(&self, mut at: usize, class: u8) -> usize {
        while is(self.byte(at), class) {
            at += 1;
        }
        at
    }

    fn skip_while(&self, at: usize, wanted: impl Fn(u8) -> bool) -> usize {
        at + self.text.as_bytes()[at..].iter().take_while(|it| wanted(**it)).count()
    }

    fn line_end(&self, at: usize) -> usize {
        self.skip_while(at, |byte| !matches!(byte, b'\n' | b'\r'))
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |it| it + 1)
    }

    fn starts_lower(&self, at: usize) -> bool {
        let first = self.char(at);
        first == '_' || first.is_alphabetic() && !first.is_uppercase()
    }

    #[inline]
    fn word_end(&self, mut at: usize) -> usize {
        loop {
            at = self.skip(at, WORD);
            if self.byte(at).is_ascii() {
                return at;
            }
            let next = self.char(at);
            let is_accent = ('\u{300}'..='\u{36f}').contains(&next);
            if !next.is_alphabetic() && !is_accent {
                return at;
            }
            at += next.len_utf8();
        }
    }

    fn lower(&self, start: usize) -> Lexed {
        let end = self.word_end(start);
        match word_kind(&self.text[start..end]) {
            LetKw if is(self.byte(end), BINDING_SYMBOL) => (LetOp, self.skip(end + 1, DOT_SYMBOL)),
            AndKw if is(self.byte(end), BINDING_SYMBOL) => (AndOp, self.skip(end + 1, DOT_SYMBOL)),
            kind => (kind, end),
        }
    }

    #[cold]
    fn unusual(&self, start: usize) -> Lexed {
        match self.char(start) {
            first if first.is_alphabetic() && first.is_uppercase() => (Upper, self.word_end(start)),
            first if first.is_alphabetic() => (Lower, self.word_end(start)),
            first @ '\u{feff}' if start == 0 => (Whitespace, first.len_utf8()),
            first => (BadCharacter, start + first.len_utf8()),
        }
    }

    fn label(&self, start: usize, kind: SyntaxKind) -> Lexed {
        let is_raw = self.text[start + 1..].starts_with("\\#");
        let name = start + if is_raw { 3 } else { 1 };
        if self.starts_lower(name) {
            let end = self.word_end(name);
            if self.byte(end) == b':' {
                let word = word_kind(&self.text[name..end]);
                let is_name = is_raw || matches!(word, Lower | Underscore);
                return (if is_name { kind } else { BadLabel }, end + 1);
            }
        }
        self.operator(start)
    }

    fn operator(&self, start: usize) -> Lexed {
        let first = self.byte(start);
        let takes_hash = matches!(first, b'!' | b'~' | b'?' | b'#');
        let end = self.skip_while(start + 1, |it| is(it, SYMBOL) || takes_hash && it == b'#');
        let text = &self.text[start..end];
        let kind = SyntaxKind::symbol(text).unwrap_or(match first {
            b'!' if text == "!=" => CompareOp,
            b'!' | b'~' | b'?' => PrefixOp,
            b'#' => HashOp,
            b'@' | b'^' => ConcatOp,
            b'+' | b'-' => AddOp,
            b'*' if text.starts_with("**") => PowerOp,
            b'*' | b'/' | b'%' => MultiplyOp,
            _ => CompareOp,
        });
        (kind, end)
    }

    fn number(&self, start: usize) -> Lexed {
        let is_digit = |at: usize, radix: u32| char::from(self.byte(at)).is_digit(radix);
        let digits =
            |at, radix| self.skip_while(at, |it| it == b'_' || char::from(it).is_digit(radix));
        let radix = match (self.byte(start), self.byte(start + 1).to_ascii_lowercase()) {
            (b'0', b'x') if is_digit(start + 2, 16) => 16,
            (b'0', b'o') if is_digit(start + 2, 8) => 8,
            (b'0', b'b') if is_digit(start + 2, 2) => 2,
            _ => 10,
        };
        let (mut kind, mut end) = (Int, digits(if radix == 10 { start } else { start + 2 }, radix));
        if radix >= 10 {
            if self.byte(end) == b'.' {
                (kind, end) = (Float, digits(end + 1, radix));
            }
            let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'+' | b'-'));
            let letter = if radix == 10 { b'e' } else { b'p' };
            if self.byte(end).to_ascii_lowercase() == letter && is_digit(exponent, 10) {
                (kind, end) = (Float, digits(exponent, 10));
            }
        }
        let has_suffix = matches!(self.byte(end), b'g'..=b'z' | b'G'..=b'Z');
        let word_end = self.skip(end, WORD);
        (if word_end == end + usize::from(has_suffix) { kind } else { BadNumber }, word_end)
    }
}

fn word_kind(word: &str) -> SyntaxKind {
    SyntaxKind::keyword(word).unwrap_or(match word {
        "mod" | "land" | "lor" | "lxor" => MultiplyOp,
        "lsl" | "lsr" | "asr" => PowerOp,
        _ => Lower,
    })
}

const SPACE: u8 = 1;
const WORD: u8 = 2;
const SYMBOL: u8 = 4;
/// May follow the dot of an index operator.
const DOT_SYMBOL: u8 = 8;
/// May follow the `let` of a binding operator.
const BINDING_SYMBOL: u8 = 16;
/// Between two words, it starts no comment or literal.
const PLAIN: u8 = SPACE | SYMBOL;

fn is(byte: u8, class: u8) -> bool {
    const CLASSES: [u8; 256] = {
        let mut classes = [0; 256];
        let mut byte = 0;
        while byte < 128 {
            classes[byte as usize] = match byte {
                b' ' | b'\n' | b'\t' | b'\r' | 0x0c => SPACE,
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'\'' => WORD,
                b'$' | b'&' | b'*' | b'+' | b'-' | b'/' | b'=' | b'>' | b'@' | b'^' | b'|' => {
                    SYMBOL | DOT_SYMBOL | BINDING_SYMBOL
                }
                b'!' | b'%' | b':' | b'?' => SYMBOL | DOT_SYMBOL,
                b'<' => SYMBOL | BINDING_SYMBOL,
                b'.' | b'~' => SYMBOL,
                _ => 0,
            };
            byte += 1;
        }
        classes
    };
    CLASSES[usize::from(byte)] & class != 0
}
