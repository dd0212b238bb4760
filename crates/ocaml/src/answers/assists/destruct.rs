//! Takes a value apart by its type.
//!
//! ```text
//! ‹event›                    ⟶   match event with Key _ -> _ | Quit -> _
//! ‹match› event with         ⟶   the same
//! | Quit -> 0 | ‹_› -> 1     ⟶   | Quit -> 0 | Key _ -> 1
//! { last; ‹_› }              ⟶   { last; count }
//! ```
//!
//! Every form of the type is written, and the checker then tells which of them cannot occur or are
//! covered by an earlier case.

use base::{Assist, AssistKind, TextEdit, TextRange, TextSize};
use hir::Name;
use infer::Ty;
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{inference::Target, types::Head};

use super::{
    Cursor,
    forms::{Form, Purpose},
    is_expression, layout,
    precedence::Tightness,
    scopes::{self, Names},
};

/// A longer body is not copied for each new case. They share it.
const MAX_COPIED: usize = 40;

type Pattern = (String, Tightness);

/// An edit, and where each of the patterns is in its text.
struct Draft {
    edit: TextEdit,
    patterns: Vec<TextRange>,
}

impl Draft {
    fn new(range: TextRange) -> Draft {
        Draft { edit: TextEdit::replace(range, ""), patterns: Vec::new() }
    }

    fn push(&mut self, text: &str) {
        self.edit.text.push_str(text);
    }

    fn push_pattern(&mut self, pattern: &str) {
        let start = self.edit.range.start() + TextSize::of(&self.edit.text);
        self.patterns.push(TextRange::at(start, TextSize::of(pattern)));
        self.push(pattern);
    }
}

pub(super) fn destruct<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    let (title, edit) = empty_match(cursor).or_else(|| {
        // Nearly every name could be taken apart, which is no reason for a light bulb.
        if !cursor.is_asked {
            return None;
        }
        open_record(cursor).or_else(|| pattern(cursor)).or_else(|| expression(cursor))
    })?;
    Some(cursor.assist(AssistKind::Rewrite, format!("Destruct: {title}"), vec![edit]))
}

/// `match e with` or `function`, before its first case is written.
fn empty_match(cursor: &Cursor) -> Option<(String, TextEdit)> {
    let is_empty = |node: &&Node| {
        let mut cases = node.children().filter(|it| it.kind() == K::MatchCase);
        matches!(node.kind(), K::MatchExpr | K::FunctionExpr)
            && cases.all(|it| it.range().is_empty())
    };
    let node = *cursor.around.iter().find(is_empty)?;
    let (ty, keyword) = match node.children().find(|it| is_expression(*it)) {
        Some(scrutinee) => {
            let keyword = node.leaf(K::WithKw).map(|it| (it.range().end(), ""));
            (cursor.typed(scrutinee)?.1, keyword.unwrap_or((scrutinee.range().end(), " with")))
        }
        None => {
            let (mut solver, (_, function)) =
                (cursor.view()?.solver(cursor.db), cursor.typed(node)?);
            let function = solver.expand(function);
            let is_arrow = matches!(solver.table.head(function), Some(Head::Arrow(_)));
            let parameter = *solver.table.children(function).first().filter(|_| is_arrow)?;
            let patterns = patterns_in(cursor, &mut solver, parameter, &Names::default());
            let end = node.leaf(K::FunctionKw)?.range().end();
            return first_cases(cursor, node, (end, ""), patterns);
        }
    };
    first_cases(cursor, node, keyword, patterns(cursor, ty, &Names::default())?)
}

/// Writes `lacking` and the cases at `end`.
fn first_cases(
    cursor: &Cursor,
    node: Node,
    (end, lacking): (TextSize, &str),
    patterns: Vec<Pattern>,
) -> Option<(String, TextEdit)> {
    let bar = node.leaf(K::Bar).map_or(end, |it| it.range().end());
    let rest = &cursor.text[bar.into()..];
    let spaces = rest.strip_suffix(rest.trim_start_matches(' ')).unwrap_or_default();
    let is_line_over = rest[spaces.len()..].starts_with(['\n', '\r']);
    let bar = if is_line_over { bar + TextSize::of(spaces) } else { bar };
    let line = new_line(cursor, node.range().start(), 0);
    let edit = possible(cursor, patterns, |patterns| {
        let mut draft = Draft::new(TextRange::new(end, bar));
        draft.push(lacking);
        push_cases(&mut draft, &format!("{line}| "), patterns);
        draft
    })?;
    Some(("write the cases".to_owned(), edit))
}

fn expression(cursor: &Cursor) -> Option<(String, TextEdit)> {
    let index = cursor.around.iter().position(|it| it.kind() != K::Path)?;
    let around = &cursor.around[index..];
    let (node, parent) = (around[0], around.get(1)?);
    let is_meant = match node.kind() {
        K::HoleExpr => false,
        _ if !cursor.range.is_empty() => cursor.range == node.range() && is_expression(node),
        K::ValueExpr | K::FieldExpr | K::ParenExpr => true,
        _ => false,
    };
    let is_assigned =
        parent.kind() == K::AssignExpr && parent.range().start() == node.range().start();
    if !is_meant || is_assigned || parent.kind() == K::MatchExpr {
        return None;
    }
    let patterns = patterns(cursor, cursor.typed(node)?.1, &Names::default())?;
    if matches!(&patterns[..], [(only, _)] if only == "()") {
        return None;
    }
    let has_parentheses = Tightness::needed(around) > Tightness::Open;
    let line = new_line(cursor, node.range().start(), has_parentheses.into());
    let edit = possible(cursor, patterns, |patterns| {
        let mut draft = Draft::new(node.range());
        draft.push(if has_parentheses { "(" } else { "" });
        let scrutinee = Tightness::of(node).at_least(Tightness::Infix, cursor.written(node));
        draft.push(&format!("match {scrutinee} with"));
        let separator = if patterns.len() == 1 { " ".to_owned() } else { format!("{line}| ") };
        push_cases(&mut draft, &separator, patterns);
        draft.push(if has_parentheses { ")" } else { "" });
        draft
    })?;
    let written = cursor.written(node);
    let is_short = written.len() <= MAX_COPIED && !written.contains(['\n', '`']);
    let what = if is_short { format!("`{written}`") } else { "this value".to_owned() };
    Some((format!("match on {what}"), edit))
}

fn push_cases(draft: &mut Draft, separator: &str, patterns: &[Pattern]) {
    for (pattern, _) in patterns {
        draft.push(separator);
        draft.push_pattern(pattern);
        draft.push(" -> _");
    }
}

/// The line break before a case of the match at `start`, which is moved `shift` columns right.
fn new_line(cursor: &Cursor, start: TextSize, shift: usize) -> String {
    let deeper = if layout::starts_line(cursor.text, start) { shift } else { 2 };
    format!("\n{}{:deeper$}", layout::indentation(cursor.text, start), "")
}

/// A wildcard or a variable.
fn pattern(cursor: &Cursor) -> Option<(String, TextEdit)> {
    let node = *cursor.around.first()?;
    let is_pun = matches!(cursor.around[1..], [field, record, ..] if record.kind() == K::RecordPat && field.range() == node.range());
    if !is_pun && !matches!(node.kind(), K::AnyPat | K::VariablePat) {
        return None;
    }
    let is_within =
        |it: &&Node| it.kind().is_pattern() || matches!(it.kind(), K::RecordField | K::Path);
    let depth = cursor.around.iter().take_while(is_within).count();
    let (whole, owner) = (cursor.around[depth - 1], *cursor.around.get(depth)?);
    let is_binding = matches!(owner.kind(), K::LetBinding | K::ItemBinding);
    let is_defined = is_binding && scopes::head(owner)?.range() == whole.range();
    if is_defined && depth == 1 && node.kind() == K::VariablePat {
        return None;
    }
    // The variables of a `let` are in scope in more than their binding.
    let scope = match cursor.around.get(depth + 1) {
        Some(parent) if is_defined && parent.kind() == K::LetItem => *cursor.around.last()?,
        Some(parent) if is_defined => *parent,
        _ if owner.kind() == K::LabelledParameter => *cursor.around.get(depth + 1)?,
        _ => owner,
    };
    let patterns = match arity_of(cursor, node) {
        Some(arity) => {
            vec![Form::Tuple(vec![None; arity]).written(Purpose::Matching, |it| it.to_string())]
        }
        None => patterns(cursor, cursor.typed(node)?.1, &scopes::words(scope).collect())?,
    };
    let is_used = cursor.variables().any(|(own, binder)| binder == node.range() && own != binder);
    let is_kept = node.kind() != K::AnyPat && (is_used || is_defined);
    let fitted = |(pattern, tightness): &Pattern| match is_kept {
        true => format!("({pattern} as {})", cursor.written(node)),
        false if depth == 1 && owner.kind() == K::MatchCase => pattern.clone(),
        false if depth == 1 && !is_defined => tightness.at_least(Tightness::Atom, pattern),
        false if cursor.around[1].kind() == K::ConsPat => {
            tightness.at_least(Tightness::Application, pattern)
        }
        false => tightness.fitted(pattern, &cursor.around),
    };
    let field = if is_pun { format!("{} = ", cursor.written(node)) } else { String::new() };
    let patterns: Vec<Pattern> =
        patterns.iter().map(|it| (format!("{field}{}", fitted(it)), Tightness::Atom)).collect();
    let is_alternative = cursor.around[..depth].iter().any(|it| it.kind() == K::OrPat);
    let edit = match owner.kind() {
        // To copy the case would copy the other alternatives.
        K::MatchCase if is_alternative => {
            possible(cursor, patterns, |it| alternatives(cursor, node, it))?
        }
        K::MatchCase => {
            possible(cursor, patterns, |it| split_case(cursor, owner, whole, node, it))?
        }
        // Anywhere else, one pattern must match every value.
        _ if patterns.len() > 1 => return None,
        _ => possible(cursor, patterns, |patterns| {
            let mut draft = Draft::new(node.range());
            draft.push_pattern(&patterns[0].0);
            draft
        })?,
    };
    Some((format!("spell out `{}`", cursor.written(node)), edit))
}

/// For the `_` in `C _` that stands for several arguments, how many.
fn arity_of(cursor: &Cursor, wildcard: Node) -> Option<usize> {
    let parent = cursor.around.get(1).filter(|it| it.kind() == K::ConstructPat)?;
    let name = parent.child(K::ConstructorPat).filter(|_| wildcard.kind() == K::AnyPat)?.range();
    let mut sites = cursor.sites().filter(|it| name.contains_range(it.1));
    sites.find_map(|(site, _)| match cursor.details.facts.target(site) {
        Target::Constructor(owner, index) => {
            Some(owner.constructors().get(*index as usize)?.arity()).filter(|it| *it > 1)
        }
        _ => None,
    })
}

/// `patterns` as one or-pattern, in the place of `part`.
fn alternatives(cursor: &Cursor, part: Node, patterns: &[Pattern]) -> Draft {
    let is_bare = patterns.len() == 1 || cursor.around[1].kind() == K::OrPat;
    let mut draft = Draft::new(part.range());
    draft.push(if is_bare { "" } else { "(" });
    for (index, (pattern, _)) in patterns.iter().enumerate() {
        draft.push(if index > 0 { " | " } else { "" });
        draft.push_pattern(pattern);
    }
    draft.push(if is_bare { "" } else { ")" });
    draft
}

/// The pattern `whole` of a case, once for each of `patterns` in the place of `part`.
fn split_case(cursor: &Cursor, case: Node, whole: Node, part: Node, patterns: &[Pattern]) -> Draft {
    let text = cursor.text;
    let between = |start, end| &text[TextRange::new(start, end)];
    let (start, end) = (whole.range().start(), whole.range().end());
    let (before, after) = (between(start, part.range().start()), between(part.range().end(), end));
    let rest = between(end, case.range().end());
    let body = case.children().last().map_or(Tightness::Open, Tightness::of);
    let is_copied = rest.len() <= MAX_COPIED && !rest.contains('\n') && body > Tightness::Open;
    let line = between(layout::line_start(text, start), start);
    let separator = match line.trim() {
        "|" => format!("\n{}| ", layout::indentation(text, start)),
        "" => format!("\n{}| ", line.strip_suffix("  ").unwrap_or(line)),
        _ => " | ".to_owned(),
    };
    // `as` would take in the alternatives before it.
    let is_loose = whole.kind() == K::AliasPat && !is_copied;
    let mut draft = Draft::new(whole.range());
    for (index, (pattern, _)) in patterns.iter().enumerate() {
        if index > 0 {
            draft.push(if is_copied { rest } else { "" });
            draft.push(&separator);
        }
        let written = format!("{before}{pattern}{after}");
        draft.push_pattern(&if is_loose { format!("({written})") } else { written });
    }
    draft
}

/// Names the fields that a record pattern leaves out.
fn open_record(cursor: &Cursor) -> Option<(String, TextEdit)> {
    let record = *cursor.around.first().filter(|it| it.kind() == K::RecordPat)?;
    let mut solver = cursor.view()?.solver(cursor.db);
    let forms = cursor.forms(&mut solver, cursor.typed(record)?.1, Purpose::Matching);
    let [Form::Record { fields, .. }] = &forms[..] else { return None };
    let given = record.children().filter_map(|it| it.child(K::Path)?.leaf(K::Lower));
    let given: Vec<&str> = given.map(|it| it.text()).collect();
    let is_around = |it: &&Node| {
        it.kind().is_pattern() || matches!(it.kind(), K::RecordField | K::LabelledParameter)
    };
    let depth = cursor.around.iter().take_while(is_around).count();
    let (whole, owner) = (cursor.around[depth - 1], *cursor.around.get(depth)?);
    let scope = match owner.kind() {
        K::LetBinding | K::ItemBinding if scopes::head(owner)?.range() == whole.range() => {
            *cursor.around.last()?
        }
        _ => owner,
    };
    // Each alternative of an or-pattern must bind the same variables.
    let is_alternative = cursor.around[..depth].iter().any(|it| it.kind() == K::OrPat);
    let taken: Names = if is_alternative {
        fields.iter().copied().collect()
    } else {
        scopes::words(scope).collect()
    };
    let missing = fields.iter().filter(|it| !given.contains(&it.as_str()));
    let added: String = missing.map(|it| format!("; {}", field(*it, &taken))).collect();
    let last = record.children().last()?.range().end();
    let end = record.leaf(K::Underscore).map_or(last, |it| it.range().end());
    let edit = TextEdit::replace(TextRange::new(last, end), added);
    (!edit.text.is_empty()).then(|| ("name the other fields".to_owned(), edit))
}

/// It binds no variable that would hide one of `taken`.
fn field(name: Name, taken: &Names) -> String {
    if taken.contains(&name) { format!("{name} = _") } else { name.to_string() }
}

fn patterns(cursor: &Cursor, ty: Ty, taken: &Names) -> Option<Vec<Pattern>> {
    Some(patterns_in(cursor, &mut cursor.view()?.solver(cursor.db), ty, taken))
}

fn patterns_in(
    cursor: &Cursor,
    solver: &mut ocaml_ty::solver::Solver,
    ty: Ty,
    taken: &Names,
) -> Vec<Pattern> {
    let is_alternative = cursor.around.iter().any(|it| it.kind() == K::OrPat);
    let field = |name| if is_alternative { format!("{name} = _") } else { field(name, taken) };
    let forms = cursor.forms(solver, ty, Purpose::Matching);
    forms.iter().map(|it| it.written(Purpose::Matching, field)).collect()
}

/// The edit that `write` makes of those `patterns` that are well typed and can be reached. `None`
/// if there are no such, or the edit would add an error.
fn possible(
    cursor: &Cursor,
    mut patterns: Vec<Pattern>,
    write: impl Fn(&[Pattern]) -> Draft,
) -> Option<TextEdit> {
    // Once for the errors, once for what is unreachable, and once to see that neither is left.
    for _ in 0..3 {
        if patterns.is_empty() {
            return None;
        }
        let draft = write(&patterns);
        let outcome = cursor.rehearse(std::slice::from_ref(&draft.edit), None)?;
        let is_possible = |pattern: &TextRange| {
            let is_whole = |it: &TextRange| {
                pattern.contains_range(*it) && (it.start() - pattern.start()) <= 1.into()
            };
            !outcome.errors.iter().any(|it| pattern.contains_range(*it))
                && !outcome.unreachable.iter().any(|it| it.contains_range(*pattern) || is_whole(it))
        };
        if draft.patterns.iter().all(is_possible) {
            let is_sound = outcome.errors.is_empty() || outcome.errors.len() <= cursor.errors();
            return is_sound.then_some(draft.edit);
        }
        let mut verdicts = draft.patterns.iter().map(is_possible);
        patterns.retain(|_| verdicts.next() == Some(true));
    }
    None
}
