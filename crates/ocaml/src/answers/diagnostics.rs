//! All of a file's diagnostics, gathered from its parse, its items, and the checks of the whole.

use base::{Code, Db, Diagnostic, File, Severity, TextRange};
use hir::{Order, Placed, ScopeId, file_items, item_tree};
use ocaml_ty::{
    inference::{Problem, ProblemKind, Warning},
    queries::{file_problems, infer},
};
use project::Preprocessor;
use rustc_hash::FxHashSet;

use super::{
    causes::{Causes, advise},
    consequences::Consequences,
    cycles,
    diagnostics_index::diagnostics_index,
    quick_fixes::QuickFixSearch,
    repairs, unused, warning_fixes,
    warnings::Switchboard,
    wording::{Wording, limit},
};

/// In how many items of a file the cause of an error, and a fix, are searched for.
const MAX_SEARCHED: usize = 8;
/// More unbound names than this are no slips of spelling, but a missing `open` or library.
const MAX_SUGGESTIONS: usize = 20;

/// A fix that changes no message is looked for only at `to_fix`.
pub fn diagnostics(db: &dyn Db, file: File, to_fix: Option<TextRange>) -> Vec<Diagnostic> {
    let mut all = project::problems(db, file);
    if let Preprocessor::Text(opaque) = project::context(db, file).preprocessor {
        all.push(Diagnostic::new(
            Severity::Information,
            Code::Unchecked,
            TextRange::default(),
            opaque.to_string(),
        ));
        return all;
    }
    all.extend(syntax_errors(db, file));
    let index = diagnostics_index(db, file);
    let (placed, mut searched) = (&file_items(db, file).placed, 0);
    let mut suggestions_left = MAX_SUGGESTIONS;
    let switchboard = Switchboard::new(db, file);
    all.extend(unused::diagnostics(db, file, &index.unused, &index.usages, &switchboard));
    let mut consequences = Consequences::new(db, file, &index);
    for &order in &index.troubled {
        let item = &placed[order as usize];
        let inference = infer(db, item.item);
        let late = inference.deferred_problem(db, item.item);
        let (warnings, shown): (Vec<_>, Vec<_>) =
            shown(db, file, order, inference.problems.iter().chain(&late))
                .into_iter()
                .filter(|it| !consequences.excuses(order, it))
                .partition(|it| it.kind.warning().is_some());
        let mut wording = None;
        for problem in warnings {
            all.extend(warning(db, &switchboard, &mut wording, (order, item), problem));
        }
        if !shown.is_empty() {
            let is_searched = searched < MAX_SEARCHED && shown.iter().any(|it| it.is_error());
            searched += usize::from(is_searched);
            let mut wording = Wording::new(db, item.item.id(db).scope(), order);
            wording.suggestions_left = suggestions_left;
            if is_searched {
                let (wording, consequences) = (&mut wording, &mut consequences);
                all.extend(
                    Causes { db, item, order, wording, consequences }.diagnostics(&shown, to_fix),
                );
            } else {
                all.extend(shown.iter().flat_map(|it| wording.problem(item, it)));
            }
            suggestions_left = wording.suggestions_left;
        }
    }
    if index.has_file_problems {
        add_file_problems(db, file, &consequences, &mut all);
    }
    if index.has_cycle {
        all.extend(cycles::diagnostic(db, file));
    }
    all.sort_by_key(|it| it.range.start());
    let mut said = FxHashSet::default();
    let is_said_once =
        |it: &Diagnostic| it.severity == Severity::Information || it.code == Code::Project;
    all.retain(|it| !is_said_once(it) || said.insert(it.message.clone()));
    repairs::add(db, file, &mut all);
    let is_to_fix =
        |it: &&mut Diagnostic| to_fix.is_some_and(|range| range.intersect(it.range).is_some());
    all.iter_mut().filter(is_to_fix).for_each(|it| warning_fixes::add(db, file, it));
    all
}

/// A problem that is a warning, if it is on at its place. The `wording` is made when first needed.
fn warning<'db>(
    db: &'db dyn Db,
    switchboard: &Switchboard<'_>,
    wording: &mut Option<Wording<'db>>,
    (order, item): (Order, &Placed<'db>),
    problem: &Problem,
) -> Option<Diagnostic> {
    let (id, place) = (item.item.id(db), item.range_of(problem.site));
    let (range, number) = match problem.kind {
        ProblemKind::Warning(Warning::Alert(name, source)) => {
            return switchboard.alerts(db, name, source, place).into_iter().next();
        }
        ProblemKind::Warning(Warning::UnusedOpen) => {
            let (range, number) = unused::open_at(db, id.source(), place);
            (Some(range), number)
        }
        ProblemKind::Warning(Warning::UnusedRec) => {
            (Some(unused::rec_before(db, id.source(), place)), problem.kind.warning()?)
        }
        _ => (None, problem.kind.warning()?),
    };
    if !switchboard.is_enabled(number, range.unwrap_or(place).start()) {
        return None;
    }
    let wording = wording.get_or_insert_with(|| Wording::new(db, id.scope(), order));
    let mut diagnostic = wording.problem(item, problem).pop()?;
    diagnostic.range = range.unwrap_or(diagnostic.range);
    switchboard.numbered(diagnostic, number)
}

/// Each with its fix, if a missing `;` or the like is all that is wrong with its item.
fn syntax_errors(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut errors = hir::parse(db, file).errors.iter().map(Diagnostic::from).peekable();
    let mut all = Vec::new();
    while let Some(mut error) = errors.next() {
        let holds = |it: &(Order, &Placed<'_>)| it.1.range.contains_range(error.range);
        if all.len() < MAX_SEARCHED
            && let Some((order, item)) = (0..).zip(&file_items(db, file).placed).find(holds)
            && let Some(mend) =
                QuickFixSearch::new(db, item, order, &[]).of_syntax_error(error.range)
        {
            while errors.next_if(|it| item.range.contains_range(it.range)).is_some() {}
            error = advise(error, mend);
        }
        all.push(error);
    }
    all
}

/// Those of an item's problems that the user should see.
fn shown<'a>(
    db: &dyn Db,
    file: File,
    order: Order,
    problems: impl Iterator<Item = &'a Problem>,
) -> Vec<&'a Problem> {
    let placed = &file_items(db, file).placed;
    // One part of a group that was misread may give the others any types.
    let group =
        item_tree(db, file).group(order).into_iter().flatten().map(|it| &placed[it as usize]);
    let is_misread = group.clone().any(|it| it.lowered.body.broken);
    // As in a group that is one item, an error makes the warnings of all its functions doubtful.
    let has_error = |it: &Placed<'_>| infer(db, it.item).problems.iter().any(Problem::is_error);
    let is_broken = is_misread || group.clone().any(has_error);
    let is_shown = |it: &&Problem| match it.kind.warning() {
        Some(_) => !is_broken,
        None => !(is_misread && it.is_error()),
    };
    problems.filter(is_shown).collect()
}

/// Adds what the checks of the whole file found, unless `all` already has its cause.
fn add_file_problems(
    db: &dyn Db,
    file: File,
    consequences: &Consequences<'_>,
    all: &mut Vec<Diagnostic>,
) {
    let (problems, placed) = (file_problems(db, file), &file_items(db, file).placed);
    let has_errors = all.iter().any(|it| it.severity == Severity::Error);
    let mut wording = Wording::new(db, ScopeId::file(file), item_tree(db, file).end());
    all.extend(problems.exports.iter().map(|it| wording.export_problem(it, TextRange::default())));
    all.extend(
        problems.limit.map(|it| Diagnostic::error(Code::Limit, TextRange::default(), limit(it))),
    );
    // A definition with an error has no type to speak of, and broken syntax may hide any.
    let errors: Vec<TextRange> =
        all.iter().filter(|it| it.severity == Severity::Error).map(|it| it.range).collect();
    let is_sound = |it: &Diagnostic| {
        let holds = |item: &Placed| item.range.contains_range(it.range) && !it.range.is_empty();
        let Some(order) = placed.iter().position(holds).map(|it| it as Order) else { return true };
        let mut parts = item_tree(db, file).group(order).unwrap_or(order..order + 1);
        parts.all(|part| errors.iter().all(|it| !placed[part as usize].range.contains_range(*it)))
    };
    if hir::parse(db, file).errors.is_empty() {
        let mut unmatched = problems.errors.clone();
        unmatched.retain(|it| !consequences.excuses_inclusion(it));
        all.extend(wording.interface_inclusion_errors(&unmatched).into_iter().filter(is_sound));
    }
    if !has_errors {
        all.extend(problems.weak.first().map(|it| wording.weak_value(it)));
    }
}
