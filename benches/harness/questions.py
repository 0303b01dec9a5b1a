"""Questions on tables in memory, put to a Quintet program, to Polars and to DuckDB.

Each program prints `seconds NAME` and `answer NAME` for each question. An answer is the number of
rows and then, for each column, the sum of its cells times those of a weight column. A text counts
as 1 if it contains a 5, and otherwise as 0.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from harness.programs import Command, Context, Outcome, environment_with, least, require_agreement
from harness.report import Row, faster_than_all, mean_at_least

BENCHES = Path(__file__).resolve().parent.parent
PEERS = {"polars": "Polars", "duckdb": "DuckDB"}
LEAST_RATIO = 0.5
LEAST_MEAN_RATIO = 1


def ask(context: Context, source: Path, data: Path) -> list[list[Outcome]]:
    """The outcomes of the program, and of the `peer.py` beside it for each peer."""
    environment = environment_with(PYTHONPATH=str(BENCHES))
    script = source.with_name("peer.py")
    peers = [Command([sys.executable, script, peer, data], environment) for peer in PEERS]
    return context.take_turns(Command([context.build(source), data]), *peers)


def compare(name: str, case: str, outcomes: list[list[Outcome]]) -> tuple[Row, float]:
    """One question's row, and how many times as fast as the faster peer we are."""
    for ours, *theirs in zip(*outcomes, strict=True):
        for peer, outcome in zip(PEERS.values(), theirs, strict=True):
            answers = (side.numbers(f"answer {name}") for side in (ours, outcome))
            require_agreement(f"{case}, beside {peer}", next(answers), next(answers), 1e-9)
    own, *others = (least(side, f"seconds {name}") for side in outcomes)
    peers = dict(zip(PEERS.values(), others, strict=True))
    return faster_than_all(case, own, peers, LEAST_RATIO), min(others) / own


def compare_all(cases: Mapping[str, str], outcomes: list[list[Outcome]]) -> Iterator[Row]:
    rows, ratios = zip(*(compare(*case, outcomes) for case in cases.items()), strict=True)
    yield from rows
    yield mean_at_least("geometric mean of speed", ratios, LEAST_MEAN_RATIO)
