//! A few long-lived threads that take jobs in order.

use std::{
    collections::VecDeque,
    io,
    sync::{Arc, Condvar, Mutex, PoisonError},
};

type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(crate) struct Workers {
    jobs: Mutex<VecDeque<Job>>,
    has_jobs: Condvar,
}

impl Workers {
    pub(crate) fn start(self: &Arc<Self>, name: &str, count: usize) -> io::Result<()> {
        for _ in 0..count {
            let workers = self.clone();
            ide::spawn(name, move || {
                loop {
                    workers.next()();
                }
            })?;
        }
        Ok(())
    }

    /// `job` must not panic.
    pub(crate) fn run(&self, job: impl FnOnce() + Send + 'static) {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner).push_back(Box::new(job));
        self.has_jobs.notify_one();
    }

    fn next(&self) -> Job {
        let mut jobs = self.jobs.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match jobs.pop_front() {
                Some(job) => return job,
                None => jobs = self.has_jobs.wait(jobs).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }
}
