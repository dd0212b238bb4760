//! Long-lived threads that take jobs in order.
//!
//! One is added whenever all are busy, up to a limit. Busy often means waiting for a query that
//! another thread is running, which uses no core and which salsa cannot cancel alone.

use std::{
    collections::VecDeque,
    io,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
};

type Job = Box<dyn FnOnce() + Send>;

pub(crate) struct Workers {
    limit: usize,
    queue: Mutex<Queue>,
    has_jobs: Condvar,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Job>,
    threads: usize,
    busy: usize,
}

impl Workers {
    pub(crate) fn new(limit: usize) -> Arc<Self> {
        Arc::new(Workers { limit, queue: Mutex::default(), has_jobs: Condvar::new() })
    }

    /// `job` must not panic. Fails only if there is no thread and none can be started.
    pub(crate) fn run(self: &Arc<Self>, job: impl FnOnce() + Send + 'static) -> io::Result<()> {
        let mut queue = self.queue();
        if queue.jobs.len() + queue.busy >= queue.threads && queue.threads < self.limit {
            let workers = self.clone();
            match ide::spawn("worker", move || workers.work()) {
                Ok(_) => queue.threads += 1,
                Err(error) if queue.threads == 0 => return Err(error),
                Err(_) => {}
            }
        }
        queue.jobs.push_back(Box::new(job));
        drop(queue);
        self.has_jobs.notify_one();
        Ok(())
    }

    /// Whether some job cannot start until another ends.
    pub(crate) fn has_backlog(&self) -> bool {
        let queue = self.queue();
        queue.jobs.len() + queue.busy > queue.threads
    }

    pub(crate) fn is_idle(&self) -> bool {
        let queue = self.queue();
        queue.jobs.len() + queue.busy == 0
    }

    fn work(&self) {
        let mut queue = self.queue();
        loop {
            let woken = self.has_jobs.wait_while(queue, |queue| queue.jobs.is_empty());
            queue = woken.unwrap_or_else(PoisonError::into_inner);
            let job = queue.jobs.pop_front();
            queue.busy += 1;
            drop(queue);
            job.into_iter().for_each(|job| job());
            queue = self.queue();
            queue.busy -= 1;
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
