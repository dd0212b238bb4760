//! The matrix that both searches split.
//!
//! Everything lives in a few vectors that grow on the way down and are cut back on the way up, so
//! a step allocates nothing. Lines are linked lists that share their tails.

use std::ops::Range;

use super::{
    Match, OutOfSteps, PatternId, Patterns,
    patterns::{ConstructorId, Kind},
};

/// A list of patterns. Lists of wildcards alone, of any length, are all [`List::EMPTY`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct List(u32);

impl List {
    pub const EMPTY: List = List(0);
}

/// What is left of a row in one branch of the search.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub row: usize,
    /// The patterns still to match.
    pub columns: List,
    /// The alternatives that were taken to get here.
    pub taken: List,
    /// Whether another branch tells all there is to know about this line.
    pub settled_elsewhere: bool,
}

/// The lines of a matrix, grouped by the constructor in their first column.
pub(super) struct Split {
    /// In `Matrix::groups`: the lines under a constructor, by branch and then by line.
    grouped: Range<usize>,
    /// In `Matrix::groups`: the lines that start with a wildcard.
    wildcards: Range<usize>,
    /// In `Matrix::groups`: the first line of the next branch.
    next: usize,
    line_count: usize,
    cell_count: usize,
}

/// The branch of the lines that start with a wildcard, which sorts last.
const NO_BRANCH: u32 = u32::MAX;

pub(super) struct Matrix<'a, C> {
    pub patterns: &'a Patterns<C>,
    /// The current matrix is `lines[start..]`.
    lines: Vec<Line>,
    start: usize,
    cells: Vec<(PatternId, List)>,
    /// Pairs of a branch and a line.
    groups: Vec<(u32, u32)>,
    /// The constructors of the latest split, in order of appearance.
    seen: Vec<C>,
    /// Scratch space of `split`.
    branch_of: Vec<u32>,
    unexpanded: Vec<(PatternId, List)>,
    steps: usize,
}

impl<'a, C: Clone> Matrix<'a, C> {
    pub fn new(of: &Match<'a, C>, with_guarded: bool) -> Self {
        let mut matrix = Matrix {
            patterns: of.patterns,
            lines: Vec::with_capacity(2 * of.rows.len()),
            start: 0,
            cells: vec![(PatternId::WILDCARD, List::EMPTY)],
            groups: Vec::new(),
            seen: Vec::new(),
            branch_of: vec![NO_BRANCH; of.patterns.constructors().len()],
            unexpanded: Vec::new(),
            steps: of.steps,
        };
        for (index, row) in of.rows.iter().enumerate() {
            if with_guarded || !row.guarded {
                let columns = matrix.cons(row.pattern, List::EMPTY);
                matrix.lines.push(Line {
                    row: index,
                    columns,
                    taken: List::EMPTY,
                    settled_elsewhere: false,
                });
            }
        }
        matrix
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps = self.steps.checked_sub(steps).ok_or(OutOfSteps)?;
        Ok(())
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines[self.start..]
    }

    pub fn drop_first(&mut self, count: usize) {
        self.start += count;
    }

    pub fn truncate(&mut self, count: usize) {
        self.lines.truncate(self.start + count);
    }

    pub fn seen(&self) -> &[C] {
        &self.seen
    }

    /// The patterns of a list, but for the wildcards at its end.
    pub fn iter(&self, mut list: List) -> impl Iterator<Item = PatternId> {
        std::iter::from_fn(move || {
            (list != List::EMPTY).then(|| {
                let (head, tail) = self.uncons(list);
                list = tail;
                head
            })
        })
    }

    fn cons(&mut self, head: PatternId, tail: List) -> List {
        if head == PatternId::WILDCARD && tail == List::EMPTY {
            return List::EMPTY;
        }
        self.cells.push((head, tail));
        List(self.cells.len() as u32 - 1)
    }

    fn uncons(&self, list: List) -> (PatternId, List) {
        self.cells[list.0 as usize]
    }

    fn head(&self, line: usize) -> PatternId {
        self.uncons(self.lines[line].columns).0
    }

    /// Replaces each line that starts with an or-pattern by one line for each alternative.
    fn expand_alternatives(&mut self) -> Result<(), OutOfSteps> {
        let (patterns, old) = (self.patterns, self.start..self.lines.len());
        if !(old.clone()).any(|line| patterns.kind(self.head(line)) == Kind::Or) {
            return Ok(());
        }
        self.start = old.end;
        for index in old {
            let line = self.lines[index];
            let (head, tail) = self.uncons(line.columns);
            self.unexpanded.push((head, line.taken));
            while let Some((pattern, taken)) = self.unexpanded.pop() {
                self.spend(1)?;
                let children = patterns.children(pattern);
                match patterns.kind(pattern) {
                    Kind::Or => {
                        let alternatives = children.iter().rev().map(|&child| (child, taken));
                        self.unexpanded.extend(alternatives);
                    }
                    Kind::Alternative => {
                        let taken = self.cons(pattern, taken);
                        self.unexpanded.push((children[0], taken));
                    }
                    Kind::Wildcard | Kind::Constructor(_) => {
                        let columns = self.cons(pattern, tail);
                        self.lines.push(Line { columns, taken, ..line });
                    }
                }
            }
        }
        Ok(())
    }

    /// Groups the current matrix by its first column, whose constructors become [`Self::seen`].
    pub fn split(&mut self) -> Result<Split, OutOfSteps> {
        self.expand_alternatives()?;
        self.spend(self.lines().len())?;
        let first = self.groups.len();
        self.seen.clear();
        for line in self.start..self.lines.len() {
            let branch = self.constructor_of(line).map_or(NO_BRANCH, |constructor| {
                if self.branch_of[constructor] == NO_BRANCH {
                    self.branch_of[constructor] = self.seen.len() as u32;
                    let (seen, _) = &self.patterns.constructors()[constructor];
                    self.seen.push(seen.clone());
                }
                self.branch_of[constructor]
            });
            self.groups.push((branch, line as u32));
        }
        for line in self.start..self.lines.len() {
            if let Some(constructor) = self.constructor_of(line) {
                self.branch_of[constructor] = NO_BRANCH;
            }
        }
        let groups = &mut self.groups[first..];
        groups.sort_unstable();
        let boundary = first + groups.partition_point(|&(branch, _)| branch != NO_BRANCH);
        Ok(Split {
            grouped: first..boundary,
            wildcards: boundary..self.groups.len(),
            next: first,
            line_count: self.lines.len(),
            cell_count: self.cells.len(),
        })
    }

    fn constructor_of(&self, line: usize) -> Option<ConstructorId> {
        match self.patterns.kind(self.head(line)) {
            Kind::Constructor(constructor) => Some(constructor),
            _ => None,
        }
    }

    /// Forgets all that was built below `split`, and starts an empty matrix.
    fn return_to(&mut self, split: &Split) {
        self.lines.truncate(split.line_count);
        self.cells.truncate(split.cell_count);
        self.groups.truncate(split.wildcards.end);
        self.start = self.lines.len();
    }

    /// Goes to the values whose constructor no line names: only the wildcards match those.
    pub fn enter_default(&mut self, split: &Split) -> Result<(), OutOfSteps> {
        self.return_to(split);
        for group in split.wildcards.clone() {
            self.specialise(self.groups[group].1, 0, false)?;
        }
        Ok(())
    }

    /// Goes to the values of the next constructor that some line names, if there is one more.
    pub fn enter_next(
        &mut self,
        split: &mut Split,
        settle_wildcards: bool,
    ) -> Result<Option<ConstructorId>, OutOfSteps> {
        self.return_to(split);
        let Some(&(branch, line)) = self.groups[split.next..split.grouped.end].first() else {
            return Ok(None);
        };
        let arity = self.patterns.children(self.head(line as usize)).len();
        let constructor = self.constructor_of(line as usize);
        let mut wildcards = split.wildcards.clone().peekable();
        while split.next < split.grouped.end && self.groups[split.next].0 == branch {
            let line = self.groups[split.next].1;
            while let Some(group) = wildcards.next_if(|&group| self.groups[group].1 < line) {
                self.specialise(self.groups[group].1, arity, settle_wildcards)?;
            }
            self.specialise(line, arity, false)?;
            split.next += 1;
        }
        // Settled lines matter only for what they hide, and nothing is below these.
        if !settle_wildcards {
            for group in wildcards {
                self.specialise(self.groups[group].1, arity, false)?;
            }
        }
        Ok(constructor)
    }

    /// Copies a line into the current matrix, with `arity` arguments in place of its first column.
    fn specialise(&mut self, line: u32, arity: usize, settle: bool) -> Result<(), OutOfSteps> {
        self.spend(1 + arity)?;
        let mut line = self.lines[line as usize];
        let (head, tail) = self.uncons(line.columns);
        let arguments = self.patterns.children(head);
        line.columns = (0..arity).rev().fold(tail, |tail, index| {
            let argument = arguments.get(index).copied();
            self.cons(argument.unwrap_or(PatternId::WILDCARD), tail)
        });
        line.settled_elsewhere |= settle;
        self.lines.push(line);
        Ok(())
    }
}

impl Split {
    pub fn has_wildcards(&self) -> bool {
        !self.wildcards.is_empty()
    }
}
