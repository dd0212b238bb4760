"""Time and memory on generated programs: as they grow, as edits add up, and when idle or busy."""

import random
import shlex
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import generate
import process
from lsp import Editor, ServerFailed
from measure import Args, Figures, first

PATIENCE = 600
MAX_MEGABYTES = 16_000


class Typist:
    """Misspells a local name in a generated file, and mends it."""

    def __init__(self, editor: Editor, path: Path, seed: int) -> None:
        self.editor, self.path, self.dice = editor, path, random.Random(seed)
        self.lines = path.read_text().split("\n")
        self.places = [(n, line.index("+ step") + 6) for n, line in enumerate(self.lines) if "+ step" in line]
        if errors := editor.show(path, path.read_text()):
            raise ServerFailed(f"false error in {path.name}, {first(errors)}")

    def type(self, edits: int) -> list[float]:
        """The seconds from each edit to its diagnostics and a screen of hints."""
        times = []
        for _ in range(edits // 2):
            line, column = self.dice.choice(self.places)
            # A new name each time, so that whatever keeps old names shows in the memory.
            slip = f"Q{self.dice.randrange(10**6)}"
            for end, typed in ((column, slip), (column + len(slip), "")):
                start = time.perf_counter()
                errors = self.editor.edit(self.path, line, column, end, typed)
                self.editor.hints(self.path, max(0, line - 30), min(line + 30, len(self.lines) - 1))
                times.append(time.perf_counter() - start)
                if bool(errors) != bool(typed):
                    raise ServerFailed(f"wrong diagnostics after an edit of line {line + 1}: {first(errors)}")
        return times


def one_file(extension: str) -> Callable[[Path, int], list[Path]]:
    def write(folder: Path, lines: int) -> list[Path]:
        path = folder / f"main.{extension}"
        path.write_text(generate.program(extension, lines))
        return [path]

    return write


@contextmanager
def editing(args: Args, extension: str, lines: int) -> Iterator[Typist]:
    with tempfile.TemporaryDirectory() as folder:
        [path] = one_file(extension)(Path(folder), lines)
        with Editor(args.server, path.parent, PATIENCE) as editor:
            yield Typist(editor, path, args.seed)


def costs(args: Args, write: Callable[[Path, int], list[Path]], lines: int) -> Figures:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = write(folder, lines)
        command = [*shlex.split(args.check), "."]
        runs = [process.run_capped(command, folder, PATIENCE, MAX_MEGABYTES) for _ in range(3)]
        if failed := [run for run in runs if run.status != 0]:
            raise ServerFailed(f"check of {lines} lines ended with {failed[0].status}: {failed[0].output[:150]}")
        with Editor(args.server, folder, PATIENCE) as editor:
            edit = statistics.median(Typist(editor, paths[-1], args.seed).type(args.count or 200))
    cold, memory = statistics.median(run.seconds for run in runs), statistics.median(run.megabytes for run in runs)
    print(f"{lines} lines in {len(paths)} files: cold {cold:.3f} s, {memory:.0f} MB; edit p50 {edit * 1e3:.2f} ms")
    return {"cold": cold, "memory": memory, "edit": edit}


def growth(args: Args, write: Callable[[Path, int], list[Path]], lines: int) -> Figures:
    small, large = costs(args, write, lines), costs(args, write, lines * 10)
    return {name: large[name] / small[name] for name in small}


def project_growth(args: Args) -> Figures:
    return growth(args, generate.project, int(args.input or 100_000))


def file_growth(args: Args) -> Figures:
    return growth(args, one_file("ml"), int(args.input or 5_000))


def keystroke(args: Args, extension: str) -> Figures:
    with editing(args, extension, int(args.input or 2_000)) as typist:
        times = typist.type(args.count or 200)
    return {"p50_ms": statistics.median(times) * 1e3, "p95_ms": statistics.quantiles(times, n=20)[-1] * 1e3}


def v_keystroke(args: Args) -> Figures:
    return keystroke(args, "v")


def campl_keystroke(args: Args) -> Figures:
    return keystroke(args, "mpl")


def memory(args: Args) -> Figures:
    edits = args.count or 10_000
    with editing(args, "ml", int(args.input or 5_000)) as typist:
        typist.type(100)
        early = process.megabytes(typist.editor.process.pid, "VmRSS")
        typist.type(edits - 100)
        late = process.megabytes(typist.editor.process.pid, "VmRSS")
    print(f"after 100 edits {early:.1f} MB; after {edits} edits {late:.1f} MB")
    return {"growth": late / early}


def idle(args: Args) -> Figures:
    with editing(args, "ml", int(args.input or 5_000)) as typist:
        typist.type(10)
        time.sleep(3)  # for the work that follows an edit
        before = process.cpu_seconds(typist.editor.process.pid)
        time.sleep(10)
        return {"cpu_ms": (process.cpu_seconds(typist.editor.process.pid) - before) * 1e3}


def busy(args: Args) -> Figures:
    """Opens every file of a project at once, and hovers in one until all have their diagnostics."""
    with tempfile.TemporaryDirectory() as folder:
        paths = generate.project(Path(folder), int(args.input or 100_000))
        times: list[float] = []
        with Editor(args.server, Path(folder), PATIENCE) as editor:
            places = Typist(editor, paths[0], args.seed).places
            began = time.perf_counter()
            for path in paths[1:]:
                editor.open(path, path.read_text())
            while len(editor.checked) < len(paths):
                line, column = places[len(times) % len(places)]
                start = time.perf_counter()
                shown = editor.hover(paths[0], line, column - 1)
                times.append(time.perf_counter() - start)
                if "step : int" not in shown:
                    raise ServerFailed(f"wrong hover: {shown!r}")
                if start - began > PATIENCE:
                    raise ServerFailed(f"no diagnostics for every file in {PATIENCE} s")
                time.sleep(0.005)
            print(f"{len(times)} hovers during a check of {time.perf_counter() - began:.2f} s")
    return {"p50_ms": statistics.median(times) * 1e3, "worst_ms": max(times) * 1e3}
