//! Markdown in which users' text stays text: it cannot end a fence, nor become HTML, a link or an
//! image. Some editors show Markdown nearly raw, so no more is escaped than must be.

use base::Span;

use crate::printable;

pub(crate) fn code_block(language_id: &str, code: &str) -> String {
    let fence = "`".repeat(3.max(longest_run(code) + 1));
    format!("{fence}{language_id}\n{}\n{fence}", printable(code.trim_end()))
}

fn longest_run(code: &str) -> usize {
    code.split(|it| it != '`').map(str::len).max().unwrap_or(0)
}

/// One paragraph, or one cell of a table.
pub(crate) fn spans(spans: &[Span], is_cell: bool) -> String {
    let mut out = String::new();
    for Span { text, style } in spans {
        let text = printable(text).replace(['\n', '\r'], " ");
        let inner = text.trim();
        // Renderers disagree on whether `\\|` ends a cell, and the rest of the code would be markup.
        let written = if style.is_code && !(is_cell && inner.contains('\\')) {
            let (fence, space) = ("`".repeat(longest_run(inner) + 1), inner.contains('`'));
            let space = if space { " " } else { "" };
            let code = if is_cell { inner.replace('|', "\\|") } else { inner.to_owned() };
            format!("{fence}{space}{code}{space}{fence}")
        } else {
            escaped(inner, |_| None)
        };
        if inner.is_empty() {
            out.push(' ');
            continue;
        }
        // Emphasis may neither start nor end with a space.
        let stars = "*".repeat(2 * usize::from(style.is_bold) + usize::from(style.is_italic));
        let (before, after) = (text.starts_with(' '), text.ends_with(' '));
        out.extend(before.then_some(' '));
        out.extend([&*stars, &written, &stars]);
        out.extend(after.then_some(' '));
    }
    let is_rule = !is_cell && !out.is_empty() && out.chars().all(|it| "-= ".contains(it));
    if is_rule { format!("\\{}", out.trim_start()) } else { out }
}

/// Plain text that keeps its paragraphs, its lists, code between backticks, and examples that are
/// fenced or indented.
pub(crate) fn prose(text: &str) -> String {
    let text = printable(&text.replace("\r\n", "\n")).into_owned();
    // The first line follows the comment's opener, so it says nothing of the margin.
    let margin = margin(text.lines().skip(1));
    let is_example = |line: &&str| line.trim().is_empty() || indent(line) >= margin + 2;
    let is_fence = |line: &str| line.trim_start().starts_with("```");

    let mut out: Vec<String> = Vec::new();
    let mut lines = text.trim().lines().peekable();
    while let Some(line) = lines.next() {
        if is_fence(line) && line.matches("```").count() == 1 {
            out.push(example(lines.by_ref().take_while(|it| !is_fence(it)).collect()));
        } else if line.trim().is_empty() {
            out.push(String::new());
        } else if out.last().is_some_and(String::is_empty) && is_example(&line) {
            let rest = std::iter::from_fn(|| lines.next_if(is_example));
            out.push(example(std::iter::once(line).chain(rest).collect()));
        } else {
            out.push(prose_line(line.trim()));
        }
    }
    out.join("\n")
}

fn example(lines: Vec<&str>) -> String {
    let margin = margin(lines.iter().copied());
    let lines: Vec<_> = lines.iter().map(|line| line.get(margin..).unwrap_or_default()).collect();
    code_block("", &lines.join("\n"))
}

fn margin<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    lines.filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0)
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

fn prose_line(line: &str) -> String {
    // Such a line would make a heading or a table of the one above.
    let is_rule = line.chars().all(|it| "-=: \t".contains(it));
    format!("{}{}", if is_rule { "\\" } else { "" }, escaped(line, code_span))
}

/// But for the parts at whose start `kept` gives them.
fn escaped(line: &str, kept: impl Fn(&str) -> Option<&str>) -> String {
    let (mut out, mut offset) = (String::new(), 0);
    while let Some(character) = line[offset..].chars().next() {
        let (before, after) = (&line[..offset], &line[offset + character.len_utf8()..]);
        if let Some(span) = kept(&line[offset..]) {
            out.push_str(span);
            offset += span.len();
            continue;
        }
        match character {
            '<' => out.push_str("&lt;"),
            '`' => out.push_str("&#96;"),
            _ if is_markup(before, character, after) => out.extend(['\\', character]),
            _ => out.push(character),
        }
        offset += character.len_utf8();
    }
    out
}

/// The code between single backticks at the start of `text`, with them.
fn code_span(text: &str) -> Option<&str> {
    let (code, after) = text.strip_prefix('`')?.split_once('`')?;
    // In "`A or `B" they start names.
    let closes =
        !code.is_empty() && !after.starts_with(|it: char| it.is_alphanumeric() || it == '`');
    closes.then(|| &text[..code.len() + 2])
}

fn is_markup(before: &str, character: char, after: &str) -> bool {
    let in_word =
        before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
    match character {
        '\\' | '*' | '[' | ']' | '|' | '~' => true,
        '_' => !in_word,
        '#' | '>' => !before.contains(char::is_alphabetic),
        '&' => after.starts_with(|it: char| it.is_alphabetic() || it == '#'),
        '(' => before.ends_with([']', '$']),
        // Bare addresses become links too.
        ':' => after.starts_with("//"),
        '.' => {
            before.as_bytes().last_chunk::<3>().is_some_and(|it| it.eq_ignore_ascii_case(b"www"))
        }
        '@' => !before.is_empty() && !before.ends_with(' '),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::*;

    const HOSTILE: &[&str] = &[
        "<img src=x onerror=alert(1)>",
        "[run](command:workbench.action.terminal.new)",
        "![image](https://example.com/a.png)",
        "<command:quit>",
        "[label]: command:quit",
        "[label]",
        "&lt;b&gt;",
        "# ",
        "> ",
        "- ",
        "|a|b|",
        "===",
        ":-:",
        "~~~",
        "```",
        "`",
        "\\",
        "\n",
        "\n\n",
        "\r",
        "    ",
    ];

    fn hostile_texts() -> impl Iterator<Item = String> {
        let count = HOSTILE.len();
        let text = move |n: usize| (0..4).map(|it| HOSTILE[n / count.pow(it) % count]).collect();
        (0..count.pow(4)).step_by(5).map(text)
    }

    #[test]
    fn prose_never_becomes_html_or_a_link() {
        for text in hostile_texts() {
            for event in Parser::new_ext(&prose(&text), Options::ENABLE_TABLES) {
                let is_live = matches!(
                    event,
                    Event::Html(_)
                        | Event::InlineHtml(_)
                        | Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::Table(_))
                );
                assert!(!is_live, "{text:?} gave {event:?}");
            }
        }
    }

    #[test]
    fn marked_text_never_becomes_html_or_a_link() {
        use base::{Block, Docs, Style};
        for (text, number) in hostile_texts().step_by(7).zip((0_u8..8).cycle()) {
            let [is_bold, is_italic, is_code] = [1, 2, 4].map(|bit| number & bit > 0);
            let span = |style| Span { text: text.clone(), style };
            let line = vec![span(Style { is_bold, is_italic, is_code }), span(Style::default())];
            let item = vec![Block::Paragraph(line.clone()), Block::Code(text.clone())];
            let blocks = vec![
                Block::Heading(line.clone()),
                Block::Table(vec![vec![line.clone()], vec![line]]),
                Block::List { is_numbered: false, items: vec![item] },
            ];
            let shown = crate::Prose::new(Some(Docs::Marked(blocks))).unwrap().markdown();
            for event in Parser::new_ext(&shown, Options::ENABLE_TABLES) {
                let is_live = matches!(
                    event,
                    Event::Html(_)
                        | Event::InlineHtml(_)
                        | Event::Start(Tag::Link { .. } | Tag::Image { .. })
                );
                assert!(!is_live, "{shown:?} gave {event:?}");
            }
        }
    }

    #[test]
    fn code_never_leaves_its_fence() {
        for text in hostile_texts() {
            let block = code_block("ocaml", &text);
            let starts = Parser::new(&block).filter(|it| matches!(it, Event::Start(_)));
            assert_eq!(starts.count(), 1, "{text:?}");
        }
    }

    #[test]
    fn ordinary_docs_stay_readable() {
        let docs = "Applies `f <x>` to fold_left (a -> b), `A or `B.\n    - one\n\n      f x\n        y\n    End.";
        assert_eq!(
            prose(docs),
            "Applies `f <x>` to fold_left (a -> b), &#96;A or &#96;B.\n- one\n\n```\nf x\n  y\n```\nEnd."
        );
    }

    #[test]
    fn bare_addresses_are_not_links() {
        assert_eq!(prose("https://a.b www.a.b a@b.c"), r"https\://a.b www\.a.b a\@b.c");
    }
}
