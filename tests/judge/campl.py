"""Compares Hindsight's verdicts and types with those of CaMPL's own checker.

    python3 tests/judge/campl.py target/release/hindsight DATA [--checkout CAMPL]

DATA is the folder with campl-cases.jsonl and campl-files.jsonl. CAMPL is a checkout of
campl-ucalgary/campl at e7f9138; without it only the cases are compared. The exit status is 0 if all
agree, 1 if any differs, and 2 if the comparison could not run.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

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


def run(binary: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [str(binary), *arguments],
        capture_output=True,
        encoding="utf-8",
        timeout=TIMEOUT_SECONDS,
        check=False,
    )


def differences(binary: Path, case: Case) -> list[str]:
    checked = run(binary, "check", "--format", "short", str(case.path))
    if checked.returncode != (0 if case.accept else 1):
        verdict = "accepted" if case.accept else "rejected"
        output = (checked.stdout + checked.stderr).strip()
        return [f"should be {verdict}, but the status is {checked.returncode}: {output}"]
    if not case.accept:
        return []

    # A later definition shadows an earlier one.
    found: dict[str, str] = {}
    for line in run(binary, "types", str(case.path)).stdout.splitlines():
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
    lines = (data / "campl-cases.jsonl").read_text(encoding="utf-8").splitlines()
    for index, row in enumerate(map(json.loads, lines)):
        path = scratch / f"case{index}.mpl"
        path.write_text(row["text"], encoding="utf-8")
        cases.append(Case(row["name"], path, row["accept"], row["types"]))
    return cases


def repository_files(data: Path, checkout: Path) -> list[Case]:
    lines = (data / "campl-files.jsonl").read_text(encoding="utf-8").splitlines()
    rows = map(json.loads, lines)
    return [Case(it["path"], checkout / it["path"], it["accept"], it["types"]) for it in rows]


def compare(binary: Path, title: str, cases: list[Case]) -> bool:
    """Prints each difference and a summary, and returns whether all agree."""
    agreed = []
    for case in cases:
        found = differences(binary, case)
        for difference in found:
            print(f"{case.name}: {difference}")
        if not found:
            agreed.append(case)
    rejected = sum(not case.accept for case in agreed)
    types = sum(len(case.types) for case in agreed)
    print(f"{title}: {len(agreed)} of {len(cases)} agree ({rejected} rejected, {types} types)")
    return len(agreed) == len(cases) > 0


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=Path, help="the hindsight binary")
    parser.add_argument("data", type=Path, help="the folder with the expected answers")
    parser.add_argument("--checkout", type=Path, help="a checkout of campl-ucalgary/campl")
    arguments = parser.parse_args(argv)
    binary = arguments.binary.resolve()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            agrees = compare(binary, "campl-cases", small_cases(arguments.data, Path(scratch)))
        if arguments.checkout is None:
            print("campl-files: not compared, for want of --checkout")
        else:
            files = repository_files(arguments.data, arguments.checkout)
            agrees &= compare(binary, "campl-files", files)
    except (OSError, subprocess.TimeoutExpired) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0 if agrees else 1


if __name__ == "__main__":
    sys.exit(main())
