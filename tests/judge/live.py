"""The server with `diagnostics.scope: project`: what an edit costs, and what the project takes."""

import itertools
import re
import shlex
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import corpora
import generate
import process
from lsp import Editor, Json, ServerFailed, position
from measure import Args, Figures

PATIENCE = 600
MAX_MEGABYTES = 16_000
KEY_INTERVAL = 0.05
# It changes a body, but no type.
STATEMENT = "let _ = 0 in "
FUNCTION = re.compile(r"^let [a-z]\w* [a-z][\w ]* =\n +(?=let |match )", re.MULTILINE)
INFERENCE = re.compile(rb"\binfer\(")


class Window(Editor):
    """An editor that knows when the project has been checked, and which files have errors."""

    def __init__(self, command: str, root: Path, scope: str, log: int = subprocess.DEVNULL) -> None:
        self.red_since: dict[str, float] = {}
        self.pending: int | None = None
        super().__init__(command, root, PATIENCE, log)
        self.set_scope(scope)

    def set_scope(self, scope: str) -> None:
        self.notify("workspace/didChangeConfiguration", {"settings": {"hindsight.diagnostics.scope": scope}})

    def ask_when_checked(self) -> None:
        """`pending` is None again once the answer has been seen."""
        self.last_id += 1
        self.pending = self.last_id
        self.send({"id": self.pending, "method": "workspace/diagnostic", "params": {"previousResultIds": []}})

    def wait_until_checked(self) -> None:
        self.ask_when_checked()
        self.wait(lambda _: self.pending is None)

    def wait(self, wanted: Callable[[Json], bool]) -> Json:
        def note(message: Json) -> bool:
            if "method" not in message and message.get("id") == self.pending:
                self.pending = None
            if message.get("method") == "textDocument/publishDiagnostics":
                if any(it["severity"] == 1 for it in message["params"]["diagnostics"]):
                    self.red_since.setdefault(message["params"]["uri"], time.perf_counter())
                else:
                    self.red_since.pop(message["params"]["uri"], None)
            return wanted(message)

        return super().wait(note)


def folder_of(args: Args) -> Path:
    return Path(args.input).resolve() if args.input else corpora.corpus("compiler").sources


def read(path: Path) -> str:
    return path.read_text(errors="replace")


def most_used_value(folder: Path) -> tuple[Path, re.Match[str]]:
    """The interface, and the declaration in it, whose qualified name is in the most files."""
    uses = Counter(use for path in folder.rglob("*.ml") for use in set(re.findall(r"\b[A-Z]\w*\.[a-z]\w*", read(path))))
    for use, _ in sorted(uses.items(), key=lambda it: (-it[1], it[0])):
        module, name = use.split(".")
        interfaces = list(folder.rglob(f"{module[0].lower()}{module[1:]}.mli"))
        if len(interfaces) == 1 and (found := re.search(rf"(?m)^val {name}\b.*\n(?: +\S.*\n)*", read(interfaces[0]))):
            return interfaces[0], found
    raise FileNotFoundError(f"no interface in {folder} has a value that is used")


def keys(window: Window, path: Path) -> Iterator[float]:
    """Edits the bodies of an open file in turn. Gives the seconds until diagnostics and hints."""
    text = read(path)
    ends = [found.end() for found in FUNCTION.finditer(text)]
    for end in itertools.cycle(ends):
        line, column = text.count("\n", 0, end), end - text.rfind("\n", 0, end) - 1
        for stop, typed in ((column, STATEMENT), (column + len(STATEMENT), "")):
            start = time.perf_counter()
            window.edit(path, line, column, stop, typed)
            window.hints(path, max(0, line - 30), line + 30)
            yield time.perf_counter() - start


def typed_in(folder: Path) -> Path:
    """The source with the most functions to type in."""
    path = max(sorted(folder.rglob("*.ml")), key=lambda it: len(FUNCTION.findall(read(it))))
    if not FUNCTION.search(read(path)):
        raise FileNotFoundError(f"no function to type in under {folder}")
    return path


def inferences(args: Args, folder: Path, path: Path, scope: str) -> int:
    """How many definitions are inferred for 20 edits, once everything has been checked."""
    with tempfile.NamedTemporaryFile() as log:
        with Window(f"env HINDSIGHT_LOG=trace {args.server}", folder, scope, log.fileno()) as window:
            window.show(path, read(path))
            window.hints(path, 0, read(path).count("\n"))
            window.wait_until_checked()
            before = Path(log.name).stat().st_size
            for _ in itertools.islice(keys(window, path), 20):
                window.wait_until_checked()
        log.seek(before)
        return len(INFERENCE.findall(log.read()))


def seconds_to_break(args: Args, folder: Path, interface: Path, value: re.Match[str]) -> tuple[float, int]:
    """Also gives the number of files that break."""
    first, last = (value.string.count("\n", 0, at) for at in value.span())
    with Window(args.server, folder, "project") as window:
        window.show(interface, value.string)
        window.wait_until_checked()
        start = time.perf_counter()
        window._change(interface, {"range": {"start": position(first, 0), "end": position(last, 0)}, "text": ""})
        window.wait_until_checked()
        broken = [since for since in window.red_since.values() if since > start]
    if not broken:
        raise ServerFailed(f"deleting `{value[0].strip()}` broke nothing")
    return max(broken) - start, len(broken)


def cold_check(args: Args, folder: Path) -> process.Run:
    run = process.run_capped([*shlex.split(args.check), "."], folder, PATIENCE, MAX_MEGABYTES)
    if run.status not in (0, 1):
        raise ServerFailed(f"check ended with {run.status}: {run.output[-150:]}")
    return run


def project_edits(args: Args) -> Figures:
    folder = folder_of(args)
    path, (interface, value) = typed_in(folder), most_used_value(folder)
    alone, in_project = (inferences(args, folder, path, scope) for scope in ("open", "project"))
    if not alone:
        raise ServerFailed("the log shows no inference")
    print(f"20 edits in {path.name}: {alone} definitions inferred alone, {in_project} in the project")
    rounds = range(args.count or 3)
    cold = statistics.median(cold_check(args, folder).seconds for _ in rounds)
    seconds, files = statistics.median_low(seconds_to_break(args, folder, interface, value) for _ in rounds)
    print(f"{interface.name} without `{value[0].split()[1]}`: {files} files in {seconds:.3f} s; check {cold:.3f} s")
    return {"reinferred": in_project - alone, "broken": seconds / cold}


def timed_keys(args: Args, folder: Path, path: Path, scope: str, count: int) -> list[float]:
    """Up to `count` keys in a new server. In the project's scope, they end with its first check."""
    with Window(args.server, folder, "open") as window:
        window.show(path, read(path))
        window.set_scope(scope)
        window.ask_when_checked()
        typing, times = keys(window, path), list[float]()
        while len(times) < count and (scope == "open" or window.pending is not None):
            time.sleep(KEY_INTERVAL)
            times.append(next(typing))
        return times


def project_keystroke(args: Args) -> Figures:
    folder, count = folder_of(args), args.count or 60
    path, busy, calm = typed_in(folder), list[float](), list[float]()
    while len(busy) < count:
        busy += timed_keys(args, folder, path, "project", count - len(busy))
        calm += timed_keys(args, folder, path, "open", len(busy) - len(calm))
    on, off = statistics.median(busy), statistics.median(calm)
    print(f"{len(busy)} edits in {path.name}: {on * 1e3:.2f} ms during the check, {off * 1e3:.2f} ms without")
    return {"slowdown": on / off}


def project_memory(args: Args) -> Figures:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if args.input and not args.input.isdigit():
            folder = folder_of(args)
        else:
            generate.project(folder, int(args.input or 1_000_000))
        with Window(args.server, folder, "project") as window:
            window.wait_until_checked()
            server = window.peak_megabytes()
        return {"check": cold_check(args, folder).megabytes, "server": server}
