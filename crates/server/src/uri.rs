//! URIs and paths. Editors spell one file in many ways (`c%3A`, `C:`), and each gives one path.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use tower_lsp::lsp_types::Url;

/// `None` for a buffer that is not a file on this machine.
pub(crate) fn to_path(uri: &Url) -> Option<PathBuf> {
    match uri.scheme() {
        "file" if cfg!(windows) => windows_path(uri).map(PathBuf::from),
        "file" => uri.to_file_path().ok(),
        _ => None,
    }
}

/// [`to_path`], spelt as the disk spells it.
pub(crate) fn to_listed_path(uri: &Url) -> Option<PathBuf> {
    to_path(uri).map(|it| base::as_listed(&it))
}

pub(crate) fn from_path(path: &Path) -> Option<Url> {
    Url::from_file_path(path).ok()
}

/// The same for every spelling of a URI.
pub(crate) fn canonical(uri: &Url) -> Url {
    to_path(uri).and_then(|path| from_path(&path)).unwrap_or_else(|| uri.clone())
}

/// A path for a buffer that has none. It is relative, which the disk never follows, and alone in
/// its folder: the buffer sees no other, and no other sees it.
pub(crate) fn isolated_path(uri: &Url, serial: u64) -> PathBuf {
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    let name =
        path.rsplit(['/', '\\', ':']).next().filter(|it| it.starts_with(char::is_alphabetic));
    // The name may become a module's, and `Untitled-1` could not.
    let name =
        name.unwrap_or("untitled").replace(|it: char| !it.is_alphanumeric() && it != '.', "_");
    ["unsaved", &serial.to_string(), &name].iter().collect()
}

/// Ours rather than `Url`'s, so that it is tested on every system.
fn windows_path(uri: &Url) -> Option<String> {
    let path = percent_decode_str(uri.path()).decode_utf8().ok()?.replace('/', "\\");
    match (uri.host_str(), path.as_bytes()) {
        (Some(host), _) => Some(format!(r"\\{host}{path}")),
        (None, [b'\\', drive, b':', ..]) if drive.is_ascii_alphabetic() => {
            let rest = path[3..].trim_start_matches('\\');
            Some(format!(r"{}:\{rest}", drive.to_ascii_uppercase() as char))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap()
    }

    #[test]
    fn every_spelling_of_a_drive_is_one_path() {
        for drive in ["c:", "C:", "c%3A", "C%3a"] {
            let uri = url(&format!("file:///{drive}/My%20Code/caf%C3%A9.ml"));
            assert_eq!(windows_path(&uri).unwrap(), r"C:\My Code\café.ml");
        }
        assert_eq!(windows_path(&url("file:///c%3A")).unwrap(), r"C:\");
        assert_eq!(windows_path(&url("file://host/share/a.ml")).unwrap(), r"\\host\share\a.ml");
        assert_eq!(windows_path(&url("file:///no/drive.ml")), None);
    }

    #[test]
    fn escapes_survive_a_round_trip() {
        let path = std::env::temp_dir().join("a b#c%20é+[1].ml");
        assert_eq!(to_path(&from_path(&path).unwrap()), Some(path));
        assert_eq!(canonical(&url("file:///C:/a%2Bb.ml")), canonical(&url("file:///C%3A/a+b.ml")));
    }

    #[test]
    fn other_schemes_are_isolated() {
        for (uri, name) in [
            ("untitled:Untitled-1", "Untitled_1"),
            ("git:/project/a.ml?ref=HEAD", "a.ml"),
            ("untitled:..", "untitled"),
        ] {
            assert_eq!(to_path(&url(uri)), None);
            assert_eq!(isolated_path(&url(uri), 7), Path::new("unsaved/7").join(name));
        }
    }
}
