"""The editor's other features on real OCaml code, with the compiler as the judge of each answer."""

import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlparse

import compiler
import corpora
from lsp import Editor, Json, position, span
from measure import Args, Figures, Tally

PLACE = r'"([^"]*)" (\d+) (\d+) (\d+) "[^"]*" (\d+) (\d+) (\d+)'
REFERENCE = re.compile(rf"^{PLACE}\n(?:\w+\(\n(?:  .*\n)+\)\n)*?ident\(\n  int_ref (\S+) {PLACE}", re.MULTILINE)
Span = tuple[int, int, int, int]


def at(path: Path, line: int, column: int) -> Json:
    return {"textDocument": {"uri": path.as_uri()}, "position": position(line, column)}


def path_of(uri: str) -> Path:
    return Path(unquote(urlparse(uri).path))


def applied(text: str, edits: list[Json]) -> str:
    starts = [0, *(m.end() for m in re.finditer("\n", text))]
    for edit in sorted(edits, key=lambda e: span(e["range"]))[::-1]:
        line, column, end_line, end = span(edit["range"])
        text = text[: starts[line] + column] + edit["newText"] + text[starts[end_line] + end :]
    return text


def own_references(built: Path, name: str) -> Iterator[tuple[str, Span, Span]]:
    """Each written use of a value that the same file defines: its name, its place and the definition's."""

    def place(numbers: tuple[str, ...]) -> Span:
        line, line_start, start, end_line, end_line_start, end = map(int, numbers)
        return line - 1, start - line_start, end_line - 1, end - end_line_start

    lines = compiler.read(built / name).split("\n")
    for m in REFERENCE.finditer(compiler.read((built / name).with_suffix(".annot"))):
        use = place(m.groups()[1:7])
        if m[1] == m[9] == name and use[0] == use[2] and use[0] < len(lines) and lines[use[0]].isascii():
            # The compiler's place has the parentheses or the sigil around the name.
            short = re.sub(r"^(?:[A-Z][\w']*\.)+", "", m[8])
            column = lines[use[0]].rfind(short, use[1], use[3])
            if column >= 0:
                yield m[8], (use[0], column, use[0], column + len(short)), place(m.groups()[9:])


def definitions(args: Args) -> Figures:
    corpus, tally, dice = corpora.corpus(args.input or "compiler"), Tally(args), random.Random(args.seed)
    with Editor(args.server, corpus.sources) as editor:
        for path in corpus.accepted():
            editor.show(path, compiler.read(path))
            uses = list(own_references(corpus.built, path.name))
            for name, use, wanted in dice.sample(uses, min(args.count or len(uses), len(uses))):
                # The compiler stops at a signature, as our declaration does.
                for method in ("definition", "declaration"):
                    answer = editor.request(f"textDocument/{method}", at(path, use[0], use[1])) or []
                    found = [span(place["range"]) for place in answer if path_of(place["uri"]) == path]
                    is_one = len(answer) == len(found) == 1
                    if agrees := is_one and wanted[:2] <= found[0][:2] and found[0][2:] <= wanted[2:]:
                        break
                tally.add("definition", agrees, f"{path.name}:{use[0] + 1} {name} is at {wanted}, not {found}")
    return tally.figures()


class Rebuilder:
    """Compiles changed files, and all that depend on a changed interface, as `make` would."""

    def __init__(self, corpus: corpora.Corpus) -> None:
        self.corpus, self.order = corpus, compiler.build_order(corpus.sources)
        listing = subprocess.check_output(["ocamldep", "-modules", *self.order], cwd=corpus.sources, text=True)
        self.uses = {name: set(used.split()) for name, used in (line.split(":") for line in listing.splitlines())}

    def complaint(self, changed: dict[str, str]) -> str | None:
        stale: set[str] = set()
        names = []
        for name in self.order:
            module = name[0].upper() + name[1:].split(".")[0]
            if name in changed or stale & {module, *self.uses[name]}:
                names.append(name)
                if f"{name}i" not in self.uses:
                    stale.add(module)
        with tempfile.TemporaryDirectory() as scratch:
            for name in names:
                Path(scratch, name).write_text(changed.get(name) or compiler.read(self.corpus.sources / name))
                if f"{name}i" in self.uses and f"{name}i" not in names:
                    shutil.copy(self.corpus.sources / f"{name}i", scratch)
            run = compiler.ocamlc(Path(scratch), "-I", str(self.corpus.built), "-c", *names)
        return " ".join(run.stderr.split()) if run.returncode else None


def names_in(editor: Editor, path: Path) -> list[tuple[int, int, str, int]]:
    """The line, the column, the text and the kind of each semantic token."""
    lines, found, line, column = compiler.read(path).split("\n"), [], 0, 0
    data = editor.request("textDocument/semanticTokens/full", {"textDocument": {"uri": path.as_uri()}})["data"]
    for down, across, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, across if down else column + across
        found.append((line, column, lines[line][column : column + length], kind))
    return found


def renames(args: Args) -> Figures:
    corpus, tally, dice = corpora.corpus(args.input or "compiler"), Tally(args), random.Random(args.seed)
    rebuilder, files, done = Rebuilder(corpus), sorted(corpus.sources.iterdir()), 0
    with Editor(args.server, corpus.sources, patience=120) as editor:
        while done < (args.count or 100):
            path = dice.choice(files)
            editor.show(path, compiler.read(path))
            if not (names := names_in(editor, path)):
                continue
            line, column, old, kind = dice.choice(names)
            if not editor.request("textDocument/prepareRename", at(path, line, column)):
                continue
            # One in three tries a name that is taken nearby, which must be refused or else be safe.
            taken = [n[2] for n in names if abs(n[0] - line) < 30 and n[3] == kind and n[2] != old]
            is_fresh = not taken or dice.random() < 2 / 3
            new = f"{old}_renamed" if is_fresh else dice.choice(taken)
            reply = editor.reply("textDocument/rename", at(path, line, column) | {"newName": new})
            case, refusal = f"{path.name}:{line + 1} {old} -> {new}", reply.get("error", {}).get("message")
            if is_fresh and "outside this project" not in (refusal or ""):
                tally.add("accepted", not refusal, f"{case}: {refusal}")
            if not refusal:
                changes = {path_of(uri): edits for uri, edits in reply["result"]["changes"].items()}
                complaint = rebuilder.complaint({p.name: applied(compiler.read(p), e) for p, e in changes.items()})
                tally.add("compiles", changes and not complaint, f"{case}: {complaint}")
                done += 1
    return tally.figures()


def requests(args: Args) -> Figures:
    corpus, tally, dice = corpora.corpus(args.input or "compiler"), Tally(args), random.Random(args.seed)
    path = max(corpus.accepted(), key=lambda p: p.stat().st_size)
    uses = [n for n in compiler.identifiers(corpus.built, path.name) if not n.is_binder and len(n.name) > 2]
    text = compiler.read(path)
    lines, times = text.split("\n"), dict[str, list[float]](definition=[], completion=[])
    with Editor(args.server, corpus.sources) as editor:
        editor.show(path, text)
        for name in dice.sample(uses, args.count or 100):
            column, case = name.end - len(name.name), f"{path.name}:{name.line + 1} {name.name}"
            start = time.perf_counter()
            found = editor.request("textDocument/definition", at(path, name.line, column))
            times["definition"].append(time.perf_counter() - start)
            tally.add("found", found, case)

            # From the keystroke that leaves the name's first letter, while the file is checked again.
            start = time.perf_counter()
            editor.type(path, name.line, column + 1, name.end, "")
            listed = editor.request("textDocument/completion", at(path, name.line, column + 1)) or {"items": []}
            times["completion"].append(time.perf_counter() - start)
            labels = [item["label"] for item in listed["items"]]
            tally.add("offered", name.name in labels, case)
            tally.results.setdefault("first", []).append(labels[:1] == [name.name])
            editor.edit(path, name.line, column + 1, column + 1, lines[name.line][column + 1 : name.end])
    figures = tally.figures()
    for request, seconds in times.items():
        figures[f"{request}_ms"] = statistics.median(seconds) * 1e3
        figures[f"{request}_p95_ms"] = statistics.quantiles(seconds, n=20)[-1] * 1e3
    return figures
