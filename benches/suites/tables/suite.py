"""How table operations grow with the rows. The peer is the same program at a tenth of the size."""

from collections.abc import Iterator
from pathlib import Path

from harness.programs import Command, Context, best_seconds, require_agreement
from harness.report import Row, at_most

HERE = Path(__file__).parent
SIZES = 10_000_000, 1_000_000
KEY_COUNTS = 100, 100_000
MOST_TIME_RATIO = 15

# As in operations.dave.
STRIDE = 61803
MODULUS = 7


def run(context: Context) -> Iterator[Row]:
    executable = context.build(HERE / "operations.dave")
    for operation in ("group", "join", "sort"):
        for keys in KEY_COUNTS:
            case = f"{operation}, {keys:,} keys"
            commands = [Command([executable, operation, str(size), str(keys)]) for size in SIZES]
            times = []
            for size, outcomes in zip(SIZES, context.take_turns(*commands), strict=True):
                expected = [keys if operation == "group" else size, checksum(size, keys)]
                for outcome in outcomes:
                    require_agreement(case, outcome.numbers("answer"), expected, tolerance=0)
                times.append(1000 * best_seconds(outcomes))
            yield at_most(case, times[0], times[1], "ms", MOST_TIME_RATIO)


def checksum(size: int, keys: int) -> int:
    """The sum of each row's number times its key's remainder, which a double holds exactly.

    The rows of one key are `keys` apart, so their numbers are an arithmetic series.
    """
    repeats = size // keys
    offsets = keys * repeats * (repeats - 1) // 2
    return sum(
        (first * repeats + offsets) * (first * STRIDE % keys % MODULUS) for first in range(keys)
    )
