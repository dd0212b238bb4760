//! "Did you mean".

/// The candidate closest to a misspelt `name`, if any is close. Ties go to the first in the alphabet.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match name.len() {
        0..=2 => return None,
        3..=4 => 1,
        5..=8 => 2,
        _ => 3,
    };
    // An edit brings at most one new letter, and takes away at most one. That rules out most names
    // for a fraction of the cost of their distance.
    let own = letters(name);
    let may_be_close = |other: u64| {
        (own & !other).count_ones().max((other & !own).count_ones()) as usize <= allowed
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .filter(|candidate| may_be_close(letters(candidate)))
        .map(|candidate| (strsim::osa_distance(name, candidate), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// A set, in which some letters share a bit.
fn letters(word: &str) -> u64 {
    word.chars().fold(0, |set, it| set | 1 << (u32::from(it) % 61))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(nearest("lenght", ["left", "length", "light"]), Some("length"));
        assert_eq!(nearest("abcde", ["xbcdy"]), Some("xbcdy"));
        assert_eq!(nearest("map", ["filter"]), None);
        assert_eq!(nearest("x", ["y"]), None);
    }
}
