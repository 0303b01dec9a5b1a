"""A million products of 4x4 matrices in DARN, beside the faster of gcc and clang."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness.programs import Command, Context, require_agreement
from harness.report import Row, faster_by

HERE = Path(__file__).parent
COMPILERS = ("gcc", "clang-19")
LEAST_RATIO = 0.9
# A run takes milliseconds.
FEWEST_ROUNDS = 20


def run(context: Context) -> Iterator[Row]:
    executables = [context.scratch / name for name in ("quintet", *COMPILERS)]
    context.build_command(HERE / "products.darn", executables[0], "--cpu", "native").run()
    for compiler, executable in zip(COMPILERS, executables[1:], strict=True):
        Command(
            [compiler, "-O3", "-march=native", HERE / "products.c", "-o", executable, "-lm"]
        ).run()
    context = replace(context, rounds=max(context.rounds, FEWEST_ROUNDS))
    outcomes = context.take_turns(*(Command([executable]) for executable in executables))
    for case in ("chained", "independent"):
        ours, *peers = (min(outcome.numbers(case) for outcome in own) for own in outcomes)
        for theirs in peers:
            require_agreement(case, ours[1:], theirs[1:], tolerance=1e-6)
        yield faster_by(case, ours[0], min(peers)[0], LEAST_RATIO)
