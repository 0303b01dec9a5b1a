"""The square matrix product in DARN, beside NumPy's OpenBLAS, on one thread and on two."""

import sys
from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, best_seconds, environment_on, require_same_answers
from harness.report import Row, at_least

HERE = Path(__file__).parent
PEER = (sys.executable, str(HERE / "peer.py"))
SIZES = (64, 256, 1024, 2048)
LEAST_RATIO = 0.9

# Batches of a few milliseconds are long enough to time, and short enough for some to miss noise.
BATCH_MULTIPLICATIONS = 2**27
RUN_MULTIPLICATIONS = 2**33


def run(context: Context) -> Iterator[Row]:
    print("peer:", Command([*PEER, "describe"], environment_on(1)).run().output, end="", flush=True)
    for element in ("float", "double"):
        executable = context.build(HERE / f"{element}.darn")
        for threads in (1, 2):
            for size in SIZES:
                yield compare(context, executable, element, size, threads)


def compare(context: Context, executable: Path, element: str, size: int, threads: int) -> Row:
    case = f"{element} {size}x{size}, {threads} thread{'s' if threads > 1 else ''}"
    repeats = max(1, BATCH_MULTIPLICATIONS // size**3)
    batches = max(2, RUN_MULTIPLICATIONS // (repeats * size**3))
    options = ["--size", str(size), "--repeats", str(repeats), "--batches", str(batches)]
    ours, theirs = context.take_turns(
        Command([executable, *options], environment_on(threads)),
        Command([*PEER, element, *options], environment_on(threads)),
    )
    require_same_answers(case, ours, theirs, tolerance=0)
    our_speed, their_speed = (2 * size**3 / 1e9 / best_seconds(side) for side in (ours, theirs))
    return at_least(case, our_speed, their_speed, "GFLOP/s", LEAST_RATIO)
