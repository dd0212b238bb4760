//! Keeps a long chain of definitions from nesting queries deeper than the stack.
//!
//! To infer an item, or only to verify it, salsa first turns to the items that it uses, and to
//! those that they use. An item that first depends on all before it, in order, finds them ready.
//! That gives up laziness, so it is done only where the stack is at risk. No result depends on it.

use std::cell::Cell;

use crate::{Db, File, stack_size};

/// Deeper than definitions chain in real code.
const MAX_DEPTH: usize = 256;
/// A few times the stack that verifying one item holds while it waits for another.
const STACK_PER_ITEM: usize = 8 << 10;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Held while an item is inferred.
pub struct Link(usize);

impl Link {
    pub fn enter() -> Link {
        Link(DEPTH.replace(DEPTH.get() + 1))
    }

    pub fn is_deep(&self) -> bool {
        self.0 >= MAX_DEPTH
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// Verifying runs none of our code, and takes no [`Link`]. So the length of a file must decide.
pub fn is_too_long_to_verify(items: usize) -> bool {
    items > stack_size() / STACK_PER_ITEM
}

/// Asks for what others need of the item at a position in a file.
pub type Visit = fn(&dyn Db, File, usize);

/// Visits each position before `end`, at the cost of one dependency for each bit of `end`.
pub fn visit_before(db: &dyn Db, file: File, end: usize, visit: Visit) {
    let mut start = 0;
    while start < end {
        let length = 1 << (end - start).ilog2();
        visit_span(db, Span::new(db, (file, start, length, visit)));
        start += length;
    }
}

/// A file, a position in it, a power of two, and what to do for so many items.
#[salsa::interned]
struct Span<'db> {
    #[returns(copy)]
    parts: (File, usize, usize, Visit),
}

#[salsa::tracked(returns(copy), cycle_result = span_in_cycle)]
fn visit_span<'db>(db: &'db dyn Db, span: Span<'db>) {
    let (file, start, length, visit) = span.parts(db);
    if length == 1 {
        return visit(db, file, start);
    }
    for start in [start, start + length / 2] {
        visit_span(db, Span::new(db, (file, start, length / 2, visit)));
    }
}

fn span_in_cycle<'db>(_: &'db dyn Db, _: salsa::Id, _: Span<'db>) {}
