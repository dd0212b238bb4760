//! Running a program that may hang, or print without end.

use std::{
    env,
    io::{self, Read, Write},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use base::MAX_FILE_SIZE;

const PATIENCE: Duration = Duration::from_secs(20);
const MAX_OUTPUT: usize = 2 * MAX_FILE_SIZE;

#[cfg(unix)]
pub(super) fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
pub(super) fn is_executable(path: &Path) -> bool {
    path.is_file()
}

/// What a command prints for `input`. If it fails, the error is what it complained of.
pub(super) fn output(mut command: Command, input: String) -> io::Result<String> {
    ignore_working_folder(&mut command);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let (status, output, errors) = converse(&mut child, input).inspect_err(|_| {
        _ = child.kill();
        _ = child.wait();
    })?;
    if status.success() {
        return Ok(output);
    }
    let errors: String = ide::printable(errors.trim()).chars().take(500).collect();
    Err(io::Error::other(if errors.is_empty() { status.to_string() } else { errors }))
}

/// A formatter may be a script, which must not find the programs that it calls in the project.
fn ignore_working_folder(command: &mut Command) {
    if cfg!(windows) {
        command.env("NoDefaultCurrentDirectoryInExePath", "1");
    }
    let Some(all) = env::var_os("PATH") else { return };
    match env::join_paths(env::split_paths(&all).filter(|it| it.is_absolute())) {
        Ok(absolute) if !absolute.is_empty() => command.env("PATH", absolute),
        _ => command.env_remove("PATH"),
    };
}

/// Each stream has its own thread, since any of them may fill up.
fn converse(child: &mut Child, input: String) -> io::Result<(ExitStatus, String, String)> {
    let began = Instant::now();
    let time_left = || PATIENCE.saturating_sub(began.elapsed());
    let too_slow = || io::Error::other(format!("no answer in {} s", PATIENCE.as_secs()));

    let stdin = child.stdin.take();
    thread::Builder::new().spawn(move || stdin?.write_all(input.as_bytes()).ok())?;
    let (output, errors) = (read(child.stdout.take())?, read(child.stderr.take())?);
    let output = output.recv_timeout(time_left()).map_err(|_| too_slow())??;
    let errors = errors.recv_timeout(time_left()).map_err(|_| too_slow())?.unwrap_or_default();
    while !time_left().is_zero() {
        if let Some(status) = child.try_wait()? {
            return Ok((status, output, errors));
        }
        thread::sleep(Duration::from_millis(2));
    }
    Err(too_slow())
}

fn read(
    stream: Option<impl Read + Send + 'static>,
) -> io::Result<mpsc::Receiver<io::Result<String>>> {
    let (sender, receiver) = mpsc::channel();
    let stream = stream.ok_or(io::ErrorKind::BrokenPipe)?.take(MAX_OUTPUT as u64);
    let whole = |text: String| match text.len() {
        ..MAX_OUTPUT => Ok(text),
        _ => Err(io::Error::other("it printed too much")),
    };
    thread::Builder::new()
        .spawn(move || sender.send(io::read_to_string(stream).and_then(whole)))?;
    Ok(receiver)
}
