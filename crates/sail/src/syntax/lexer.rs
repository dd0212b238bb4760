//! Text to tokens.

use syntax::{TextRange, TextSize, Token};

use super::SyntaxKind::{self, *};

pub(super) fn lex(text: &str) -> Vec<Token<SyntaxKind>> {
    let mut tokens = Vec::with_capacity(text.len() / 4);
    let mut start = 0;
    while start < text.len() {
        let (kind, length) = first_token(&text[start..]);
        let range = TextRange::at(TextSize::new(start as u32), TextSize::new(length as u32));
        tokens.push(Token { kind, range });
        start += length;
    }
    tokens
}

/// The first token of a text that is not empty.
pub(crate) fn first_token(text: &str) -> (SyntaxKind, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [first, ..] if first.is_ascii_whitespace() => {
            (Whitespace, run(bytes, 0, |it| it.is_ascii_whitespace()))
        }
        [b'/', b'/', b'/' | b'!', ..] => (DocComment, line_end(bytes)),
        [b'/', b'/', ..] => (Comment, line_end(bytes)),
        [b'/', b'*', ..] => block_comment(bytes),
        [b'"', ..] => string(bytes),
        [b'$', b'[', ..] => attribute(bytes),
        [b'$', next, ..] if starts_name(*next) => (DirectiveLine, directive_end(bytes)),
        [b'\'', next, ..] if starts_name(*next) => (TypeVariable, run(bytes, 1, continues_name)),
        [b'0', b'x', next, ..] if next.is_ascii_hexdigit() || *next == b'_' => {
            (HexLiteral, run(bytes, 2, |it| it.is_ascii_hexdigit() || it == b'_'))
        }
        [b'0', b'b', b'0' | b'1' | b'_', ..] => {
            (BinaryLiteral, run(bytes, 2, |it| matches!(it, b'0' | b'1' | b'_')))
        }
        [b'0'..=b'9', ..] => number(bytes),
        [first, ..] if starts_name(*first) => {
            let length = run(bytes, 0, continues_name);
            (word(&text[..length]), length)
        }
        [b'~', ..] => (Ident, 1),
        [b'[', b'|', ..] => (LList, 2),
        [b'|', b']', ..] => (RList, 2),
        [b'{', b'|', ..] => (LSet, 2),
        [b'|', b'}', ..] => (RSet, 2),
        [b'(', ..] => (LParen, 1),
        [b')', ..] => (RParen, 1),
        [b'{', ..] => (LBrace, 1),
        [b'}', ..] => (RBrace, 1),
        [b'[', ..] => (LBracket, 1),
        [b']', ..] => (RBracket, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [first, ..] if is_symbol(*first) => operator(text),
        _ => (Stray, text.chars().next().map_or(1, char::len_utf8)),
    }
}

/// Whether a name is an identifier, and not an operator.
pub(crate) fn is_word(name: &str) -> bool {
    name.bytes().next().is_some_and(|it| starts_name(it) || it == b'~')
}

/// The name that `range` starts with, without the `operator`, the quotes or the tick around it.
pub(crate) fn name_in(text: &str, range: TextRange) -> TextRange {
    let (mut start, end) = (usize::from(range.start()), usize::from(range.end()));
    while start < end {
        let (kind, length) = first_token(&text[start..end]);
        let (before, after) = match kind {
            OperatorKw | Whitespace | Comment | DocComment => {
                start += length;
                continue;
            }
            StringLiteral => (1, 1),
            TypeVariable => (1, 0),
            _ => (0, 0),
        };
        let ends = [start + before, start + length - after].map(|it| TextSize::new(it as u32));
        return TextRange::new(ends[0], ends[1]);
    }
    range
}

fn run(bytes: &[u8], from: usize, wanted: impl Fn(u8) -> bool) -> usize {
    from + bytes[from..].iter().take_while(|it| wanted(**it)).count()
}

fn line_end(bytes: &[u8]) -> usize {
    run(bytes, 0, |it| it != b'\n' && it != b'\r')
}

/// A directive takes its line, or with `$name {` all up to a line that starts with `}`.
fn directive_end(bytes: &[u8]) -> usize {
    let line = line_end(bytes);
    if bytes[run(bytes, 1, continues_name)..line].trim_ascii() != b"{" {
        return line;
    }
    bytes.windows(2).position(|it| it == b"\n}").map_or(line, |at| at + 2)
}

fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'?')
}

pub(crate) fn continues_name(byte: u8) -> bool {
    starts_name(byte) || byte.is_ascii_digit() || matches!(byte, b'\'' | b'#')
}

fn is_symbol(byte: u8) -> bool {
    b"!%&*+-./:<>=@^|#".contains(&byte)
}

fn number(bytes: &[u8]) -> (SyntaxKind, usize) {
    let whole = run(bytes, 0, |it| it.is_ascii_digit());
    match bytes[whole..] {
        [b'.', b'0'..=b'9', ..] => (Real, run(bytes, whole + 1, |it| it.is_ascii_digit())),
        _ => (Number, whole),
    }
}

fn operator(text: &str) -> (SyntaxKind, usize) {
    let bytes = text.as_bytes();
    let mut length = 1;
    while bytes.get(length).is_some_and(|it| is_symbol(*it))
        && !matches!(bytes[length..], [b'/', b'/' | b'*', ..])
    {
        length += 1;
    }
    if matches!(bytes[length..], [b'_', next, ..] if next.is_ascii_alphanumeric())
        && &text[..length] != "."
    {
        length = run(bytes, length, continues_name);
    }
    let kind = match &text[..length] {
        ":" => Colon,
        "." => Dot,
        ".." => DotDot,
        "=" => Equals,
        "->" => Arrow,
        "<->" => BothWays,
        "=>" => FatArrow,
        _ => Operator,
    };
    (kind, length)
}

/// An unclosed comment ends with its line, so that the rest of the file keeps its meaning.
fn block_comment(bytes: &[u8]) -> (SyntaxKind, usize) {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = bytes.get(at..at + 2) {
        match pair {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => {
                return (if bytes[2] == b'!' { DocComment } else { Comment }, at + 2);
            }
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (UnclosedComment, line_end(bytes))
}

fn string(bytes: &[u8]) -> (SyntaxKind, usize) {
    if let Some(rest) = bytes.strip_prefix(b"\"\"\"") {
        return match rest.windows(3).position(|it| it == b"\"\"\"") {
            Some(length) => (StringLiteral, length + 6),
            None => (UnclosedString, line_end(bytes)),
        };
    }
    let mut at = 1;
    loop {
        match bytes[at..] {
            [b'"', ..] => return (StringLiteral, at + 1),
            [b'\\', b'\r', b'\n', ..] => at += 3,
            [b'\\', _, ..] => at += 2,
            [] | [b'\n' | b'\r', ..] => return (UnclosedString, at),
            _ => at += 1,
        }
    }
}

fn attribute(bytes: &[u8]) -> (SyntaxKind, usize) {
    let (mut depth, mut at) = (0, 1);
    loop {
        match bytes[at..] {
            [b']', ..] if depth == 1 => return (Attribute, at + 1),
            [b']', ..] => (depth, at) = (depth - 1, at + 1),
            [b'[', ..] => (depth, at) = (depth + 1, at + 1),
            [b'"', ..] => at += string(&bytes[at..]).1,
            [] | [b'$', ..] => return (UnclosedAttribute, line_end(bytes)),
            _ => at += 1,
        }
    }
}

fn word(text: &str) -> SyntaxKind {
    match text {
        "_" => Underscore,
        "and" => AndKw,
        "as" => AsKw,
        "backwards" => BackwardsKw,
        "bitfield" => BitfieldKw,
        "bitone" => BitoneKw,
        "bitzero" => BitzeroKw,
        "by" => ByKw,
        "catch" => CatchKw,
        "clause" => ClauseKw,
        "config" => ConfigKw,
        "constraint" => ConstraintKw,
        "default" => DefaultKw,
        "do" => DoKw,
        "effect" => EffectKw,
        "else" => ElseKw,
        "end" => EndKw,
        "enum" => EnumKw,
        "false" => FalseKw,
        "forall" => ForallKw,
        "foreach" => ForeachKw,
        "forwards" => ForwardsKw,
        "function" => FunctionKw,
        "if" => IfKw,
        "impl" => ImplKw,
        "in" => InKw,
        "infix" | "infixl" | "infixr" => FixityKw,
        "instantiation" => InstantiationKw,
        "let" => LetKw,
        "mapping" => MappingKw,
        "match" => MatchKw,
        "newtype" => NewtypeKw,
        "operator" => OperatorKw,
        "outcome" => OutcomeKw,
        "overload" => OverloadKw,
        "private" => PrivateKw,
        "ref" => RefKw,
        "register" => RegisterKw,
        "repeat" => RepeatKw,
        "return" => ReturnKw,
        "scattered" => ScatteredKw,
        "sizeof" => SizeofKw,
        "struct" => StructKw,
        "termination_measure" => TerminationKw,
        "then" => ThenKw,
        "throw" => ThrowKw,
        "true" => TrueKw,
        "try" => TryKw,
        "type" => TypeKw,
        "undefined" => UndefinedKw,
        "union" => UnionKw,
        "until" => UntilKw,
        "val" => ValKw,
        "var" => VarKw,
        "when" => WhenKw,
        "while" => WhileKw,
        "with" => WithKw,
        _ => Ident,
    }
}
