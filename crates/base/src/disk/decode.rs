//! From a file's bytes to its text, whichever editor wrote them.

use super::ReadError;

/// In bytes, for files and editor buffers alike.
pub const MAX_FILE_SIZE: usize = 16 << 20;

/// How much of the start of a file decides what kind it is.
const SAMPLE: usize = 8192;

/// Refuses text that no checker should be given.
pub fn admit(text: &str) -> Result<(), ReadError> {
    if text.len() > MAX_FILE_SIZE {
        return Err(ReadError::TooLarge);
    }
    // A stray control character in a string literal does not make a program binary.
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = || sample.iter().filter(|it| **it < b' ' && !it.is_ascii_whitespace()).count();
    if sample.contains(&0) && controls() > 1 + sample.len() / 50 {
        return Err(ReadError::Binary);
    }
    Ok(())
}

/// The text has no byte-order mark, and its lines end in `\n`.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    let mut text = match utf16_order(&bytes) {
        Some(unit) => {
            let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
            char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| with_latin1(error.as_bytes())),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    admit(&text).map(|()| text)
}

/// Without a mark, UTF-16 shows in source code as a zero in the same half of most units.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let units = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let is_mostly_ascii = |high: usize| {
        let is_ascii =
            |unit: &&[u8; 2]| unit[high] == 0 && (b'\t'..=b'~').contains(&unit[1 - high]);
        bytes.len().is_multiple_of(2) && units.iter().filter(is_ascii).count() > units.len() / 2
    };
    match units.first()? {
        [0xff, 0xfe] => Some(u16::from_le_bytes),
        [0xfe, 0xff] => Some(u16::from_be_bytes),
        _ if is_mostly_ascii(1) => Some(u16::from_le_bytes),
        _ if is_mostly_ascii(0) => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Old files mix the two, so only the bytes that are not UTF-8 are read as Latin-1.
fn with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "let café = 1\nlet b = 2\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let mut files = vec![
            TEXT.into(),
            marked.clone().into_bytes(),
            TEXT.replace('\n', "\r\n").into_bytes(),
            TEXT.replace('\n', "\r").into_bytes(),
            TEXT.chars().map(|it| it as u8).collect(),
        ];
        for text in [TEXT, &marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in files {
            assert_eq!(decode(bytes.clone()).as_deref(), Ok(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn latin1_beside_utf8_spoils_neither() {
        assert_eq!(decode(b"\xe9 \xc3\xa9".to_vec()).as_deref(), Ok("é é"));
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(decode(vec![0; 100]), Err(ReadError::Binary));
        assert_eq!(decode((0..=255).collect()), Err(ReadError::Binary));
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0".to_vec()), Err(ReadError::Binary));
    }

    #[test]
    fn empty_files_and_stray_zeros_are_text() {
        assert_eq!(decode(Vec::new()).as_deref(), Ok(""));
        assert_eq!(decode(b"let s = \"\0\"".to_vec()).as_deref(), Ok("let s = \"\0\""));
    }
}
