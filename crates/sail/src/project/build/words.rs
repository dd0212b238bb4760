//! Paths of this machine, as words of a build file.
//!
//! `$(CURDIR)/a.sail` names one file even in `C:\Users\Zoé O'Brien`, where make itself would split
//! it. So a path enters the text with `/` between its parts, and with a stand-in from Unicode's
//! private area for each character that make, CMake or a shell would act on.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

const SPECIAL: &str = " \t\"#$%&'()*,:;<=>\\`{|}";
const STAND_INS: u32 = 0xf_0000;

pub(super) fn word(path: &Path) -> String {
    let hide = |it: char| match it {
        MAIN_SEPARATOR => '/',
        _ if SPECIAL.contains(it) => char::from_u32(STAND_INS + u32::from(it)).unwrap_or(it),
        _ => it,
    };
    path.to_string_lossy().chars().map(hide).collect()
}

/// The path that a word names, seen from `folder`.
pub(in crate::project) fn path(folder: &Path, word: &str) -> PathBuf {
    let reveal = |it: char| {
        let hidden = u32::from(it).checked_sub(STAND_INS).and_then(char::from_u32);
        hidden.filter(|it| SPECIAL.contains(*it)).unwrap_or(it)
    };
    base::normalize(&folder.join(word.chars().map(reveal).collect::<String>()))
}
