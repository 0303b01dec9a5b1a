"""From a CSV file to an answer and back to a file, beside Polars and DuckDB.

A ratio of times is the faster peer's over ours, so more is better.
"""

import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness.datasets import group_by_table
from harness.programs import (
    BenchmarkError,
    Command,
    Context,
    Outcome,
    best_whole_seconds,
    least,
    require_agreement,
)
from harness.report import Row, at_most, faster_than_all

HERE = Path(__file__).parent
PEERS = {"Polars": HERE / "peer_polars.py", "DuckDB": HERE / "peer_duckdb.py"}
SMALL_ROWS = 344
TOLERANCE = 1e-9


def run(context: Context) -> Iterator[Row]:
    large = group_by_table(context.scratch)

    grouping = commands(context, "grouped", large)
    outcomes = context.take_turns(*grouping)
    require_same_groups("file to grouped result", outcomes)
    yield speed("file to grouped result, whole process", whole_seconds(outcomes), 2)
    ours, polars, _ = (peak_mebibytes(command) for command in grouping)
    yield at_most("its peak memory, beside Polars", ours, polars, "MiB", 1)

    reading = commands(context, "columns", large)
    outcomes = context.take_turns(*reading)
    require_same_totals("reading", outcomes)
    yield speed("reading all nine columns", own_seconds(outcomes, "read"), 1)

    copies = [context.scratch / f"copy_{side}.csv" for side in range(len(reading))]
    writing = (Command([*own.words, copy]) for own, copy in zip(reading, copies, strict=True))
    written = context.take_turns(*writing)
    read_back = Command([sys.executable, PEERS["Polars"], "columns", copies[0]]).run()
    require_same_totals("writing", [[read_back], *outcomes[1:]])
    yield speed("writing all nine columns", own_seconds(written, "write"), 1)

    case = f"a {SMALL_ROWS}-row analysis, from start to exit"
    outcomes = context.take_turns(*commands(context, "small", birds(context.scratch)))
    require_same_groups(case, outcomes)
    yield speed(case, whole_seconds(outcomes), 30)


def commands(context: Context, task: str, path: Path) -> list[Command]:
    """Ours, and then each peer's."""
    peers = [Command([sys.executable, script, task, path]) for script in PEERS.values()]
    return [Command([context.build(HERE / f"{task}.dave"), path]), *peers]


def birds(folder: Path) -> Path:
    """Writes made-up measurements, with a few gaps."""
    draw = random.Random(SMALL_ROWS)
    lines = ["species,island,bill,flipper,mass,sex,year"]
    for _ in range(SMALL_ROWS):
        species, island = draw.choice(["auk", "puffin", "tern"]), draw.choice(["North", "South"])
        mass = "NA" if draw.random() < 0.02 else draw.randint(2700, 6300)
        sizes = f"{draw.uniform(32, 60):.1f},{draw.randint(172, 231)},{mass}"
        lines.append(f"{species},{island},{sizes},{draw.choice('fm')},{draw.randint(2007, 2009)}")
    path = folder / "birds.csv"
    path.write_text("\n".join(lines) + "\n")
    return path


def peak_mebibytes(command: Command) -> float:
    """A child's peak starts at its parent's, so a bare interpreter has to be the parent."""
    script = (
        "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ);"
        " _, status, usage = os.wait4(child, 0); print('peak', usage.ru_maxrss / 1024);"
        " sys.exit(status != 0)"
    )
    return Command([sys.executable, "-c", script, *command.words]).run().numbers("peak")[0]


def whole_seconds(outcomes: list[list[Outcome]]) -> list[float]:
    return [best_whole_seconds(side) for side in outcomes]


def own_seconds(outcomes: list[list[Outcome]], label: str) -> list[float]:
    return [least(side, label) for side in outcomes]


def speed(case: str, seconds: Sequence[float], target: float) -> Row:
    ours, *theirs = seconds
    return faster_than_all(case, ours, dict(zip(PEERS, theirs, strict=True)), target)


def require_same_groups(case: str, outcomes: list[list[Outcome]]) -> None:
    """Each line of output is a key and its numbers."""
    for ours, *peers in zip(*outcomes, strict=True):
        for theirs in peers:
            if keys(ours) != keys(theirs) or not keys(ours):
                raise BenchmarkError(f"{case}: the keys differ: {keys(ours)} and {keys(theirs)}")
            for key in keys(ours):
                require_agreement(case, ours.numbers(key), theirs.numbers(key), TOLERANCE)


def keys(outcome: Outcome) -> list[str]:
    return [line.split()[0] for line in outcome.output.splitlines()]


def require_same_totals(case: str, outcomes: list[list[Outcome]]) -> None:
    for ours in outcomes[0]:
        for theirs, *_ in outcomes[1:]:
            for label in ("texts", "numbers"):
                require_agreement(case, ours.numbers(label), theirs.numbers(label), TOLERANCE)
