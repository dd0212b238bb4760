//! Users' text, made fit to show.

use std::borrow::Cow;

/// Replaces each character that could steer a terminal or reorder a line with a visible one. Tabs
/// and line feeds stay.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|it| stand_in(it).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|it| stand_in(it).unwrap_or(it)).collect()
}

fn stand_in(character: char) -> Option<char> {
    match character {
        '\t' | '\n' => None,
        '\0'..='\x1f' => char::from_u32('␀' as u32 + character as u32),
        '\x7f' => Some('␡'),
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some('�'),
        _ => None,
    }
}

/// `text` cut to `limit` characters, the last of them `…`. `None` if it fits, or `limit` is 0.
pub(crate) fn shortened(text: &str, limit: usize) -> Option<String> {
    // The first character stays at any limit: a hint is known by its `:`.
    let kept = limit.checked_sub(1)?.max(1);
    text.chars().nth(kept + 1)?;
    let (end, _) = text.char_indices().nth(kept)?;
    Some(format!("{}…", &text[..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_become_visible() {
        assert_eq!(printable("a\x1b[2J\r\x07\u{9b}\u{202e}\té\n"), "a␛[2J␍␇��\té\n");
    }

    #[test]
    fn cuts_by_characters() {
        assert_eq!(shortened(": é list", 8), None);
        assert_eq!(shortened(": é list", 7).unwrap(), ": é li…");
        assert_eq!(shortened(": é list", 1).unwrap(), ":…");
        assert_eq!(shortened(": é list", 0), None);
    }
}
