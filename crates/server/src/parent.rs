//! Notices the death of the editor's process, which may have left our input open in another.

/// Calls `on_exit` when the process ends. One that cannot be seen to begin with is not watched: the
/// editor may be outside our container.
#[cfg(unix)]
pub(crate) fn watch(process: u32, on_exit: impl FnOnce() + Send + 'static) {
    use std::{thread, time::Duration};

    use rustix::{
        io::Errno,
        process::{Pid, test_kill_process},
    };

    let Some(pid) = process.try_into().ok().and_then(Pid::from_raw) else { return };
    let is_alive = move || test_kill_process(pid) != Err(Errno::SRCH);
    if is_alive() {
        _ = thread::Builder::new().name("parent".into()).spawn(move || {
            if wait_for(pid).is_err() {
                while is_alive() {
                    thread::sleep(Duration::from_secs(2));
                }
            }
            on_exit();
        });
    }
}

/// Elsewhere pipes are not inherited unless asked for, so the end of the input is sign enough.
#[cfg(not(unix))]
pub(crate) fn watch(_process: u32, _on_exit: impl FnOnce() + Send + 'static) {}

/// Waits without polling, where the system can.
#[cfg(target_os = "linux")]
fn wait_for(pid: rustix::process::Pid) -> rustix::io::Result<()> {
    use rustix::{
        event::{PollFd, PollFlags, poll},
        process::{PidfdFlags, pidfd_open},
    };

    let process = pidfd_open(pid, PidfdFlags::empty())?;
    rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&process, PollFlags::IN)], None)).map(drop)
}

#[cfg(all(unix, not(target_os = "linux")))]
fn wait_for(_: rustix::process::Pid) -> rustix::io::Result<()> {
    Err(rustix::io::Errno::NOSYS)
}
