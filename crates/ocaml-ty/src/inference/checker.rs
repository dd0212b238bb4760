//! The state of one item's inference, and the one door through which it unifies.

use base::Db;
use hir::{
    ItemId,
    body::{Body, HalfKeyword, Nodes, Site},
    source_kind,
};
use infer::{Reason, Ty};
use ocaml_syntax::SourceKind;
use project::Flags;

use super::{
    Input, Problem, ProblemKind, Target, Warnings,
    classes::Classes,
    completion::CompletionContext,
    declarations::SignatureBuilder,
    expressions::GeneralityCheck,
    facts::Facts,
    joins::Join,
    names::Outer,
    patterns::PendingMatch,
    problem::Mismatch,
    recording::Record,
    scope::{Scope, VariableId},
    trial::Hole,
    type_expressions::TypeVariables,
    warnings::{Statements, UsageLog},
};
use crate::{
    solver::{Conflict, Solver, UnificationMode},
    types::{Entry, Head, Owner, Path, Reading, Scheme, Unknown, UnknownCause},
};

/// The most nodes in the type of a definition, with shared parts counted once.
pub const MAX_TYPE_SIZE: usize = 100_000;

/// A type that a place must have, and why.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    pub ty: Ty,
    pub rule: Rule,
}

/// The typing rules, each with the other place that it involves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Nothing is expected yet.
    Free,
    Annotation(Site),
    /// With the function.
    Argument(Site),
    /// What is applied must be a function.
    Callee,
    /// With the constructor or the tag.
    Constructor(Site),
    Field(Site),
    Method(Site),
    Condition,
    LoopBound,
    Statement,
    /// With the `if`.
    NoElse(Site),
    /// With the first branch.
    Branch(Site),
    /// With the first element.
    Element(Site),
    /// A pattern has the type of the matched expression.
    Scrutinee(Site),
    /// With the pattern that a value is bound to.
    Binding(Site),
    /// A variable has one type in each alternative of an or-pattern. With the first.
    Alternative(Site),
    Handler,
    /// A `constraint`, on the type or the class named there.
    Constraint(Site),
    /// With the type to which an expression is coerced.
    Coercion(Site),
}

impl Expected {
    pub fn new(ty: Ty, rule: Rule) -> Expected {
        Expected { ty, rule }
    }

    /// A part of this type, expected for the same reason.
    pub fn part(self, ty: Ty) -> Expected {
        Expected { ty, ..self }
    }
}

/// What a run is for. The rules are the same in each.
pub enum Mode {
    /// The item's types and problems.
    Summary,
    /// Those, and the type and the meaning of each place in it.
    Details,
    /// Only the head and the shape of one part of a long recursive group.
    GroupHead,
    /// Each equation with its reason, for an explanation.
    Explain(Box<Record>),
    /// The names in scope at one place.
    Complete(Box<CompletionContext>),
    /// The errors that are left with a hole in the place of one expression.
    Hole(Hole),
}

/// Whether the checker may guess about what is unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speculation {
    Allowed,
    Used,
    Forbidden,
}

pub struct Checker<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) item: ItemId,
    pub(super) nodes: &'db Nodes,
    pub(super) flags: &'db Flags,
    pub(super) solver: Solver<'db>,
    pub(super) scope: Scope,
    pub(super) outer: Outer<'db>,
    pub(super) type_variables: TypeVariables,
    pub(super) classes: Classes,
    pub(super) facts: Facts,
    pub(super) problems: Vec<Problem>,
    /// The warnings that are on anywhere in the file.
    pub(super) enabled: &'db Warnings,
    pub(super) usage: UsageLog,
    pub(super) statements: Statements,
    pub(super) matches: Vec<PendingMatch<'db>>,
    /// The applications that leave out their first argument, and so do nothing yet.
    pub(super) suspended_calls: Vec<Site>,
    pub(super) is_in_signature: bool,
    /// Whether the module types of recursive modules are only being approximated.
    pub(super) is_approximating: bool,
    /// The recursive modules whose module types are being read.
    pub(super) recursive_group: Vec<Path>,
    /// Whether we are in the body of an applicative functor, and in no expression within it.
    pub(super) is_applicative: bool,
    /// Whether a preprocessor may use variables in ways that we cannot see.
    pub(super) has_extension: bool,
    pub(super) mode: Mode,
    pub(super) reading: Reading,
    pub(super) speculation: Speculation,
    pub(super) body: &'db Body,
    /// What the item adds to the structure around it.
    pub(super) entries: Vec<Entry>,
    /// By [`crate::types::Origin::ordinal`].
    pub(super) declared: Vec<Site>,
    /// In a part of a long group: its function, and the type that its annotation gives that.
    pub(super) group_head: Option<(VariableId, Ty)>,
    /// A part's check of its annotation, if the outcome depends on other parts.
    pub(super) generality_check: Option<GeneralityCheck>,
    /// The branching constructs around the current place.
    pub(super) joins: Vec<Join>,
    /// The word that this run leaves out.
    pub(super) skipped: Option<HalfKeyword>,
    /// Whether a branch is empty. That is a syntax error, but the rest was not misread.
    pub(super) has_gap: bool,
}

impl<'db> Checker<'db> {
    /// Applies the rules to an item. What each mode has learnt is then read from the checker.
    pub(crate) fn run(input: Input<'db>, mode: Mode, speculation: Speculation) -> Self {
        Checker::run_without(None, input, mode, speculation)
    }

    fn run_without(
        skipped: Option<HalfKeyword>,
        input: Input<'db>,
        mut mode: Mode,
        speculation: Speculation,
    ) -> Self {
        let Input { db, id, body, scope, env, definitions, reading, warnings } = input;
        let flags = &project::context(db, id.source()).flags;
        let mut solver = Solver::new(env, Owner::Item(id));
        solver.rectypes = flags.rectypes;
        solver.nolabels = flags.nolabels;
        solver.version = Some(project::language_version(db, id.source()));
        solver.table.reserve(body.sites as usize * 2);
        if mode.record().is_some() {
            solver.table.keep_journal();
        }
        let mut checker = Checker {
            db,
            item: id,
            nodes: &body.nodes,
            flags,
            solver,
            scope: Scope::default(),
            outer: Outer::new(scope, definitions),
            type_variables: TypeVariables::default(),
            classes: Classes::default(),
            facts: Facts::new(body.sites),
            problems: Vec::new(),
            enabled: warnings,
            usage: UsageLog::default(),
            statements: Statements::default(),
            matches: Vec::new(),
            suspended_calls: Vec::new(),
            is_in_signature: source_kind(db, id.source()) == SourceKind::Interface,
            is_approximating: false,
            recursive_group: Vec::new(),
            is_applicative: id.scope().is_applicative(),
            has_extension: body.expansions.iter().any(|it| it.uses_more),
            mode,
            reading,
            speculation,
            body,
            entries: Vec::new(),
            declared: Vec::new(),
            group_head: None,
            generality_check: None,
            joins: Vec::new(),
            skipped,
            has_gap: false,
        };
        let mut builder = SignatureBuilder::of_scope(Path::scope(id.scope()));
        checker.item(&body.item, &mut builder);
        body.novelties.iter().for_each(|&(novelty, site)| checker.note_novelty(site, novelty));
        checker.entries = builder.entries;
        checker
    }

    /// Guesses about what is unknown give better types, but must never cause an error. So an item
    /// that guessed and failed is checked again without guessing.
    pub(crate) fn run_speculatively(
        input: impl Fn() -> Input<'db>,
        mode: impl Fn() -> Mode,
    ) -> Self {
        let run = |skipped| {
            let checker = Checker::run_without(skipped, input(), mode(), Speculation::Allowed);
            let may_be_misled = checker.problems.iter().any(|it| it.kind.may_follow_a_guess());
            if may_be_misled && checker.has_guessed() {
                return Checker::run_without(skipped, input(), mode(), Speculation::Forbidden);
            }
            checker
        };
        let whole = run(None);
        match whole.suspect_half_keyword().map(|it| run(Some(it))) {
            Some(without) if without.is_better_than(&whole) => without,
            _ => whole,
        }
    }

    /// Whether the types of places that only an editor asks about are wanted.
    pub(super) fn keeps_details(&self) -> bool {
        matches!(self.mode, Mode::Details | Mode::Explain(_) | Mode::Complete(_))
    }

    /// Whether a guess may stand in for what is `unknown`. If so, it is noted.
    pub(super) fn may_guess(&mut self, unknown: Unknown) -> bool {
        self.solver.env.encountered.note(unknown);
        (self.reading == Reading::Likely || !unknown.is_unseen()) && self.speculate()
    }

    pub(super) fn has_guessed(&self) -> bool {
        match self.speculation {
            Speculation::Used => true,
            Speculation::Allowed => self.follows_a_guess(),
            Speculation::Forbidden => false,
        }
    }

    pub(super) fn speculate(&mut self) -> bool {
        if self.speculation == Speculation::Allowed {
            self.speculation = Speculation::Used;
        }
        self.speculation != Speculation::Forbidden
    }

    pub(super) fn report(&mut self, site: Site, kind: ProblemKind) {
        if self.is_wanted(&kind) && !(kind.warning().is_some() && self.is_made_up(site)) {
            self.problems.push(Problem { site, kind, ordinal: self.problems.len() as u32 });
        }
    }

    /// Whether a site is in code that stands for a preprocessor's.
    pub(super) fn is_made_up(&self, site: Site) -> bool {
        self.body.expansion_at(site).is_some()
    }

    /// Reports a problem, and gives it as the cause of what it makes unknown.
    pub(super) fn give_cause(&mut self, site: Site, kind: ProblemKind) -> Unknown {
        let kind = self.excuse_of_preprocessor(site, &kind).map_or(kind, ProblemKind::Unseen);
        let unknown = match kind {
            ProblemKind::Unseen(unseen) => unseen.into(),
            _ => self.next_error(),
        };
        self.report(site, kind);
        unknown
    }

    /// Reports a problem, and gives the type of what it broke.
    pub(super) fn fail(&mut self, site: Site, kind: ProblemKind) -> Ty {
        let unknown = self.give_cause(site, kind);
        self.solver.unknown(unknown)
    }

    /// The problem that was just reported, as a cause.
    pub(super) fn last_error(&self) -> Unknown {
        let ordinal = self.problems.len().saturating_sub(1) as u32;
        UnknownCause::Error { item: self.item, ordinal }.into()
    }

    /// The problem that is about to be reported, as a cause.
    pub(super) fn next_error(&self) -> Unknown {
        UnknownCause::Error { item: self.item, ordinal: self.problems.len() as u32 }.into()
    }

    /// The cause for a node that did not parse.
    pub(super) fn syntax_error(&self) -> Unknown {
        UnknownCause::Syntax(self.item).into()
    }

    #[inline]
    pub(super) fn note_type(&mut self, site: Site, ty: Ty) -> Ty {
        self.pass_site(site);
        self.facts.types[site.index()] = Some(ty);
        ty
    }

    pub(super) fn note_target(&mut self, site: Site, target: Target) {
        self.facts.set_target(site, target);
    }

    /// A type as it is now, for a message.
    pub(super) fn snapshot(&mut self, ty: Ty) -> Scheme {
        self.solver.table.freeze(&[ty])
    }

    pub(super) fn anything(&mut self) -> Expected {
        Expected::new(self.solver.var(), Rule::Free)
    }

    pub(super) fn unknown(&mut self, unknown: Unknown) -> Expected {
        Expected::new(self.solver.unknown(unknown), Rule::Free)
    }

    /// For a part of a form whose type is unknown. Its own type is a guess: the form might have told.
    pub(super) fn anything_or_unknown(&mut self, unknown: Unknown) -> Expected {
        if self.may_guess(unknown) { self.anything() } else { self.unknown(unknown) }
    }

    pub(super) fn predefined(&mut self, path: Path, rule: Rule) -> Expected {
        Expected::new(self.solver.named(path, &[]), rule)
    }

    /// Every unification that a typing rule asks for comes through here.
    pub(super) fn equate(
        &mut self,
        found: Ty,
        expected: Ty,
        reason: Reason<Site, Rule>,
        mode: UnificationMode,
    ) -> Result<(), Conflict> {
        let unify = |solver: &mut Solver<'db>| solver.unify(found, expected, mode);
        Record::equate(self.mode.record(), &mut self.solver, reason, [found, expected], unify)
    }

    /// An equation between types that the checker made, and that no program can be blamed for.
    pub(super) fn equate_types(&mut self, site: Site, found: Ty, expected: Ty) -> bool {
        self.equate(found, expected, Reason { at: site, rule: Rule::Free }, UnificationMode::Type)
            .is_ok()
    }

    /// Whether the expression at `site` can have the type `found`. If so, it now has.
    pub(super) fn fits(&mut self, site: Site, found: Ty, expected: Expected) -> bool {
        self.equate(
            found,
            expected.ty,
            Reason { at: site, rule: expected.rule },
            UnificationMode::Expression,
        )
        .is_ok()
    }

    /// As [`Checker::fits`], but it changes nothing.
    pub(super) fn would_fit(&mut self, site: Site, found: Ty, expected: Ty) -> bool {
        let snapshot = self.solver.snapshot();
        let fits = self.fits(site, found, Expected::new(expected, Rule::Free));
        self.solver.roll_back(snapshot);
        fits
    }

    pub(super) fn require(&mut self, site: Site, found: Ty, expected: Expected) -> bool {
        if let Some(Head::Unknown(unknown)) = self.solver.table.head(found)
            && self.put_off(site, unknown, expected)
        {
            return true;
        }
        self.require_as(UnificationMode::Expression, site, found, expected)
    }

    pub(super) fn require_as(
        &mut self,
        mode: UnificationMode,
        site: Site,
        found: Ty,
        expected: Expected,
    ) -> bool {
        let result =
            self.equate(found, expected.ty, Reason { at: site, rule: expected.rule }, mode);
        result
            .map_err(|conflict| self.report_conflict(mode, site, found, expected, conflict))
            .is_ok()
    }

    pub(super) fn report_conflict(
        &mut self,
        mode: UnificationMode,
        site: Site,
        found: Ty,
        expected: Expected,
        conflict: Conflict,
    ) {
        if self.solver.is_exhausted() {
            return;
        }
        let types =
            self.solver.table.freeze(&[found, expected.ty, conflict.found, conflict.expected]);
        let mismatch = Mismatch { types, cause: conflict.cause, rule: expected.rule, mode };
        self.report(site, ProblemKind::Mismatch(mismatch));
    }
}
