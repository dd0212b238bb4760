"""Compares Hindsight's verdicts and types with the answers in v-cases.jsonl.

Types agree up to the names of variables and the order of traits and fields.
"""

import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from measure import Args, Figures, Tally, data_path, rows

TIMEOUT_SECONDS = 60
TOKEN = re.compile(r'at label "[^"]*"|->|#\(|[\w\'?]+|\S')
CONSTANTS = {"Int", "Bool", "Char", "String", "?"}

T = TypeVar("T")


@dataclass
class Type:
    """A constructor or a variable. A variable's parts are its traits."""

    name: str
    is_variable: bool = False
    parts: dict[str, "Type"] = field(default_factory=dict)


def applied(name: str, parts: list[Type]) -> Type:
    return Type(name, parts={str(index): part for index, part in enumerate(parts)})


class Reader:
    """Reads a type as V prints it."""

    def __init__(self, text: str) -> None:
        self.tokens: list[str] = [*TOKEN.findall(text), ""][::-1]

    def eat(self, token: str) -> bool:
        found = self.tokens[-1] == token
        if found:
            self.tokens.pop()
        return found

    def sequence(self, element: Callable[[], T], close: str) -> list[T]:
        if self.eat(close):
            return []
        elements = [element()]
        while self.eat(","):
            elements.append(element())
        if not self.eat(close):
            raise ValueError(f"expected `{close}`")
        return elements

    def function(self) -> Type:
        parameter = self.simple()
        return applied("->", [parameter, self.function()]) if self.eat("->") else parameter

    def simple(self) -> Type:
        token = self.tokens.pop()
        if token == "(":
            parts = self.sequence(self.function, ")")
            return parts[0] if len(parts) == 1 else applied("tuple", parts)
        if token in ("[", "#("):
            return applied(token, self.sequence(self.function, "]" if token == "[" else ")"))
        if token == "{":
            return Type("record", parts=dict(self.sequence(self.labelled, "}")))
        if token == "IO":
            return applied(token, [self.simple()])
        if token in CONSTANTS:
            return Type(token)
        if not token.isalnum():
            raise ValueError(f"unexpected `{token}`")
        traits = self.sequence(self.trait, ")") if self.eat("(") else []
        return Type(token, is_variable=True, parts=dict(traits))

    def labelled(self) -> tuple[str, Type]:
        label = self.tokens.pop()
        self.eat(":")
        return label, self.function()

    def trait(self) -> tuple[str, Type]:
        if self.tokens[-1] in ("Equatable", "Orderable"):
            return self.tokens.pop(), Type("")
        at_label = self.function()
        return self.tokens.pop(), at_label


def canonical(text: str) -> str:
    names: dict[str, str] = {}

    def show(it: Type) -> str:
        name = names.setdefault(it.name, f"'{len(names)}") if it.is_variable else it.name
        return f"{name}<{', '.join(f'{key}={show(it.parts[key])}' for key in sorted(it.parts))}>"

    reader = Reader(text)
    whole = reader.function()
    if not reader.eat(""):
        raise ValueError("text after the type")
    return show(whole)


def difference(args: Args, path: Path, expected: str | None) -> str | None:
    """How Hindsight's answer differs from `expected`, which is None for an error."""
    finished = subprocess.run(
        [*shlex.split(args.types), path],
        capture_output=True,
        encoding="utf-8",
        timeout=TIMEOUT_SECONDS,
        check=False,
    )
    if finished.returncode != int(expected is None):
        wanted = "an error" if expected is None else f"`{expected}`"
        output = (finished.stdout + finished.stderr).strip()
        return f"expected {wanted}, found status {finished.returncode}: {output}"
    if expected is None:
        return None
    last = finished.stdout.rstrip("\n").rpartition("\n")[2]
    try:
        agrees = last.startswith("- : ") and canonical(last[4:]) == canonical(expected)
    except (ValueError, IndexError) as error:
        return f"cannot compare `{expected}` with `{last}`: {error}"
    return None if agrees else f"expected `{expected}`, found `{last}`"


def v(args: Args) -> Figures:
    tally = Tally(args)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "case.v"
        for row in rows(data_path(args) / "v-cases.jsonl"):
            path.write_text(row["text"], encoding="utf-8")
            found = difference(args, path, row["type"])
            tally.add("caught" if row["type"] is None else "typed", not found, f"{row['name']}: {found}")
    return tally.figures()
