//! How much stack a thread that runs queries has.

use std::sync::LazyLock;

/// Checkers recurse as deep as programs nest, and salsa as deep as definitions chain.
const AMPLE: usize = 1 << 30;

/// Untouched stack costs no memory, but it does count against a cap on address space
/// (`ulimit -v`), of which most must be left for the heap.
pub fn stack_size() -> usize {
    static SIZE: LazyLock<usize> =
        LazyLock::new(|| memory_cap().map_or(AMPLE, |cap| (cap / 24).min(AMPLE as u64) as usize));
    *SIZE
}

#[cfg(unix)]
fn memory_cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current).min()
}

#[cfg(not(unix))]
fn memory_cap() -> Option<u64> {
    None
}
