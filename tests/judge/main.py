"""Scores a language server as an editor would see it. README.md has the measures."""

import argparse
import re
import subprocess
from pathlib import Path

import actions
import agreement
import campl
import features
import grammars
import libraries
import limits
import live
import names
import pages
import preprocessors
import reference
import repositories
import sail
import scale
import speed
import unknown
import v
import warned
from lsp import ServerFailed
from measure import Args, Figures, Measure

CORRECTNESS: list[Measure] = [
    agreement.agree,
    agreement.signatures,
    agreement.mutants,
    agreement.suite,
    pages.pages,
    grammars.grammars,
    libraries.libraries,
    warned.warnings,
    agreement.students,
    unknown.unknown,
    repositories.projects,
    repositories.hiding,
    preprocessors.preprocessors,
    features.definitions,
    features.renames,
    actions.actions,
    v.v,
    campl.campl,
    sail.sail_suite,
    sail.sail_patterns,
    sail.sail_model,
    sail.sail_mutants,
    limits.limits,
]
BENCHMARKS: list[Measure] = [
    speed.keystroke,
    features.requests,
    speed.cold,
    scale.project_growth,
    scale.file_growth,
    scale.memory,
    names.names,
    scale.idle,
    scale.busy,
    live.project_edits,
    live.project_keystroke,
    live.project_memory,
    scale.v_keystroke,
    scale.campl_keystroke,
    reference.algorithm_w,
]
NEED = re.compile(r"([\w.-]+)([<>]=)(\d+(?:\.\d+)?)")


def name_of(measure: Measure) -> str:
    return measure.__name__.replace("_", "-")


def show(figures: Figures) -> str:
    return " ".join(f"{name}={value:.2f}" for name, value in figures.items())


def benchmark(args: Args) -> Figures:
    figures: Figures = {}
    runs = [(measure, args) for measure in BENCHMARKS]
    if args.sail:
        runs.append((sail.sail_speed, Args(**vars(args) | {"input": args.sail})))
    for measure, given in runs:
        print(f"== {name_of(measure)}")
        found = measure(given)
        print(show(found), end="\n\n")
        figures |= {f"{name_of(measure)}.{name}": value for name, value in found.items()}
    return figures


def need(text: str) -> re.Match[str]:
    if not (parsed := NEED.fullmatch(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME>=N or NAME<=N")
    return parsed


def holds(wanted: re.Match[str], figures: Figures) -> bool:
    name, sign, bound = wanted.groups()
    return name in figures and (figures[name] >= float(bound) if sign == ">=" else figures[name] <= float(bound))


def main() -> int:
    measures = {name_of(measure): measure for measure in (*CORRECTNESS, *BENCHMARKS, sail.sail_speed, benchmark)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("input", nargs="?", help="what to measure on; README.md has each measure's")
    parser.add_argument("--server", default="hindsight lsp")
    parser.add_argument("--types", default="hindsight types")
    parser.add_argument("--check", default="hindsight check")
    parser.add_argument(
        "--need", nargs="*", type=need, default=[], metavar="NAME>=N", help="exit 1 unless these hold; also NAME<=N"
    )
    parser.add_argument("--checkout", type=Path, help="the repository whose files the data names")
    parser.add_argument("--sail", metavar="MODEL", help="a model on which benchmark also runs sail-speed")
    parser.add_argument("--show", type=int, default=5, help="misses to print for each figure")
    parser.add_argument("--count", type=int, help="how many cases to try")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.measure == "benchmark" and args.input:
        parser.error("benchmark takes no input")
    if args.measure in ("limits", "names") and args.input not in (None, *limits.LANGUAGES):
        parser.error(f"{args.measure} takes one of {', '.join(limits.LANGUAGES)}")
    try:
        figures = measures[args.measure](args)
    except (ServerFailed, subprocess.SubprocessError, FileNotFoundError) as failure:
        print(f"failed: {str(failure)[-200:]}")
        return 1
    short = [wanted[0] for wanted in args.need if not holds(wanted, figures)]
    print(show(figures), *(["short of", *short] if short else []))
    return bool(short) or not figures
