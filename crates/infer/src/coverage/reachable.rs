//! Finds the rows and alternatives that no value reaches.
//!
//! The first line of any branch is reached. A branch is left as soon as it holds nothing that is
//! still in doubt, which in most matches is at once.

use std::hash::Hash;

use super::{
    Constructors, Match, OutOfSteps, PatternId, Row,
    matrix::{Line, List, Matrix},
    patterns::Kind,
};

/// The parts of a match that can never be chosen.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Unreachable {
    /// Indices of rows, in order.
    pub rows: Vec<usize>,
    /// An or-pattern and the index of its alternative. None is inside another unreachable part.
    pub alternatives: Vec<(PatternId, usize)>,
}

impl<C: Clone + Eq + Hash> Match<'_, C> {
    /// The rows and alternatives that earlier ones hide. A guard is tried once for its row, not
    /// once for each alternative.
    pub fn unreachable(
        &self,
        language: &mut impl Constructors<Constructor = C>,
    ) -> Result<Unreachable, OutOfSteps> {
        let mut search = Search {
            matrix: Matrix::new(self, true),
            rows: self.rows,
            reached_rows: vec![false; self.rows.len()],
            reached_alternatives: vec![false; self.patterns.node_count()],
            unvisited: Vec::new(),
        };
        let mut splits = Vec::new();
        loop {
            if search.narrow()? {
                let split = search.matrix.split()?;
                // A wildcard that is reached under some constructor is reached under a missing one
                // too, where it has fewer rivals.
                let seen = search.matrix.seen();
                let has_default =
                    split.has_wildcards() && (seen.is_empty() || !language.is_complete(seen));
                if has_default {
                    search.matrix.enter_default(&split)?;
                }
                splits.push((split, has_default));
                if has_default {
                    continue;
                }
            }
            loop {
                let Some((split, has_default)) = splits.last_mut() else {
                    return Ok(search.finish());
                };
                if search.matrix.enter_next(split, *has_default)?.is_some() {
                    break;
                }
                splits.pop();
            }
        }
    }
}

struct Search<'a, C> {
    matrix: Matrix<'a, C>,
    rows: &'a [Row],
    reached_rows: Vec<bool>,
    /// By pattern.
    reached_alternatives: Vec<bool>,
    /// Scratch space for walking patterns.
    unvisited: Vec<PatternId>,
}

impl<C: Clone> Search<'_, C> {
    /// Marks what the current matrix shows to be reached, and drops the lines that cannot matter.
    /// Returns whether any are left.
    fn narrow(&mut self) -> Result<bool, OutOfSteps> {
        while let Some(&first) = self.matrix.lines().first() {
            self.reach(first)?;
            if first.columns != List::EMPTY {
                break;
            }
            if !self.rows[first.row].guarded {
                return Ok(false);
            }
            let lines = self.matrix.lines().iter();
            let same_row = lines.take_while(|line| line.row == first.row).count();
            self.matrix.drop_first(same_row);
        }
        let lines = self.matrix.lines();
        let catch_all = |line: &Line| line.columns == List::EMPTY && !self.rows[line.row].guarded;
        let mut count = (lines.iter().position(catch_all)).map_or(lines.len(), |last| last + 1);
        while count > 0 && !self.is_in_doubt(self.matrix.lines()[count - 1])? {
            count -= 1;
        }
        self.matrix.truncate(count);
        Ok(count > 0)
    }

    fn reach(&mut self, line: Line) -> Result<(), OutOfSteps> {
        self.reached_rows[line.row] = true;
        let mut steps = 0;
        for alternative in self.matrix.iter(line.taken) {
            self.reached_alternatives[alternative.index()] = true;
            steps += 1;
        }
        self.matrix.spend(steps)
    }

    /// Whether following this line could reach anything new.
    fn is_in_doubt(&mut self, line: Line) -> Result<bool, OutOfSteps> {
        if line.settled_elsewhere {
            return Ok(false);
        }
        if !self.reached_rows[line.row] {
            return Ok(true);
        }
        let patterns = self.matrix.patterns;
        if !patterns.contains_or(self.rows[line.row].pattern) {
            return Ok(false);
        }
        let is_new = |pattern: PatternId| {
            patterns.kind(pattern) == Kind::Alternative
                && !self.reached_alternatives[pattern.index()]
        };
        if self.matrix.iter(line.taken).any(is_new) {
            return Ok(true);
        }
        self.unvisited.clear();
        self.unvisited.extend(self.matrix.iter(line.columns));
        while let Some(pattern) = self.unvisited.pop() {
            self.matrix.spend(1)?;
            if is_new(pattern) {
                return Ok(true);
            }
            if patterns.contains_or(pattern) {
                self.unvisited.extend(patterns.children(pattern));
            }
        }
        Ok(false)
    }

    fn finish(mut self) -> Unreachable {
        let patterns = self.matrix.patterns;
        let mut unreachable = Unreachable::default();
        self.unvisited.clear();
        for (index, row) in self.rows.iter().enumerate() {
            match self.reached_rows[index] {
                true => self.unvisited.push(row.pattern),
                false => unreachable.rows.push(index),
            }
        }
        while let Some(pattern) = self.unvisited.pop() {
            if !patterns.contains_or(pattern) {
                continue;
            }
            for (index, &child) in patterns.children(pattern).iter().enumerate() {
                if patterns.kind(pattern) == Kind::Or && !self.reached_alternatives[child.index()] {
                    unreachable.alternatives.push((pattern, index));
                } else {
                    self.unvisited.push(child);
                }
            }
        }
        unreachable.alternatives.sort_unstable();
        unreachable
    }
}
