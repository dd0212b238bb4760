"""What all measures share: each takes the command line's arguments and returns figures by name."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

from lsp import Json, span

Args = argparse.Namespace
Figures = dict[str, float]
Measure = Callable[[Args], Figures]


def data_path(args: Args) -> Path:
    """The input of a measure whose data is not part of the project."""
    if not args.input:
        raise FileNotFoundError(f"{args.measure} needs the path of its data")
    return Path(args.input)


def rows(path: Path) -> list[Json]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


class Tally:
    """Percentages by name. Prints the first misses of each as it goes."""

    def __init__(self, args: Args) -> None:
        self.shown = args.show
        self.results: dict[str, list[bool]] = {}

    def add(self, name: str, good: object, miss: str) -> None:
        results = self.results.setdefault(name, [])
        results.append(bool(good))
        if not good and results.count(False) <= self.shown:
            print(f"miss {name}: {miss}"[:300])

    def figures(self) -> Figures:
        print("counted:", ", ".join(f"{name} {sum(r)}/{len(r)}" for name, r in self.results.items()))
        return {name: 100 * sum(r) / len(r) for name, r in self.results.items()}


def first(errors: list[Json]) -> str:
    return f"line {span(errors[0]['range'])[0] + 1}: {' '.join(errors[0]['message'].split())}" if errors else "no error"
