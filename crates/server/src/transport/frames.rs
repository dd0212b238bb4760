//! `Content-Length` framing, which finds its feet again after garbage.

use std::{
    io::{BufRead, Read, Write},
    sync::{Arc, Mutex, PoisonError},
};

use serde::Serialize;

const LENGTH_HEADER: &[u8] = b"content-length:";

/// A longer claim is taken for garbage: believing it would swallow every later message.
const MAX_FRAME: usize = 1 << 28;

/// The next frame's body, or `None` once the input has ended.
pub(super) fn read(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut line, mut length) = (Vec::new(), None);
    loop {
        line.clear();
        if input.take(MAX_FRAME as u64).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        match length {
            Some(length) if line.trim_ascii().is_empty() => {
                let mut body = Vec::with_capacity(usize::min(length, 1 << 20));
                input.take(length as u64).read_to_end(&mut body).ok()?;
                return (body.len() == length).then_some(body);
            }
            _ => length = content_length(&line).or(length),
        }
    }
}

/// The header need not start its line, where the remains of a bad frame come before it.
fn content_length(line: &[u8]) -> Option<usize> {
    let mut windows = line.windows(LENGTH_HEADER.len());
    let value =
        windows.rposition(|it| it.eq_ignore_ascii_case(LENGTH_HEADER))? + LENGTH_HEADER.len();
    str::from_utf8(&line[value..]).ok()?.trim().parse().ok().filter(|it| *it <= MAX_FRAME)
}

/// The way to the editor. Sending blocks while the editor does not read.
#[derive(Clone)]
pub(crate) struct Output(Arc<Mutex<dyn Write + Send>>);

impl Output {
    pub(super) fn new(stream: impl Write + Send + 'static) -> Self {
        Output(Arc::new(Mutex::new(stream)))
    }

    pub(crate) fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            self.send_text(&body);
        }
    }

    pub(super) fn send_text(&self, body: &str) {
        // One write, so that the editor wakes once.
        let frame = [&format!("Content-Length: {}\r\n\r\n", body.len()), body].concat();
        let mut stream = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // If the editor is gone, the end of the input will say so.
        _ = stream.write_all(frame.as_bytes()).and_then(|()| stream.flush());
    }
}

#[cfg(test)]
mod tests {
    fn bodies(mut input: &[u8]) -> Vec<String> {
        std::iter::from_fn(|| String::from_utf8(super::read(&mut input)?).ok()).collect()
    }

    #[test]
    fn takes_any_headers_in_any_case() {
        let input = b"content-length:1\nContent-Type: a\n\nxContent-Length: 2\r\n\r\nyz";
        assert_eq!(bodies(input), ["x", "yz"]);
    }

    #[test]
    fn skips_to_the_next_good_frame() {
        for garbage in [
            "noise\r\n\r\n",
            "Content-Length: many\r\n\r\n{}",
            "Content-Length: -1\r\n\r\n{}",
            "Content-Length: 99999999999\r\n\r\n{}",
            "Content-Type: a\r\n\r\n{}",
        ] {
            assert_eq!(bodies(format!("{garbage}Content-Length: 2\r\n\r\nok").as_bytes()), ["ok"]);
        }
    }

    #[test]
    fn a_frame_that_is_cut_off_is_the_end() {
        assert!(bodies(b"Content-Length: 9\r\n\r\n{}").is_empty());
    }
}
