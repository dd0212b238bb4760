//! The state of a recursive-descent parser. It records events; [`crate::tree`] builds from them.

use rowan::TextRange;

use crate::{Kind, Parse, SyntaxError, reparse::Reusable, tree};

/// How deep a grammar may recurse, counted in calls of [`Parser::nested`].
pub const MAX_NESTING: u32 = 10_000;

/// The error past [`MAX_NESTING`]. Its diagnostic has the code `limit`.
pub const TOO_DEEP: &str = "this is nested too deeply to check";

/// What a lexer yields. A text's tokens, trivia included, must cover it without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<K> {
    pub kind: K,
    pub range: TextRange,
}

#[derive(Clone, Copy)]
pub(crate) enum Event<K> {
    /// `kind` is `None` for a marker that is open or was abandoned. `parent` is the distance to
    /// the start of a node that was wrapped around this one later, or 0.
    Start {
        kind: Option<K>,
        parent: u32,
    },
    Token(K),
    /// A node of the previous tree, by its index in [`Reusable`].
    Reuse(u32),
    Finish,
}

pub struct Parser<'t, K, S = ()> {
    /// Whatever else the grammar keeps track of. [`Parser::rewind`] leaves it alone.
    pub state: S,
    text: &'t str,
    with_trivia: Vec<Token<K>>,
    significant: Vec<Token<K>>,
    position: usize,
    /// The parser sees the end of the file from this position on.
    fence: usize,
    depth: u32,
    events: Vec<Event<K>>,
    errors: Vec<SyntaxError>,
    reusable: Reusable,
}

#[must_use]
pub struct Marker(usize);

#[derive(Clone, Copy)]
pub struct CompletedMarker<K> {
    start: usize,
    pub kind: K,
}

/// A state to [`Parser::rewind`] to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    position: usize,
    events: usize,
    errors: usize,
}

impl<'t, K: Kind> Parser<'t, K> {
    pub fn new(text: &'t str, tokens: Vec<Token<K>>) -> Self {
        Parser::with_state(text, tokens, ())
    }
}

impl<'t, K: Kind, S> Parser<'t, K, S> {
    pub fn with_state(text: &'t str, tokens: Vec<Token<K>>, state: S) -> Self {
        let mut significant = Vec::with_capacity(tokens.len());
        significant.extend(tokens.iter().filter(|it| !it.kind.is_trivia()));
        Parser {
            state,
            text,
            with_trivia: tokens,
            position: 0,
            fence: significant.len(),
            depth: 0,
            events: Vec::with_capacity(significant.len() * 3),
            significant,
            errors: Vec::new(),
            reusable: Reusable::default(),
        }
    }

    /// Offers nodes of the previous tree to [`Parser::reuse`].
    pub fn reusing(mut self, reusable: Reusable) -> Self {
        self.reusable = reusable;
        self
    }

    /// Steps over a node of this kind, if the previous tree has one here that the edit cannot have
    /// changed. Call it where the rule for that kind would start.
    pub fn reuse(&mut self, kind: K) -> bool {
        let Some((index, range)) = self.reusable.find(self.nth_range(0).start(), kind) else {
            return false;
        };
        let rest = &self.significant[self.position..self.fence];
        let count = rest.partition_point(|it| it.range.end() <= range.end());
        let is_aligned = rest[..count].last().is_some_and(|it| it.range.end() == range.end());
        let seen = &rest[..rest.len().min(count + Reusable::LOOKAHEAD)];
        let is_fenced = seen.len() < count + Reusable::LOOKAHEAD;
        // Each level of nesting takes a token, so a short node cannot pass the limit.
        let may_be_too_deep = self.depth as usize + count >= MAX_NESTING as usize;
        if !is_aligned
            || is_fenced
            || may_be_too_deep
            || self.reusable.is_damaged(range.cover(seen[seen.len() - 1].range))
        {
            return false;
        }
        self.position += count;
        self.events.push(Event::Reuse(index));
        true
    }

    /// Builds the tree. Tokens that the grammar left over go into the root.
    pub fn finish(mut self, root: K) -> Parse {
        self.errors.sort_by_key(|error| error.range.start());
        let green = tree::build(root, self.text, &self.with_trivia, self.events, &self.reusable);
        Parse::new(green, self.errors)
    }

    /// The tokens that it was made with, to start over.
    pub fn into_tokens(self) -> Vec<Token<K>> {
        self.with_trivia
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    /// The tokens that are not trivia. [`Parser::position`] indexes them.
    pub fn tokens(&self) -> &[Token<K>] {
        &self.significant
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn nth(&self, n: usize) -> K {
        let index = self.position + n;
        if index < self.fence { self.significant[index].kind } else { K::EOF }
    }

    pub fn current(&self) -> K {
        self.nth(0)
    }

    pub fn at(&self, kind: K) -> bool {
        self.current() == kind
    }

    /// Past the last token, the empty range at that token's end.
    pub fn nth_range(&self, n: usize) -> TextRange {
        match self.significant[..self.fence].get(self.position + n) {
            Some(token) => token.range,
            None => TextRange::empty(self.range_before(self.fence).end()),
        }
    }

    pub fn nth_text(&self, n: usize) -> &'t str {
        &self.text[self.nth_range(n)]
    }

    /// The range of the token consumed last.
    pub fn previous_range(&self) -> TextRange {
        self.range_before(self.position)
    }

    fn range_before(&self, position: usize) -> TextRange {
        position.checked_sub(1).map(|index| self.significant[index].range).unwrap_or_default()
    }

    pub fn bump(&mut self) {
        self.bump_as(self.current());
    }

    /// Consumes the current token under another kind, as for a contextual keyword.
    pub fn bump_as(&mut self, kind: K) {
        if self.position < self.fence {
            self.position += 1;
            self.events.push(Event::Token(kind));
        }
    }

    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub fn error(&mut self, range: TextRange, message: impl Into<String>) {
        self.errors.push(SyntaxError { range, message: message.into() });
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    pub fn start(&mut self) -> Marker {
        self.events.push(Event::Start { kind: None, parent: 0 });
        Marker(self.events.len() - 1)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { position: self.position, events: self.events.len(), errors: self.errors.len() }
    }

    /// Forgets all since `checkpoint`. No node from before it may have been preceded since.
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.position = checkpoint.position;
        self.events.truncate(checkpoint.events);
        self.errors.truncate(checkpoint.errors);
    }

    /// Runs `rule` as if the file ended before the token at `fence`.
    pub fn fenced<T>(&mut self, fence: usize, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.fence;
        self.fence = fence.clamp(self.position, outer);
        let result = rule(self);
        self.fence = outer;
        result
    }

    /// The position from which the parser sees the end of the file.
    pub fn fence(&self) -> usize {
        self.fence
    }

    /// Sees the end of the file from here on, until the enclosing [`Parser::fenced`] returns.
    pub fn halt(&mut self) {
        self.fence = self.position;
    }

    /// Runs a recursive `rule`, or returns `None` past [`MAX_NESTING`]; the caller reports that.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_NESTING {
            return None;
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        Some(result)
    }
}

impl Marker {
    pub fn complete<K: Kind, S>(self, p: &mut Parser<'_, K, S>, kind: K) -> CompletedMarker<K> {
        if let Event::Start { kind: slot, .. } = &mut p.events[self.0] {
            *slot = Some(kind);
        }
        p.events.push(Event::Finish);
        CompletedMarker { start: self.0, kind }
    }

    /// Makes no node: what was parsed since goes to the parent.
    pub fn abandon(self) {}
}

impl<K: Kind> CompletedMarker<K> {
    /// Starts a node that has this one as its first child.
    pub fn precede<S>(self, p: &mut Parser<'_, K, S>) -> Marker {
        let marker = p.start();
        if let Event::Start { parent, .. } = &mut p.events[self.start] {
            *parent = (marker.0 - self.start) as u32;
        }
        marker
    }
}
