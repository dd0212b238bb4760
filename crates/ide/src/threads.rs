//! Threads that can run queries.

use std::{io, thread};

/// Starts a thread with the stack that queries need.
pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().name(name.to_owned()).stack_size(stack_size()).spawn(work)
}

/// Untouched stack costs no memory, but it does count against a cap on address space
/// (`ulimit -v`), of which most must be left for the heap.
fn stack_size() -> usize {
    #[cfg(unix)]
    for resource in [rustix::process::Resource::As, rustix::process::Resource::Data] {
        if let Some(cap) = rustix::process::getrlimit(resource).current {
            return (cap / 24).min(base::STACK_SIZE as u64) as usize;
        }
    }
    base::STACK_SIZE
}
