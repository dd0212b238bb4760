//! Words that may be keywords which are still being typed.

/// Those that start an item, or the next binding of one.
const ITEM_KEYWORDS: [&str; 10] =
    ["and", "class", "exception", "external", "include", "let", "module", "open", "type", "val"];

/// Those that may follow an expression.
const INNER_KEYWORDS: [&str; 8] = ["done", "downto", "else", "end", "in", "then", "to", "with"];

/// The keyword that starts an item, and of which `word` is the first part: `let` for `le`.
pub fn item_keyword(word: &str) -> Option<&'static str> {
    ITEM_KEYWORDS.into_iter().find(|it| is_half(word, it))
}

/// The same for a keyword within an expression: `with` for `wi`.
pub fn inner_keyword(word: &str) -> Option<&'static str> {
    INNER_KEYWORDS.into_iter().find(|it| is_half(word, it))
}

/// What is said of such a word where an item would start.
pub fn message(word: &str) -> String {
    let keyword = item_keyword(word).unwrap_or("let");
    format!("unexpected `{word}`: a definition starts with a keyword, such as `{keyword}`")
}

fn is_half(word: &str, keyword: &str) -> bool {
    !word.is_empty() && word.len() < keyword.len() && keyword.starts_with(word)
}
