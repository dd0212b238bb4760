//! Formatting, which is left to the user's own formatter. The edge of the program runs it.

use base::{
    Formatter, TextEdit, TextRange, TextSize,
    programs::{self, Program},
};

use crate::{Answer, Snapshot, Source};

impl Snapshot {
    /// With the places where it is installed, the best first.
    pub fn formatter(&self, source: &Source) -> Answer<Option<(Formatter, Vec<Program>)>> {
        self.ask(source, |language, db, file| {
            let formatter = language.formatter(db, file)?;
            let root = language.project_root(db, file).map(|it| it.path(db));
            let root = root.or(source.path.parent())?;
            let installed = programs::for_project(db, formatter.program, root, formatter.switch);
            Some((formatter, installed))
        })
    }
}

/// One edit, of the lines from the first that differs to the last.
pub fn difference(old: &str, new: &str) -> Option<TextEdit> {
    fn shared<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
    }
    let head = shared(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let (old_rest, new_rest) = (&old[head..], &new[head..]);
    let tail =
        shared(old_rest.split_inclusive('\n').rev().zip(new_rest.split_inclusive('\n').rev()));
    let range = TextRange::new(TextSize::of(&old[..head]), TextSize::of(&old[..old.len() - tail]));
    (old != new).then(|| TextEdit::replace(range, &new_rest[..new_rest.len() - tail]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_leaves_equal_lines_alone() {
        let edit = difference("a\nb  é\nc\n", "a\nb é\nb\nc\n").unwrap();
        assert_eq!(edit, TextEdit::replace(TextRange::new(2.into(), 8.into()), "b é\nb\n"));
        assert_eq!(difference("a\n", "a\n"), None);
        assert_eq!(TextEdit::apply(&[difference("a\na\n", "a\n").unwrap()], "a\na\n"), "a\n");
    }
}
