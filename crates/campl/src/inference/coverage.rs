//! Missing cases and unreachable clauses, of anything that matches.

use base::items::Site;
use indexmap::IndexMap;
use infer::{
    coverage::{self, Constructors, Match, Missing, OutOfSteps, Part, Patterns, Row},
    layout::{ATOM, Assoc, Budget, Layout},
};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Limit, ProblemKind, TypeId, builtins::boolean, checker::Checker, members::MemberRef};
use crate::{
    Word,
    items::body::{Clause, Ident, Literal, NamedClause, PatternId, PatternKind, Sort},
};

const MAX_EXAMPLES: usize = 3;
const EXAMPLE_NODES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shape {
    /// The patterns of a clause, side by side.
    Row,
    Tuple,
    Nil,
    Cons,
    Bool(bool),
    Int(i128),
    HugeInt(Word),
    Char(char),
    /// A constructor, or the head of a clause for a destructor or a handle.
    Member(TypeId, usize),
    /// With an argument for each destructor.
    Record(TypeId),
}

/// The declared types that the patterns of one match mention, each by one of its members.
#[derive(Default)]
struct Types(FxHashMap<TypeId, MemberRef>);

impl Types {
    fn remember(&mut self, member: &MemberRef) -> TypeId {
        self.0.entry(member.owner().id).or_insert_with(|| member.clone());
        member.owner().id
    }
}

impl Constructors for Types {
    type Constructor = Shape;

    fn missing(&mut self, seen: &[Shape]) -> Missing<Shape> {
        let present: FxHashSet<_> = seen.iter().collect();
        let is_absent = |shape: &Shape| !present.contains(shape);
        let endless = |example: Option<_>| {
            example.map_or(Missing::None, |example| Missing::Endless { example })
        };
        let mut all = match seen[0] {
            Shape::Row | Shape::Tuple | Shape::Record(_) => return Missing::None,
            Shape::Int(_) | Shape::HugeInt(_) => {
                return endless((0..).map(Shape::Int).find(is_absent));
            }
            Shape::Char(_) => return endless(('a'..=char::MAX).map(Shape::Char).find(is_absent)),
            Shape::Nil | Shape::Cons => vec![(Shape::Nil, 0), (Shape::Cons, 2)],
            Shape::Bool(_) => vec![(Shape::Bool(true), 0), (Shape::Bool(false), 0)],
            Shape::Member(id, _) => {
                let members = self.0[&id].owner().members.iter().enumerate();
                let sound = members.filter(|(_, member)| member.scheme.is_some());
                sound.map(|(index, member)| (Shape::Member(id, index), member.arity)).collect()
            }
        };
        all.retain(|(shape, _)| is_absent(shape));
        Missing::These(all)
    }
}

/// One match, as it is being handed to the coverage algorithm.
#[derive(Default)]
struct Matrix {
    patterns: Patterns<Shape>,
    types: Types,
    rows: Vec<Row>,
    sites: Vec<Site>,
}

impl Checker<'_> {
    pub fn cover_clauses<B>(&mut self, site: Site, clauses: &[Clause<B>]) {
        if let [only] = clauses
            && only.patterns.iter().all(|&pattern| self.is_catch_all(pattern))
        {
            return;
        }
        let mut matrix = Matrix::default();
        let mut rows = clauses.iter();
        if rows.all(|it| self.add_row(&mut matrix, it.site, Shape::Row, &it.patterns).is_some()) {
            self.cover(site, matrix, true);
        }
    }

    /// The pattern of a `get`.
    pub fn cover_pattern(&mut self, pattern: PatternId) {
        let (site, mut matrix) = (self.body.patterns[pattern].site, Matrix::default());
        if !self.is_catch_all(pattern)
            && self.add_row(&mut matrix, site, Shape::Row, &[pattern]).is_some()
        {
            self.cover(site, matrix, true);
        }
    }

    /// Clauses that each start with a member. Each type among them must have all its members.
    pub fn cover_members<'a, B: 'a>(
        &mut self,
        site: Site,
        clauses: impl Iterator<Item = (&'a NamedClause<B>, &'a Option<MemberRef>)>,
        are_tried_in_order: bool,
    ) {
        let mut by_type = IndexMap::<TypeId, (Matrix, FxHashSet<usize>), FxBuildHasher>::default();
        for ((_, clause), member) in clauses {
            let Some(member) = member.as_ref().filter(|_| clause.is_whole) else { return };
            let (matrix, given) = by_type.entry(member.owner().id).or_default();
            given.insert(member.index);
            let shape = Shape::Member(matrix.types.remember(member), member.index);
            if self.add_row(matrix, clause.site, shape, &clause.patterns).is_none() {
                return;
            }
        }
        for (id, (matrix, given)) in by_type {
            let members = matrix.types.0[&id].owner().members.iter().enumerate();
            let absent =
                members.filter(|(index, it)| it.scheme.is_some() && !given.contains(index));
            match Vec::from_iter(absent.map(|(_, member)| member.name)) {
                absent if absent.is_empty() => self.cover(site, matrix, are_tried_in_order),
                absent => self.report(site, ProblemKind::MissingMembers(absent)),
            }
        }
    }

    fn is_catch_all(&self, pattern: PatternId) -> bool {
        matches!(self.body.patterns[pattern].kind, PatternKind::Wildcard | PatternKind::Variable(_))
    }

    fn cover(&mut self, site: Site, matrix: Matrix, are_tried_in_order: bool) {
        if self.is_muted || matrix.rows.is_empty() {
            return;
        }
        let Matrix { patterns, mut types, rows, sites } = matrix;
        let matched = Match::new(&patterns, &rows);
        let missing = matched.first_missing(&mut types, MAX_EXAMPLES + 1);
        let (cases, unreachable) =
            match missing.and_then(|it| Ok((it, matched.unreachable(&mut types)?))) {
                Ok(found) => found,
                Err(OutOfSteps) => return self.report(site, ProblemKind::Limit(Limit::Coverage)),
            };
        if !cases.is_empty() {
            let show = |part| example(&types, part, &mut Budget::new(EXAMPLE_NODES)).one_line();
            let examples = cases.iter().take(MAX_EXAMPLES).map(|it| show(it.root())).collect();
            let has_more = cases.len() > MAX_EXAMPLES;
            self.report(site, ProblemKind::MissingCases { examples, has_more });
        }
        for row in unreachable.rows.into_iter().filter(|_| are_tried_in_order) {
            self.report(sites[row], ProblemKind::Unreachable);
        }
    }

    /// `None` if some part of the row is not known.
    fn add_row(
        &self,
        matrix: &mut Matrix,
        site: Site,
        shape: Shape,
        patterns: &[PatternId],
    ) -> Option<()> {
        let pattern = self.compound(matrix, shape, patterns)?;
        matrix.rows.push(Row { pattern, guarded: false });
        matrix.sites.push(site);
        Some(())
    }

    fn compound(
        &self,
        matrix: &mut Matrix,
        shape: Shape,
        parts: &[PatternId],
    ) -> Option<coverage::PatternId> {
        let parts = parts.iter().map(|&part| self.simplify(matrix, part));
        let parts: SmallVec<[_; 4]> = parts.collect::<Option<_>>()?;
        Some(matrix.patterns.constructor(shape, &parts))
    }

    fn simplify(&self, matrix: &mut Matrix, id: PatternId) -> Option<coverage::PatternId> {
        let mut elements = match &self.body.patterns[id].kind {
            PatternKind::Missing | PatternKind::Literal(Literal::Double) => return None,
            PatternKind::Wildcard | PatternKind::Variable(_) => {
                return Some(coverage::PatternId::WILDCARD);
            }
            PatternKind::Literal(Literal::Int(n)) => {
                return self.compound(matrix, Shape::Int(*n), &[]);
            }
            PatternKind::Literal(Literal::HugeInt(digits)) => {
                return self.compound(matrix, Shape::HugeInt(*digits), &[]);
            }
            PatternKind::Literal(Literal::Char(c)) => {
                return self.compound(matrix, Shape::Char(*c), &[]);
            }
            PatternKind::Tuple(parts) => return self.compound(matrix, Shape::Tuple, parts),
            &PatternKind::Cons(head, tail) => {
                return self.compound(matrix, Shape::Cons, &[head, tail]);
            }
            PatternKind::Record(fields) => return self.simplify_record(matrix, fields),
            PatternKind::Constructor(name, arguments) => {
                let shape = boolean(name.name).map(Shape::Bool).or_else(|| {
                    let member = self.pattern_members.get(&name.site)?;
                    Some(Shape::Member(matrix.types.remember(member), member.index))
                });
                return self.compound(matrix, shape?, arguments);
            }
            PatternKind::Literal(Literal::String(text)) => {
                text.chars().map(|c| matrix.patterns.constructor(Shape::Char(c), &[])).collect()
            }
            PatternKind::List(elements) => {
                elements.iter().map(|&it| self.simplify(matrix, it)).collect::<Option<Vec<_>>>()?
            }
        };
        let mut list = matrix.patterns.constructor(Shape::Nil, &[]);
        while let Some(head) = elements.pop() {
            list = matrix.patterns.constructor(Shape::Cons, &[head, list]);
        }
        Some(list)
    }

    fn simplify_record(
        &self,
        matrix: &mut Matrix,
        fields: &[(Ident, PatternId)],
    ) -> Option<coverage::PatternId> {
        let first = self.pattern_members.get(&fields.first()?.0.site)?;
        let mut parts = vec![coverage::PatternId::WILDCARD; first.owner().members.len()];
        for (name, pattern) in fields {
            let index = self.pattern_members.get(&name.site)?.index;
            *parts.get_mut(index)? = self.simplify(matrix, *pattern)?;
        }
        let shape = Shape::Record(matrix.types.remember(first));
        Some(matrix.patterns.constructor(shape, &parts))
    }
}

/// A missing case, as a pattern.
fn example(types: &Types, part: Part<Shape>, budget: &mut Budget) -> Layout {
    if !budget.spend() {
        return Layout::elided();
    }
    let parts: Vec<_> = part.arguments().map(|part| example(types, part, budget)).collect();
    let Some(&shape) = part.constructor() else { return Layout::atom("_") };
    match shape {
        Shape::Row => Layout::list("", ",", parts, ""),
        Shape::Tuple => Layout::list("(", ",", parts, ")"),
        Shape::Nil => Layout::atom("[]"),
        Shape::Cons => Layout::infix(0, Assoc::Right, " :", parts),
        Shape::Bool(value) => Layout::atom(if value { "True" } else { "False" }),
        Shape::Int(value) => Layout::atom(value.to_string()),
        Shape::HugeInt(digits) => Layout::atom(digits.as_str()),
        Shape::Char(value) => Layout::atom(format!("{value:?}")),
        Shape::Member(id, index) => {
            let member = &types.0[&id];
            let name = member.owner().members[index].name;
            match member.family.sort {
                _ if parts.is_empty() => Layout::atom(name.as_str()),
                Sort::Data => Layout::list(format!("{name}("), ",", parts, ")"),
                _ => Layout::list(format!("{name} := "), ",", parts, ""),
            }
        }
        Shape::Record(id) => {
            let fields = types.0[&id].owner().members.iter().zip(parts).map(|(member, part)| {
                Layout::concat(ATOM, [Layout::atom(format!("{} := ", member.name)), part])
            });
            Layout::list("(", ",", fields, ")")
        }
    }
}
