//! The values of literal tokens.

/// The length of a number's prefix, and its base.
pub fn radix(text: &str) -> (usize, u32) {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (2, 16),
        [b'0', b'o' | b'O', ..] => (2, 8),
        [b'0', b'b' | b'B', ..] => (2, 2),
        _ => (0, 10),
    }
}

/// `None` if it has no digits or needs more than 32 bits.
pub fn number(text: &str) -> Option<u32> {
    let (prefix, radix) = radix(text);
    u32::from_str_radix(&text[prefix..], radix).ok()
}

/// What is between the quotes of a string or a character, or `None` if an escape is unknown.
pub fn unquote(text: &str) -> Option<String> {
    let mut chars = text.get(1..text.len().checked_sub(1)?)?.chars();
    let mut value = String::new();
    while let Some(char) = chars.next() {
        value.push(match char {
            '\\' => match chars.next()? {
                'b' => '\u{8}',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                quoted @ ('\\' | '"' | '\'') => quoted,
                _ => return None,
            },
            _ => char,
        });
    }
    Some(value)
}
