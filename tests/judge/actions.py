"""Code actions at sampled places of real OCaml code, with the compiler as the judge of each result."""

import random
import re
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

import compiler
import corpora
from features import PLACE, Span, applied, path_of
from lsp import Editor, Json, position, span
from measure import Args, Figures, Tally

T = TypeVar("T")
PLACES = 4  # of each kind, in each file


def actions(args: Args) -> Figures:
    corpus, tally, dice = corpora.corpus(args.input or "stdlib"), Tally(args), random.Random(args.seed)
    files = [path for path in corpus.accepted() if compiler.read(path).isascii()]
    with Editor(args.server, corpus.sources, patience=300) as editor:
        for path in dice.sample(files, min(args.count or len(files), len(files))):
            trial = Trial(editor, corpus, path, tally, dice)
            trial.annotations()
            trial.refactorings()
            trial.missing_cases()
            trial.holes()
            trial.missing_fields()
            trial.unbound_names()
            trial.interface()
            editor.show(path, trial.text)
    return tally.figures()


class Trial:
    """All the actions, on one file."""

    def __init__(self, editor: Editor, corpus: corpora.Corpus, path: Path, tally: Tally, dice: random.Random) -> None:
        self.editor, self.corpus, self.path, self.tally, self.dice = editor, corpus, path, tally, dice
        self.text = compiler.read(path)
        self.starts = [0, *(m.end() for m in re.finditer("\n", self.text))]
        annotations = compiler.read((corpus.built / path.name).with_suffix(".annot"))
        places = re.finditer(rf"^{PLACE}\n", annotations, re.MULTILINE)
        # The offsets of each expression and pattern.
        self.typed = sorted({(int(m[4]), int(m[7])) for m in places if m[1] == path.name and int(m[4]) < int(m[7])})
        editor.show(path, self.text)

    def some(self, places: Iterable[T], count: int = PLACES) -> list[T]:
        listed = list(places)
        return self.dice.sample(listed, min(count, len(listed)))

    def matches(self, pattern: str, count: int = PLACES) -> list[re.Match[str]]:
        return self.some(re.finditer(pattern, self.text, re.MULTILINE), count)

    def annotations(self) -> None:
        for line, column, _ in self.some(self.editor.hints(self.path, 0, len(self.starts))):
            offset = self.starts[line] + column
            self.attempt("annotation", "Add the annotation", self.text, offset, offset)

    def refactorings(self) -> None:
        for start, end in self.some(self.typed, 3 * PLACES):
            self.attempt("destruct", "Destruct", self.text, start, end)
        for m in self.matches(r"(?<=[ (])_(?=[ ,)])"):
            self.attempt("destruct", "Destruct", self.text, m.start(), m.start())
        for start, end in self.some(it for it in self.typed if " " in self.text[it[0] : it[1]]):
            self.attempt("extract", "Extract", self.text, start, end)
        for m in self.matches(r"^ +let (?!rec |open |module )([a-z])"):
            self.attempt("inline", "Inline", self.text, m.start(1), m.start(1))
        for start, _ in self.some(it for it in self.typed if self.text[it[0] : it[1]].isidentifier()):
            self.attempt("inline", "Inline", self.text, start, start)

    def missing_cases(self) -> None:
        for case in self.matches(r"^( *)\| [A-Z(\[].* -> .*\n(?=\1\| )"):
            partial = self.text[: case.start()] + self.text[case.end() :]
            self.editor.show(self.path, partial)
            fixes = [it["edit"] for it in self.offered(partial, 0, len(partial), "Add the missing case")]
            if fixes and not self.complaint({self.path: partial}):
                mended = applied(partial, [e for fix in fixes for e in fix["changes"][self.path.as_uri()]])
                complaint = self.complaint({self.path: mended}, "-w", "@8")
                self.tally.add("cases", not complaint, f"{self.path.name} without {case[0].strip()}: {complaint}")

    def holes(self) -> None:
        for start, end in self.some(self.typed, 2 * PLACES):
            text = f"{self.text[:start]} _ {self.text[end:]}"
            is_hole = [it["code"] for it in self.editor.show(self.path, text)] == ["hole"]
            if is_hole and not self.complaint({self.path: text}):
                self.attempt("construct", "Fill the hole with `.*[ (]_", text, start + 1, start + 1)

    def missing_fields(self) -> None:
        for m in self.matches(r"\{[^{}:]*?(; *[a-z_]+ = [\w.]+)(?= *[;}])"):
            text = self.text[: m.start(1)] + self.text[m.end(1) :]
            if [it["code"] for it in self.editor.show(self.path, text)] == ["missing-field"]:
                self.attempt("fields", "Add .* to the record", text, m.start(), m.start())

    def unbound_names(self) -> None:
        for m in self.matches(r"(?<![\w.])[A-Z]\w*\.(?=\w+\b(?!\.))"):
            text = self.text[: m.start()] + self.text[m.end() :]
            if [it["code"] for it in self.editor.show(self.path, text)] == ["unbound-name"]:
                self.attempt("qualify", "Qualify", text, m.start(), m.start(), limit=1)
                self.attempt("open", "Open `[A-Z]", text, m.start(), m.start(), limit=1)

    def interface(self) -> None:
        self.editor.show(self.path, self.text)
        self.attempt("interface", "Write `", self.text, 0, 0)
        for m in self.matches(r"^( *)let (?:rec )?[a-z]\w* .*\n(?:\1 .*\n)*(?=\n|\1let |\s*end\b)"):
            text = self.text[: m.start()] + self.text[m.end() :]
            errors = self.editor.show(self.path, text)
            if [it["code"] for it in errors] == ["signature-mismatch"]:
                offset = self.starts[errors[0]["range"]["start"]["line"]] + errors[0]["range"]["start"]["character"]
                self.attempt("members", "Add .* to the module", text, offset, offset)
        interface = self.path.with_suffix(".mli")
        if not interface.exists():
            return
        declared = compiler.read(interface)
        self.editor.show(self.path, self.text)
        self.attempt("export", "Update .* to export", self.text, 0, 0)
        for m in self.some(re.finditer(r"^ *val \w+ *:", declared, re.MULTILINE), 2):
            wrong = f"{declared[: m.end()]} char -> {declared[m.end() :]}"
            self.editor.show(interface, wrong)
            self.attempt("update", "Update .* to match", self.text, 0, 0, others={interface: wrong})
            self.editor.show(interface, declared)

    def offered(self, text: str, start: int, end: int, title: str) -> list[Json]:
        where = {"start": position(*line_and_column(text, start)), "end": position(*line_and_column(text, end))}
        params = {"textDocument": {"uri": self.path.as_uri()}, "range": where, "context": {"diagnostics": []}}
        reply = self.editor.reply("textDocument/codeAction", params)
        self.tally.add("answered", "error" not in reply, f"{self.path.name} {where}: {reply.get('error')}")
        return [it for it in reply.get("result") or [] if re.match(title, it["title"])]

    def attempt(
        self,
        figure: str,
        title: str,
        text: str,
        start: int,
        end: int,
        limit: int = 2,
        others: dict[Path, str] | None = None,
    ) -> None:
        """Carries out the first actions whose titles match, on `text`, which the editor must have."""
        for action in self.offered(text, start, end, title)[:limit]:
            line, column = line_and_column(text, start)
            case = f"{self.path.name}:{line + 1}:{column + 1}+{end - start} {action['title']}"
            if "data" in action:
                action = self.editor.request("codeAction/resolve", action) or {}
                self.tally.add("carried_out", action.get("edit"), case)
            if not action.get("edit"):
                continue
            files = {self.path: text} | (others or {})
            for uri, edits in action["edit"].get("changes", {}).items():
                files[path_of(uri)] = applied(files.get(path_of(uri)) or compiler.read(path_of(uri)), edits)
            for created in action["edit"].get("documentChanges", [])[1:]:
                files[path_of(created["textDocument"]["uri"])] = created["edits"][0]["newText"]
            complaint = self.complaint(files)
            self.tally.add(figure, not complaint, f"{case}: {complaint}")
            self.editor.show(self.path, text)

    def complaint(self, changed: dict[Path, str], *flags: str) -> str | None:
        """The compiler's, with `assert false` for each hole."""
        interface, text = self.path.with_suffix(".mli"), changed[self.path]
        holes: list[Span] = [span(it["range"]) for it in self.editor.show(self.path, text) if it["code"] == "hole"]
        ranges = [{"start": position(*it[:2]), "end": position(*it[2:])} for it in holes]
        filled = applied(text, [{"range": it, "newText": "(assert false)"} for it in ranges])
        files = ({interface: compiler.read(interface)} if interface.exists() else {}) | changed | {self.path: filled}
        with tempfile.TemporaryDirectory() as scratch:
            for path, contents in files.items():
                Path(scratch, path.name).write_text(contents)
            names = sorted((it.name for it in files), reverse=True)
            run = compiler.ocamlc(Path(scratch), *flags, "-I", str(self.corpus.built), "-c", *names)
        return " ".join(run.stderr.partition("Error")[2].split()) or run.stderr if run.returncode else None


def line_and_column(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset), offset - (text.rfind("\n", 0, offset) + 1)
