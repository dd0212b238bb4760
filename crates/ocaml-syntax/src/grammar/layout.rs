//! What indentation and the pairing of brackets suggest. Only recovery looks at this.

use std::ops::Range;

use syntax::Token;

use crate::SyntaxKind::{self, *};

const NONE: u32 = u32::MAX;

/// By the position of a token.
#[derive(Default)]
pub(super) struct Layout {
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    kind: SyntaxKind,
    starts_line: bool,
    /// The column of the first token of its line.
    indent: u32,
    /// The other half of a pair of brackets, of `let` and `in`, or of `struct` and `end`.
    partner: u32,
}

impl Layout {
    pub(super) fn new(text: &str, tokens: &[Token<SyntaxKind>]) -> Layout {
        let mut places: Vec<Place> = Vec::with_capacity(tokens.len());
        let mut open: [Vec<u32>; 6] = Default::default();
        let (mut previous_end, mut indent) = (0, 0);
        for (position, token) in (0..).zip(tokens) {
            let gap = &text.as_bytes()[previous_end..token.range.start().into()];
            previous_end = token.range.end().into();
            let newline = gap.iter().rposition(|it| *it == b'\n');
            let line_start = newline.map(|it| it + 1).or((position == 0).then_some(0));
            if let Some(start) = line_start {
                let width =
                    |column, byte: &u8| if *byte == b'\t' { column | 7 } else { column } + 1;
                indent = gap[start..].iter().fold(0, width);
            }
            let mut partner = NONE;
            if let Some(family) = opens(token.kind) {
                open[family].push(position);
            } else if let Some(opener) = closes(token.kind).and_then(|family| open[family].pop()) {
                partner = opener;
                places[opener as usize].partner = position;
                for others in &mut open {
                    while others.pop_if(|it| *it > opener).is_some() {}
                }
            }
            let starts_line = line_start.is_some();
            places.push(Place { kind: token.kind, starts_line, indent, partner });
        }
        Layout { places }
    }

    pub(super) fn partner(&self, position: usize) -> Option<usize> {
        self.places.get(position).filter(|it| it.partner != NONE).map(|it| it.partner as usize)
    }

    pub(super) fn starts_line(&self, position: usize) -> bool {
        self.places.get(position).is_none_or(|it| it.starts_line)
    }

    pub(super) fn indent(&self, position: usize) -> u32 {
        self.places.get(position).map_or(0, |it| it.indent)
    }

    /// The `end` of the block that opens at `position`, unless it stands left of the `item` that
    /// the block is in, and so looks like that of a block further out.
    pub(super) fn own_end(&self, position: usize, item: usize) -> Option<usize> {
        let end = self.partner(position).filter(|end| *end > position)?;
        (self.places[end].kind == EndKw && self.indent(end) >= self.indent(item)).then_some(end)
    }

    /// Where the item at the start of `tokens` should end, given that it went wrong at `failure`,
    /// in a list that `closer` ends. With `is_binding`, an `and` ends it too.
    pub(super) fn item_end(
        &self,
        tokens: Range<usize>,
        failure: usize,
        closer: SyntaxKind,
        is_binding: bool,
    ) -> usize {
        let (start, indent) = (tokens.start, self.indent(tokens.start));
        // An item after `struct` on one line has its neighbours somewhere further right.
        let slack = if self.starts_line(start) || is_binding || closer == Eof { 0 } else { 2 };
        let mut on_first_line = true;
        let mut position = start + 1;
        while position < tokens.end {
            let place = self.places[position];
            on_first_line &= !place.starts_line;
            let is_outdented = place.indent <= indent + slack;
            let leads = place.starts_line && is_outdented;
            let is_past_failure = on_first_line && position >= failure;
            let is_end = match place.kind {
                Semi2 => true,
                LetKw => {
                    (leads || is_past_failure) && (place.partner == NONE || place.indent < indent)
                }
                AndKw => is_binding && leads,
                ValKw | ExternalKw | IncludeKw | ClassKw => leads || is_past_failure,
                TypeKw | ModuleKw | ExceptionKw | OpenKw | Hash | LBracketAt3
                | LBracketPercent2 | QuotedItemExtension => leads,
                kind if kind == closer => {
                    let is_ours = self.partner(position).is_some_and(|opener| opener >= start);
                    place.indent < indent || !is_ours && (is_outdented || !place.starts_line)
                }
                _ => false,
            };
            if is_end {
                return position;
            }
            position = self.own_end(position, start).unwrap_or(position) + 1;
        }
        tokens.end
    }

    /// The next line of `tokens` that starts like the field at their start, before any `}`.
    pub(super) fn next_field(&self, tokens: Range<usize>) -> Option<usize> {
        let slack = if self.starts_line(tokens.start) { 0 } else { 2 };
        let (indent, mut position) = (self.indent(tokens.start) + slack, tokens.start + 1);
        while position < tokens.end && self.places[position].kind != RBrace {
            let (place, next) = (self.places[position], self.places.get(position + 1));
            let is_field = place.kind == MutableKw
                || place.kind == Lower && next.is_some_and(|it| it.kind == Colon);
            if is_field && place.starts_line && place.indent <= indent {
                return Some(position);
            }
            if place.kind == Semi && !next.is_some_and(|it| it.starts_line) {
                break;
            }
            position += 1;
        }
        None
    }

    /// The first line after that of `opener` that is indented no further than that of `anchor`,
    /// and does not start with a token that `continues` the construct.
    pub(super) fn block_end(
        &self,
        (anchor, opener): (usize, usize),
        fence: usize,
        continues: impl Fn(SyntaxKind) -> bool,
    ) -> usize {
        let indent = self.indent(anchor);
        let is_end = |it: &Place| {
            it.starts_line && (it.indent < indent || it.indent == indent && !continues(it.kind))
        };
        (opener + 1..fence).find(|position| is_end(&self.places[*position])).unwrap_or(fence)
    }
}

pub(super) fn opens(kind: SyntaxKind) -> Option<usize> {
    Some(match kind {
        LParen => 0,
        LBracket | LBracketBar | LBracketLess | LBracketGreater | LBracketAt | LBracketAt2
        | LBracketAt3 | LBracketPercent | LBracketPercent2 => 1,
        LBrace | LBraceLess => 2,
        BeginKw | StructKw | SigKw | ObjectKw => 3,
        DoKw => 4,
        LetKw | LetOp => 5,
        _ => return None,
    })
}

pub(super) fn closes(kind: SyntaxKind) -> Option<usize> {
    Some(match kind {
        RParen => 0,
        RBracket | BarRBracket | GreaterRBracket => 1,
        RBrace | GreaterRBrace => 2,
        EndKw => 3,
        DoneKw => 4,
        InKw => 5,
        _ => return None,
    })
}
