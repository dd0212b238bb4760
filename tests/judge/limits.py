"""Extreme programs under a cap on time and memory: ordinary ones must check, absurd ones must be refused."""

import random
import re
import shlex
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import process
from lsp import Editor, ServerFailed
from measure import Args, Figures, Tally

MAX_SECONDS = 60
MAX_MEGABYTES = 2_000
MAX_ADDRESS_SPACE = 2 << 30


@dataclass(frozen=True)
class Syntax:
    extension: str
    value: str  # defines {name} as {body}
    mistake: str  # a definition with one type error, on its last line
    doubling: tuple[str, str] | None  # f0 pairs its argument; f{n} applies f{before} twice
    list: str = "[{}]"
    separator: str = ", "
    prelude: str = ""


LANGUAGES = {
    "ocaml": Syntax(
        "ml",
        "let {name} = {body}\n",
        "let last = 1 + true\n",
        ("let f0 x = (x, x)\n", "let f{n} x = f{before} (f{before} x)\n"),
        separator="; ",
    ),
    "v": Syntax(
        "v",
        "let {name} = {body};\n",
        "let final = 1 + True;\n",
        ("let f0 x = (x, x);\n", "let f{n} x = f{before} (f{before} x);\n"),
    ),
    "campl": Syntax(
        "mpl",
        "fun {name} =\n    -> {body}\n",
        "fun last =\n    -> 1 + True\n",
        ("fun f0 =\n    x -> (x, x)\n", "fun f{n} =\n    x -> f{before}(f{before}(x))\n"),
    ),
    "sail": Syntax(
        "sail",
        "let {name} = {body}\n",
        "let last : int = true\n",
        None,
        list="([|{}|] : list(int))",
        prelude='default Order dec\nval add = pure "add" : (int, int) -> int\noverload operator + = {add}\n',
    ),
}


def programs(syntax: Syntax) -> Iterator[tuple[str, bool, str]]:
    """Each program's name, whether it is past a limit, and its text."""
    define = syntax.value.format
    yield "parentheses", True, define(name="deep", body="(" * 200_000)
    if syntax.doubling:
        start, step = syntax.doubling
        yield "doubling", True, start + "".join(step.format(n=n, before=n - 1) for n in range(1, 31))
    yield "list", False, define(name="long", body=syntax.list.format(syntax.separator.join(["1"] * 100_000)))
    yield "sum", False, define(name="total", body=" + ".join(["1"] * 5_000))
    yield "chain", False, chain(syntax)


def chain(syntax: Syntax) -> str:
    return "".join(syntax.value.format(name=f"x{n}", body=f"x{n - 1} + 1" if n else "1") for n in range(50_000))


def edit_chain(syntax: Syntax, server: str) -> str | None:
    """What goes wrong when an editor starts at the far end of the chain, with little room for stacks."""
    text = syntax.prelude + chain(syntax)
    lines = text.splitlines()
    line, end = len(lines) - 1, lines[-1].rindex("1") + 1
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"main.{syntax.extension}")
        path.write_text(text)
        try:
            with Editor(f"prlimit --as={MAX_ADDRESS_SPACE} {server}", Path(folder), MAX_SECONDS) as editor:
                editor.open(path, text)
                if "int" not in editor.hover(path, line, end - 1).lower():
                    return "no type in the hover"
                for start, stop, typed in (end, end, "0"), (end, end + 1, ""):
                    if errors := editor.edit(path, line, start, stop, typed):
                        return f"a false error, {errors[0]}"
        except ServerFailed as failure:
            return str(failure)
    return None


def is_right(run: process.Run, is_past_limit: bool, last_line: int) -> bool:
    """The mistake at the end is still found, and before it only a limit that was passed."""
    errors = [(int(line), code) for line, code in re.findall(r":(\d+):\d+: error\[([\w-]+)\]", run.output)]
    if run.status != 1 or errors[-1:] != [(last_line, "type-mismatch")]:
        return False
    codes = {code for _, code in errors[:-1]}
    return "limit" in codes if is_past_limit else not codes


def limits(args: Args) -> Figures:
    tally, runs = Tally(args), []

    def check(name: str, extension: str, content: bytes) -> process.Run:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, f"main.{extension}").write_bytes(content)
            command = [*shlex.split(args.check), "--format", "short", f"main.{extension}"]
            run = process.run_capped(command, Path(folder), MAX_SECONDS, MAX_MEGABYTES)
        print(f"{name}: {run.seconds:.2f} s, {run.megabytes:.0f} MB")
        runs.append(run)
        return run

    for language in [args.input] if args.input else LANGUAGES:
        syntax = LANGUAGES[language]
        for name, is_past_limit, program in programs(syntax):
            text = syntax.prelude + program + syntax.mistake
            run = check(f"{language} {name}", syntax.extension, text.encode())
            good = is_right(run, is_past_limit, text.count("\n"))
            tally.add("held", good, f"{language} {name}: status {run.status}, {run.output!r}")
        fault = edit_chain(syntax, args.server)
        tally.add("held", fault is None, f"{language} chain in an editor: {fault}")
        run = check(f"{language} binary", syntax.extension, random.Random(args.seed).randbytes(1_000_000))
        good = run.status in (1, 2) and 1 <= run.output.count("\n") <= 3 and "main." in run.output
        tally.add("held", good, f"{language} binary: status {run.status}, {run.output!r}")
    return tally.figures() | {"seconds": max(r.seconds for r in runs), "megabytes": max(r.megabytes for r in runs)}
