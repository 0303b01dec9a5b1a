"""`sum(a * b + c * 2 - a / 3)` on ten million doubles, beside a Numba loop and NumPy."""

import sys
from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, best_seconds, environment_with, require_agreement
from harness.report import Row, faster_by

HERE = Path(__file__).parent
LEAST_RATIOS = {"Numba": 1, "NumPy": 4}
THREADS = {"1 thread": "1", "2 threads": "2"}


def run(context: Context) -> Iterator[Row]:
    executable = context.build(HERE / "chain.darn")
    commands = {
        **{
            name: Command([executable], environment_with(QUINTET_THREADS=count))
            for name, count in THREADS.items()
        },
        **{name: Command([sys.executable, HERE / "peer.py", name]) for name in LEAST_RATIOS},
    }
    outcomes = dict(zip(commands, context.take_turns(*commands.values()), strict=True))
    for threads in THREADS:
        for peer, least in LEAST_RATIOS.items():
            case, sides = f"{threads}, {peer}", (outcomes[threads], outcomes[peer])
            ours, theirs = (side[0].numbers("answer") for side in sides)
            require_agreement(case, ours, theirs, tolerance=1e-9)
            yield faster_by(case, best_seconds(sides[0]), best_seconds(sides[1]), least)
