//! Checks files on all cores. Memory can be freed only while no thread is at work, so those of a
//! large project are taken in batches.

use std::{
    collections::BTreeMap,
    fs,
    num::NonZero,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use ide::Host;

use super::{Report, check};
use crate::{commands::Failure, inputs::Input, memory, progress::Progress, report::Format};

/// Up to this much source, about 100,000 lines, speed matters more than memory, and there is one batch.
const SMALL_PROJECT_BYTES: u64 = 4 << 20;
/// How much source a batch of a larger project has.
const BYTES_PER_THREAD: usize = 128 << 10;

/// Gives `take` each input's report, in order, as soon as it is ready.
pub(super) fn check_all(
    host: &mut Host,
    inputs: Vec<Input>,
    format: Format,
    mut take: impl FnMut(Result<Report, Failure>, &mut Progress) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let size = |it: &Input| fs::metadata(&it.source.path).map_or(0, |it| it.len());
    let (mut share, mut order) = (usize::MAX, Vec::from_iter(0..inputs.len()));
    if inputs.iter().map(size).sum::<u64>() > SMALL_PROJECT_BYTES {
        share = BYTES_PER_THREAD;
        memory::avoid_huge_pages();
        let sources = Vec::from_iter(inputs.iter().map(|it| &it.source));
        order = host.snapshot().dependencies_first(&sources).unwrap_or(order);
    } else {
        memory::ask_for_huge_pages();
    }
    let (total, mut checked, mut next) = (inputs.len(), 0, 0);
    let queue = Arc::new(Queue { inputs, order, taken: AtomicUsize::new(0) });
    let (mut progress, mut early) = (Progress::new(total), BTreeMap::new());
    while next < total {
        if checked > 0 {
            host.free_memory();
        }
        let reports = start_batch(host, &queue, share, format)?;
        while let Some((index, report)) = progress.wait_for(&reports) {
            checked += 1;
            early.insert(index, report);
            while let Some(report) = early.remove(&next) {
                next += 1;
                take(report, &mut progress)?;
            }
        }
        if checked < queue.taken.load(Ordering::Relaxed).min(total) {
            progress.clear();
            return Err(Failure("some files could not be checked".to_owned()));
        }
    }
    progress.clear();
    Ok(())
}

struct Queue {
    inputs: Vec<Input>,
    /// Their indices, in the order of checking.
    order: Vec<usize>,
    taken: AtomicUsize,
}

/// Each report has the index of its input.
type Reports = mpsc::Receiver<(usize, Result<Report, Failure>)>;

/// The batch ends when `share` bytes have been checked for each thread.
fn start_batch(
    host: &Host,
    queue: &Arc<Queue>,
    share: usize,
    format: Format,
) -> Result<Reports, Failure> {
    let (sender, reports) = mpsc::channel();
    let left = queue.order.len().saturating_sub(queue.taken.load(Ordering::Relaxed));
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(left);
    let bytes = Arc::new(AtomicUsize::new(0));
    for _ in 0..threads {
        let (snapshot, sender) = (host.snapshot(), sender.clone());
        let (queue, bytes) = (queue.clone(), bytes.clone());
        ide::spawn("check", move || {
            while bytes.load(Ordering::Relaxed) < share.saturating_mul(threads) {
                let turn = queue.taken.fetch_add(1, Ordering::Relaxed);
                let Some(&index) = queue.order.get(turn) else { break };
                let input = &queue.inputs[index];
                _ = sender.send((index, check(&snapshot, input, format)));
                bytes.fetch_add(input.text(&snapshot).map_or(0, str::len), Ordering::Relaxed);
            }
        })?;
    }
    Ok(reports)
}
