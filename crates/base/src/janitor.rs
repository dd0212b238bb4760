//! Frees large values on a thread of its own.
//!
//! Salsa drops what it evicts at the next change, while all other work waits. For the trees of a few
//! closed files that takes as long as the rest of a keystroke.

use std::{
    ops::Deref,
    sync::{LazyLock, mpsc},
    thread,
};

use crate::stack_size;

pub fn drop_elsewhere(value: impl Send + 'static) {
    static JANITOR: LazyLock<mpsc::Sender<Box<dyn Send>>> = LazyLock::new(|| {
        let (sender, values) = mpsc::channel();
        // A tree is dropped by recursion.
        let thread = thread::Builder::new().name("janitor".into()).stack_size(stack_size());
        _ = thread.spawn(move || values.into_iter().for_each(drop));
        sender
    });
    // Without the thread it comes back, and is dropped here.
    _ = JANITOR.send(Box::new(value));
}

/// A value that goes to [`drop_elsewhere`] in the end.
pub struct DroppedElsewhere<T: Send + 'static>(Option<T>);

impl<T: Send> DroppedElsewhere<T> {
    pub fn new(value: T) -> Self {
        DroppedElsewhere(Some(value))
    }
}

impl<T: Send> Deref for DroppedElsewhere<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is taken only when dropped")
    }
}

impl<T: Send> Drop for DroppedElsewhere<T> {
    fn drop(&mut self) {
        drop_elsewhere(self.0.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Witness(mpsc::Sender<thread::ThreadId>);

    impl Drop for Witness {
        fn drop(&mut self) {
            self.0.send(thread::current().id()).unwrap();
        }
    }

    #[test]
    fn a_value_is_dropped_by_another_thread() {
        let (sender, dropped_by) = mpsc::channel();
        drop(DroppedElsewhere::new(Witness(sender)));
        assert_ne!(dropped_by.recv().unwrap(), thread::current().id());
    }
}
