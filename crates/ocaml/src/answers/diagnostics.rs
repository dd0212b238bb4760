//! All of a file's diagnostics, gathered from its parse, its items, and the checks of the whole.

use base::{Db, Diagnostic, File, Severity, TextRange};
use rustc_hash::FxHashSet;

use super::{
    blame::{ranked, redirect},
    cycles,
    file_checks::file_problems,
    repairs,
    slips::Slips,
    wording::Wording,
};
use crate::{
    inference::{Problem, Warnings, blame::blame, infer},
    items::{self, Order, Placed, ScopeId, file_items, hir::ItemKind, item_tree},
    project::{self, Preprocessor},
};

/// In how many items of a file the cause of an error, and a fix, are searched for.
const MAX_SEARCHED: usize = 8;

/// A fix that changes no message is looked for only at `to_fix`.
pub fn diagnostics(db: &dyn Db, file: File, to_fix: Option<TextRange>) -> Vec<Diagnostic> {
    let mut all = project::problems(db, file);
    if let Preprocessor::Text(opaque) = project::context(db, file).preprocessor {
        all.push(Diagnostic::new(
            Severity::Information,
            "unchecked",
            TextRange::default(),
            opaque.to_string(),
        ));
        return all;
    }
    let syntax_errors = &items::parse(db, file).errors;
    all.extend(syntax_errors.iter().map(Diagnostic::from));
    let placed = &file_items(db, file).placed;
    let attributes: Vec<_> = (0..)
        .zip(placed)
        .filter(|(_, it)| matches!(it.lowered.body.item.kind, ItemKind::Attribute(_)))
        .collect();
    let mut searched = 0;
    // In checking order, so that a long chain of definitions never nests queries.
    for (order, item) in (0..).zip(placed) {
        let inference = infer(db, item.item);
        let late = inference.broken_promise(db, item.item);
        if inference.problems.is_empty() && late.is_none() {
            continue;
        }
        // One part that was misread may give the others any types.
        let mut group = item_tree(db, file).group(order).into_iter().flatten();
        let is_misread = group.any(|it| placed[it as usize].lowered.body.broken);
        let problems =
            inference.problems.iter().chain(&late).filter(|it| !(is_misread && it.is_error()));
        let scope = item.item.id(db).scope();
        let warnings = warnings_at(db, scope, order, &attributes);
        let is_shown = |it: &&Problem| {
            it.is_forced || it.kind.warning().is_none_or(|number| warnings.is_enabled(number))
        };
        let shown: Vec<&Problem> = problems.filter(is_shown).collect();
        if !shown.is_empty() {
            let is_searched = searched < MAX_SEARCHED && shown.iter().any(|it| it.is_error());
            searched += usize::from(is_searched);
            all.extend(item_diagnostics(db, item, order, &shown, is_searched, to_fix));
        }
    }
    let has_errors = all.iter().any(|it| it.severity == Severity::Error);
    let problems = file_problems(db, file);
    if !(problems.exports.is_empty() && problems.shortfalls.is_empty() && problems.weak.is_empty())
    {
        let mut wording = Wording::new(db, ScopeId::file(file), item_tree(db, file).end());
        all.extend(
            problems.exports.iter().map(|it| wording.export_problem(it, TextRange::default())),
        );
        // A definition with an error has no type to speak of, and broken syntax may hide any.
        let errors: Vec<TextRange> =
            all.iter().filter(|it| it.severity == Severity::Error).map(|it| it.range).collect();
        let is_sound = |it: &Diagnostic| {
            let item = placed
                .iter()
                .find(|item| item.range.contains_range(it.range) && !it.range.is_empty());
            item.is_none_or(|item| errors.iter().all(|error| !item.range.contains_range(*error)))
        };
        if syntax_errors.is_empty() {
            all.extend(
                wording.interface_shortfalls(&problems.shortfalls).into_iter().filter(is_sound),
            );
        }
        if !has_errors {
            all.extend(problems.weak.first().map(|it| wording.weak_value(it)));
        }
    }
    all.extend(cycles::diagnostic(db, file));
    all.sort_by_key(|it| it.range.start());
    let mut said = FxHashSet::default();
    all.retain(|it| it.severity != Severity::Information || said.insert(it.message.clone()));
    repairs::add(db, file, &mut all);
    all
}

fn item_diagnostics<'db>(
    db: &'db dyn Db,
    item: &Placed<'db>,
    order: Order,
    problems: &[&Problem],
    is_searched: bool,
    to_fix: Option<TextRange>,
) -> Vec<Diagnostic> {
    let mut wording = Wording::new(db, item.item.id(db).scope(), order);
    if !is_searched {
        return problems.iter().flat_map(|it| wording.problem(item, it)).collect();
    }
    let has_conflict = problems.iter().any(|it| it.kind.is_conflict());
    let verdict = has_conflict.then(|| blame(db, item.item).as_ref()).flatten();
    let noticed = verdict.and_then(|verdict| problems.iter().find(|it| it.site == verdict.noticed));
    let mut slips = Slips::new(db, item, problems.iter().filter(|it| it.is_error()).count());
    let (mut all, mut others) = (Vec::new(), problems.to_vec());
    if let Some((verdict, noticed)) = verdict.zip(noticed)
        && let Some(diagnostic) = wording.problem(item, noticed).pop()
    {
        let suspects = ranked(item, verdict);
        all.push(
            slips.of_conflict(
                &suspects,
                redirect(&mut wording, item, verdict, &suspects, diagnostic),
            ),
        );
        // Those that follow from the same mistake go.
        others.retain(|it| {
            !it.kind.is_conflict() || !slips.mends_all && suspects[0].remaining.contains(&it.site)
        });
    }
    for problem in others {
        for diagnostic in wording.problem(item, problem) {
            let is_to_fix = to_fix.is_some_and(|it| it.intersect(diagnostic.range).is_some());
            let correction = is_to_fix.then(|| wording.correction(&problem.kind)).flatten();
            all.push(slips.of_name(problem, correction, diagnostic));
        }
    }
    all
}

/// The flags, and then each `[@@@warning]` before the item in the scopes around it.
fn warnings_at(
    db: &dyn Db,
    scope: ScopeId,
    order: Order,
    attributes: &[(Order, &Placed<'_>)],
) -> Warnings {
    let (mut warnings, tree) = (Warnings::default(), item_tree(db, scope.source()));
    project::context(db, scope.source()).flags.warnings.iter().for_each(|it| warnings.apply(it));
    for (at, attribute) in attributes.iter().take_while(|it| it.0 < order) {
        if let ItemKind::Attribute(attribute) = &attribute.lowered.body.item.kind
            && tree.around(scope).any(|it| it.items.binary_search(at).is_ok())
        {
            attribute.warnings.iter().for_each(|it| warnings.apply(it));
        }
    }
    warnings
}
