"""Compares Hindsight's verdicts and types with those of CaMPL's own checker."""

import re
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import Args, Figures, Tally, data_path, rows

TIMEOUT_SECONDS = 60
VARIABLE = re.compile(r"(?<![\w'])[A-Z]\d*(?![\w'(])")


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    accept: bool
    types: dict[str, str]


def canonical(type_text: str) -> str:
    """The type with its variables numbered in order of appearance, and no spaces."""
    numbers: dict[str, int] = {}
    renamed = VARIABLE.sub(lambda it: f"'{numbers.setdefault(it[0], len(numbers))}", type_text)
    return "".join(renamed.split())


def run(command: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*shlex.split(command), *arguments],
        capture_output=True,
        encoding="utf-8",
        timeout=TIMEOUT_SECONDS,
        check=False,
    )


def differences(args: Args, case: Case) -> list[str]:
    checked = run(args.check, "--format", "short", str(case.path))
    if checked.returncode != (0 if case.accept else 1):
        verdict = "accepted" if case.accept else "rejected"
        output = (checked.stdout + checked.stderr).strip()
        return [f"should be {verdict}, but the status is {checked.returncode}: {output}"]
    if not case.accept:
        return []

    # A later definition shadows an earlier one.
    found: dict[str, str] = {}
    for line in run(args.types, str(case.path)).stdout.splitlines():
        name, _, type_text = line.partition(" :: ")
        found[name] = type_text
    # The compiler supplies a `++` of its own, so the answers leave that name out.
    if "++" not in case.types:
        found.pop("++", None)
    return [
        f"{name}: expected `{case.types.get(name, 'nothing')}`, found `{found.get(name, 'nothing')}`"
        for name in sorted(case.types.keys() | found.keys())
        if canonical(case.types.get(name, "")) != canonical(found.get(name, ""))
    ]


def small_cases(data: Path, scratch: Path) -> list[Case]:
    cases = []
    for index, row in enumerate(rows(data / "campl-cases.jsonl")):
        path = scratch / f"case{index}.mpl"
        path.write_text(row["text"], encoding="utf-8")
        cases.append(Case(row["name"], path, row["accept"], row["types"]))
    return cases


def repository_files(data: Path, checkout: Path) -> list[Case]:
    return [
        Case(it["path"], checkout / it["path"], it["accept"], it["types"]) for it in rows(data / "campl-files.jsonl")
    ]


def campl(args: Args) -> Figures:
    tally = Tally(args)
    with tempfile.TemporaryDirectory() as scratch:
        groups = {"cases": small_cases(data_path(args), Path(scratch))}
        if args.checkout:
            groups["files"] = repository_files(data_path(args), args.checkout)
        for group, cases in groups.items():
            for case in cases:
                found = differences(args, case)
                tally.add(group, not found, f"{case.name}: {'; '.join(found)}")
    return tally.figures()
