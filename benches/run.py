"""Runs Quintet programs beside their peers, checks that the answers agree, and prints ratios.

A suite is a package under `suites/` whose `suite.py` has `run(context)`, which yields rows.
The exit status is 1 if a program fails or answers differ, and with --strict if a target is missed.
"""

import argparse
import importlib
import sys
import tempfile
from pathlib import Path

from harness.programs import BenchmarkError, Context
from harness.report import Row, render

HERE = Path(__file__).resolve().parent


def parse_arguments() -> argparse.Namespace:
    known = sorted(path.parent.name for path in HERE.glob("suites/*/suite.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(known)}")
    parser.add_argument("--quintet", type=Path, default=HERE.parent / "target/release/quintet")
    parser.add_argument("--rounds", type=int, default=5, help="turns that each program takes")
    parser.add_argument("--strict", action="store_true", help="fail if a target is missed")
    arguments = parser.parse_args()
    for name in arguments.suites:
        if name not in known:
            parser.error(f"there is no suite `{name}`; the suites are {', '.join(known)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not arguments.quintet.is_file():
        parser.error(f"there is no compiler at {arguments.quintet}; run `cargo build --release`")
    arguments.suites = arguments.suites or known
    return arguments


def run_suite(name: str, quintet: Path, rounds: int) -> list[Row]:
    suite = importlib.import_module(f"suites.{name}.suite")
    with tempfile.TemporaryDirectory(prefix="quintet-bench-") as scratch:
        return list(suite.run(Context(quintet.resolve(), Path(scratch), rounds)))


def main() -> int:
    arguments = parse_arguments()
    status = 0
    for name in arguments.suites:
        print(f"== {name}", flush=True)
        try:
            rows = run_suite(name, arguments.quintet, arguments.rounds)
        except BenchmarkError as error:
            print(f"error: {error}", file=sys.stderr)
            status = 1
            continue
        print(render(rows), end="\n\n", flush=True)
        if arguments.strict and not all(row.met for row in rows):
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
