"""`solve`, symmetric `eigenvectors` and `svd` in DARN beside NumPy, on one thread and on two."""

import sys
from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, best_seconds, environment_on, require_same_answers
from harness.report import Row, faster_by, mean_at_least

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
            ours, theirs = measure(context, executable, task, threads)
            ratios.append(theirs / ours)
            yield faster_by(f"{task} {size}x{size}, {label}", ours, theirs, None)
        yield mean_at_least(f"geometric mean of speed, {label}", ratios, LEAST_MEAN_RATIO)


def measure(context: Context, executable: Path, task: str, threads: int) -> list[float]:
    size, repeats = TASKS[task]
    options = ["--task", task, "--size", str(size), "--repeats", str(repeats)]
    ours, theirs = context.take_turns(
        Command([executable, *options], environment_on(threads)),
        Command([*PEER, *options], environment_on(threads)),
    )
    require_same_answers(task, ours, theirs, tolerance=1e-9)
    return [best_seconds(side) for side in (ours, theirs)]
