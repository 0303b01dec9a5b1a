"""The peak memory of summing a column of a 2 GB file with `read_chunks`."""

import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from harness.programs import BenchmarkError, Context
from harness.report import Row

HERE = Path(__file__).parent
FILE_BYTES = 2_000_000_000
BLOCK_ROWS = 50_000
MOST_MEGABYTES = 200


def generate(path: Path) -> int:
    """Writes the file, and returns the sum of its column `amount`."""
    amounts = [row * 7919 % 1000 for row in range(BLOCK_ROWS)]
    block = "".join(
        f'{row},region {row % 12},{amount},{amount / 8},"order {row}, boxed"\n'
        for row, amount in enumerate(amounts)
    ).encode()
    repeats = FILE_BYTES // len(block) + 1
    with path.open("wb") as file:
        file.write(b"id,region,amount,weight,note\n")
        for _ in range(repeats):
            file.write(block)
    return sum(amounts) * repeats


def run(context: Context) -> Iterator[Row]:
    executable = context.build(HERE / "total.darn")
    expected = generate(context.scratch / "large.csv")

    start = time.perf_counter()
    with subprocess.Popen(
        [executable], cwd=context.scratch, stdout=subprocess.PIPE, text=True
    ) as process:
        # Only this call gives the usage of one child. The pipe has room for its one line.
        _, status, usage = os.wait4(process.pid, 0)
        output, _ = process.communicate()
    seconds = time.perf_counter() - start
    if status != 0 or output.strip() != str(expected):
        raise BenchmarkError(f"expected the sum {expected}, but got {output!r}")

    megabytes = usage.ru_maxrss * 1024 / 1e6
    is_met = megabytes < MOST_MEGABYTES
    yield Row("peak memory", is_met, f"{megabytes:.0f} MB", target=f"< {MOST_MEGABYTES} MB")
    yield Row("time", True, f"{seconds:.1f} s")
