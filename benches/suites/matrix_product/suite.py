"""The square matrix product in DARN, beside NumPy's OpenBLAS, on one thread and on two."""

import sys
from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, environment_with, require_agreement
from harness.report import Row, at_least

HERE = Path(__file__).parent
PEER = (sys.executable, str(HERE / "peer.py"))
SIZES = (64, 256, 1024, 2048)
LEAST_RATIO = 0.9

# Batches of a few milliseconds are long enough to time, and short enough for some to miss noise.
BATCH_MULTIPLICATIONS = 2**27
RUN_MULTIPLICATIONS = 2**33


def run(context: Context) -> Iterator[Row]:
    print("peer:", Command([*PEER, "describe"], environment(1)).run().output, end="", flush=True)
    for element in ("float", "double"):
        executable = context.build(HERE / f"{element}.darn")
        for threads in (1, 2):
            for size in SIZES:
                yield compare(context, executable, element, size, threads)


def environment(threads: int) -> dict[str, str]:
    # Overrides that some machines set for old versions would hold OpenBLAS to a slower kernel.
    return environment_with(
        QUINTET_THREADS=str(threads),
        OPENBLAS_NUM_THREADS=str(threads),
        OPENBLAS_CORETYPE=None,
        OPENBLAS_L2_SIZE=None,
    )


def compare(context: Context, executable: Path, element: str, size: int, threads: int) -> Row:
    case = f"{element} {size}x{size}, {threads} thread{'s' if threads > 1 else ''}"
    repeats = max(1, BATCH_MULTIPLICATIONS // size**3)
    batches = max(2, RUN_MULTIPLICATIONS // (repeats * size**3))
    options = ["--size", str(size), "--repeats", str(repeats), "--batches", str(batches)]
    ours, theirs = context.take_turns(
        Command([executable, *options], environment(threads)),
        Command([*PEER, element, *options], environment(threads)),
    )
    for our_run, their_run in zip(ours, theirs, strict=True):
        require_agreement(case, our_run.numbers("answer"), their_run.numbers("answer"), tolerance=0)
    our_speed, their_speed = (
        2 * size**3 / 1e9 / min(outcome.numbers("seconds")[0] for outcome in outcomes)
        for outcomes in (ours, theirs)
    )
    return at_least(case, our_speed, their_speed, "GFLOP/s", LEAST_RATIO)
