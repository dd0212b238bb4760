//! Threads that can run queries.

use std::{io, thread};

/// Starts a thread with the stack that queries need.
pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().name(name.to_owned()).stack_size(base::stack_size()).spawn(work)
}
