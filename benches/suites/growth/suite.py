"""How time and memory grow with the work. The peer is the same program at a tenth of the size."""

from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, Outcome, least, require_agreement
from harness.report import Row, at_most

HERE = Path(__file__).parent
TIMED_SIZE = 10_000_000
DROPPED_SIZE = 1_000_000
MOST_TIME_RATIO = 15
MOST_MEMORY_RATIO = 1.2

# Each is a name, a program, and the arguments that follow the size.
TIMED_CASES: tuple[tuple[str, str, list[str]], ...] = (
    ("appending elements", "elements.mpl", []),
    ("appending rows", "rows.mpl", []),
    ("building a string", "build_string.mpl", []),
    ("walking an ASCII string", "walk_string.mpl", ["abcde"]),
    ("walking another string", "walk_string.mpl", ["aé€😀z"]),
)


def run(context: Context) -> Iterator[Row]:
    for name, program, arguments in TIMED_CASES:
        full, tenth = measure(context, program, TIMED_SIZE, arguments)
        times = 1000 * least(full, "seconds"), 1000 * least(tenth, "seconds")
        yield at_most(name, *times, "ms", MOST_TIME_RATIO)
    full, tenth = measure(context, "make_and_drop.mpl", DROPPED_SIZE, [])
    peaks = least(full, "kilobytes") / 1024, least(tenth, "kilobytes") / 1024
    yield at_most("dropping tables and dictionaries", *peaks, "MiB", MOST_MEMORY_RATIO)


def measure(context: Context, program: str, size: int, arguments: list[str]) -> list[list[Outcome]]:
    """The outcomes at `size` and at a tenth of it. Each program's answer is its size."""
    executable = context.build(HERE / program)
    sizes = size, size // 10
    outcomes = context.take_turns(*(Command([executable, str(each), *arguments]) for each in sizes))
    for expected, own in zip(sizes, outcomes, strict=True):
        for outcome in own:
            require_agreement(program, outcome.numbers("answer"), [expected], tolerance=0)
    return outcomes
