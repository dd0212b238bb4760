//! Shares equal tokens, and equal nodes of one token, within a tree.
//!
//! Each token has one slot that it can be in, and evicts what is there. That shares nearly as much
//! as a hash map, for a third of the work.

use rowan::{GreenNode, GreenToken, SyntaxKind, TextRange};

pub(super) struct Cache<'a> {
    text: &'a str,
    /// Their number is a power of two.
    slots: Vec<Option<Slot>>,
}

#[derive(Clone)]
struct Slot {
    key: Key,
    token: GreenToken,
    /// The last node made of this token alone.
    node: Option<GreenNode>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    /// The last eight bytes, which tell names with a common prefix apart.
    tail: u64,
    kind_and_len: u64,
}

impl<'a> Cache<'a> {
    pub(super) fn new(text: &'a str, events: usize) -> Self {
        Cache { text, slots: vec![None; (events / 8).clamp(64, 8192).next_power_of_two()] }
    }

    #[inline]
    pub(super) fn token(&mut self, kind: SyntaxKind, range: TextRange) -> GreenToken {
        self.slot(kind, range).token.clone()
    }

    pub(super) fn node(
        &mut self,
        node: SyntaxKind,
        kind: SyntaxKind,
        range: TextRange,
    ) -> GreenNode {
        let slot = self.slot(kind, range);
        match &slot.node {
            Some(found) if found.kind() == node => found.clone(),
            _ => slot.node.insert(GreenNode::new(node, [slot.token.clone().into()])).clone(),
        }
    }

    #[inline]
    fn slot(&mut self, kind: SyntaxKind, range: TextRange) -> &mut Slot {
        let len = u64::from(u32::from(range.len()));
        let before = &self.text.as_bytes()[..range.end().into()];
        let last_eight = match before.last_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => before.iter().fold(0, |word, byte| word >> 8 | u64::from(*byte) << 56),
        };
        let tail = last_eight.unbounded_shr(8 * 8_u64.saturating_sub(len) as u32);
        let key = Key { tail, kind_and_len: u64::from(kind.0) << 32 | len };
        let hash = (tail ^ key.kind_and_len.rotate_left(13)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let index = (hash >> 51) as usize & (self.slots.len() - 1);

        let slot = &mut self.slots[index];
        let is_same =
            |it: &Slot| it.key == key && (len <= 8 || *it.token.text() == self.text[range]);
        if !slot.as_ref().is_some_and(is_same) {
            *slot = None;
        }
        slot.get_or_insert_with(|| Slot {
            key,
            token: GreenToken::new(kind, &self.text[range]),
            node: None,
        })
    }
}
