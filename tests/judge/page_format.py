"""Reads the programs of the test pages, whose format is at the top of crates/testing/src/lib.rs."""

import re
from dataclasses import dataclass, field
from pathlib import Path

PART = re.compile(
    r"^```(?P<info>[^\n]*)\n(?P<body>.*?)^```$"
    r"|^(?P<heading>#+) [^\n]*"
    r"|^> Needs OCaml (?P<since>\d+\.\d+)"
    r"|^> Not put to the compiler:(?P<excuse>[^\n]*(?:\n>[^\n]*)*)",
    re.MULTILINE | re.DOTALL,
)
MARKER = re.compile(r"\s*(?:\(\*|;)\s*(?P<pointer><-\^*|\^+)(?P<head>[^:]*?)(?::(?P<text>.*?))?(?:\*\))?")
FORCED_VERSION = re.compile(r"^HINDSIGHT_OCAML_VERSION = (\d+\.\d+)$", re.MULTILINE)
LONE_FILES = {"ocaml": "main.ml", "ml": "main.ml", "ocaml.interface": "main.mli", "mli": "main.mli"}
NOT_FILES = ("text", "options", "environment", "symbols", "calm", "after")


@dataclass(frozen=True)
class Marker:
    line: int  # the line of the program that it points into, counted from 0
    start: int  # the column of its first caret
    end: int
    kind: str  # as `hover` or `error`
    code: str
    text: str


@dataclass
class Block:
    lines: list[str] = field(default_factory=list)  # without the markers
    markers: list[Marker] = field(default_factory=list)
    types: str | None = None


@dataclass(frozen=True)
class Need:
    """The compilers that a program is for."""

    release: str = "0.0"
    or_later: bool = True

    def is_met_by(self, version: tuple[int, int]) -> bool:
        own = tuple(int(it) for it in self.release.split("."))
        return version >= own if self.or_later else version == own


@dataclass
class Program:
    place: str
    files: dict[str, Block]
    excuse: str | None  # why it cannot be put to the compiler
    need: Need


def programs(page: Path, name: str) -> list[Program]:
    text = page.read_text(encoding="utf-8")
    found: list[Program] = []
    project: Program | None = None
    block, excuse, page_excuse, is_under_title = Block(), None, None, True
    need = page_need = Need()
    for part in PART.finditer(text):
        if part["heading"]:
            project, excuse, is_under_title = None, None, part["heading"] == "#"
            need = page_need
            continue
        if part["since"]:
            need = Need(part["since"])
            page_need = need if is_under_title else page_need
            continue
        if part["excuse"] is not None:
            excuse = " ".join(part["excuse"].replace("\n>", " ").split())
            page_excuse = excuse if is_under_title else page_excuse
            continue
        tag, _, path = part["info"].partition(" ")
        if tag == "types":
            block.types = part["body"]
        elif tag == "environment" and (forced := FORCED_VERSION.search(part["body"])):
            need = Need(forced[1], or_later=False)
        elif tag not in NOT_FILES:
            block, line = _block(part["body"]), text.count("\n", 0, part.start()) + 1
            place, reason, excuse = f"{name}:{line}", excuse or page_excuse, None
            if not path:
                found.append(Program(place, {LONE_FILES[tag]: block}, reason, need))
            elif project:
                project.files[path] = block
                project.excuse = project.excuse or reason
            else:
                project = Program(place, {path: block}, reason, need)
                found.append(project)
    return found


def _block(body: str) -> Block:
    block = Block()
    for line in body.splitlines():
        if not (marker := MARKER.fullmatch(line)):
            block.lines.append(line)
            continue
        kind, _, code = marker["head"].strip().removesuffix("]").partition("[")
        text = (marker["text"] or "").strip()
        block.markers.append(Marker(len(block.lines) - 1, *marker.span("pointer"), kind, code, text))
    return block
