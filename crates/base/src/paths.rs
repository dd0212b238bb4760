//! Paths as they are spelt, with no look at the disk.

use std::path::{Component, Path, PathBuf};

/// `path` without `.` and `..`. It goes by the spelling and reads no disk, so `link/..` is the
/// folder that holds `link`.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

/// In any letter case: `MAIN.ML` is read if the user names it.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}
