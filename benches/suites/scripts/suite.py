"""Scripts without types, beside the same algorithms in C or C++ at -O3 and in CPython."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from harness.programs import Command, Context, best_whole_seconds, require_same_answers
from harness.report import Row

HERE = Path(__file__).parent
MOST_RATIO = 1.3
TOLERANCE = 1e-9
# CPython runs once, on this fraction of the repeats, and its time is scaled up.
PYTHON_DIVISOR = 20


@dataclass(frozen=True)
class Case:
    name: str
    script: str
    peer: str
    repeats: int


CASES = (
    Case("n-body", "bodies.jme", "bodies.c", 4_000_000),
    Case("spectral norm", "spectral_norm.jme", "spectral_norm.c", 100),
    Case("sieve", "sieve.mpl", "sieve.c", 60),
    Case("word count", "word_count.mpl", "word_count.cpp", 12_000_000),
)


def run(context: Context) -> Iterator[Row]:
    ratios = []
    for case in CASES:
        executable = context.build(HERE / case.script)
        ours, theirs = context.take_turns(
            Command([executable, str(case.repeats)]),
            Command([build_peer(context, HERE / case.peer), str(case.repeats)]),
        )
        require_same_answers(case.name, ours, theirs, TOLERANCE)
        our_time, their_time = map(best_whole_seconds, (ours, theirs))
        ratios.append(our_time / their_time)
        yield comparison(f"{case.name}, -O3", our_time, their_time)
        python_time = time_python(case, executable)
        yield comparison(f"  CPython, scaled from 1/{PYTHON_DIVISOR}", our_time, python_time)
    mean = geometric_mean(ratios)
    target = f"<= {MOST_RATIO}"
    yield Row("geometric mean, -O3", mean <= MOST_RATIO, "", ratio=f"{mean:.2f}", target=target)


def build_peer(context: Context, source: Path) -> Path:
    executable = context.scratch / f"{source.stem}_peer"
    compiler = "g++" if source.suffix == ".cpp" else "gcc"
    Command([compiler, "-O3", source, "-o", executable, "-lm"]).run()
    return executable


def time_python(case: Case, executable: Path) -> float:
    repeats = str(case.repeats // PYTHON_DIVISOR)
    ours = Command([executable, repeats]).run()
    theirs = Command([sys.executable, HERE / "peer.py", executable.name, repeats]).run()
    require_same_answers(case.name, [ours], [theirs], TOLERANCE)
    return theirs.numbers("seconds")[0] * PYTHON_DIVISOR


def comparison(case: str, ours: float, theirs: float) -> Row:
    """A row with no target of its own."""
    times = f"{1000 * ours:.0f} ms", f"{1000 * theirs:.0f} ms"
    return Row(case, True, *times, ratio=f"{ours / theirs:.2f}")
