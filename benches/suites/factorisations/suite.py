"""`solve`, symmetric `eigenvectors` and `svd` in DARN beside NumPy, on one thread and on two."""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from harness.programs import Command, Context, require_agreement
from harness.report import Row
from suites.matrix_product.suite import environment

HERE = Path(__file__).parent
PEER = (sys.executable, str(HERE / "peer.py"))
# Each task's size, and how many runs make a turn.
TASKS = {"solve": (1000, 10), "eigenvectors": (1000, 3), "svd": (500, 5)}
LEAST_MEAN_RATIO = 0.9


def run(context: Context) -> Iterator[Row]:
    executable = context.build(HERE / "factorise.darn")
    for threads, label in ((1, "1 thread"), (2, "2 threads")):
        ratios = []
        for task, (size, _) in TASKS.items():
            ours, theirs = best_seconds(context, executable, task, threads)
            ratios.append(theirs / ours)
            cells = f"{ours * 1000:.1f} ms", f"{theirs * 1000:.1f} ms", f"{ratios[-1]:.2f}"
            yield Row(f"{task} {size}x{size}, {label}", True, *cells)
        mean = geometric_mean(ratios)
        yield Row(
            f"geometric mean of speed, {label}",
            mean >= LEAST_MEAN_RATIO,
            ours="",
            ratio=f"{mean:.2f}",
            target=f">= {LEAST_MEAN_RATIO:g}",
        )


def best_seconds(context: Context, executable: Path, task: str, threads: int) -> list[float]:
    size, repeats = TASKS[task]
    options = ["--task", task, "--size", str(size), "--repeats", str(repeats)]
    ours, theirs = context.take_turns(
        Command([executable, *options], environment(threads)),
        Command([*PEER, *options], environment(threads)),
    )
    for our_run, their_run in zip(ours, theirs, strict=True):
        require_agreement(task, our_run.numbers("answer"), their_run.numbers("answer"), 1e-9)
    return [min(outcome.numbers("seconds")[0] for outcome in side) for side in (ours, theirs)]
