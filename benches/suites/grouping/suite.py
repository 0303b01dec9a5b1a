"""db-benchmark's ten group-by questions and a sort, in memory, beside Polars and DuckDB."""

from collections.abc import Iterator
from pathlib import Path

from harness.datasets import group_by_table
from harness.programs import Context
from harness.questions import ask, compare, compare_all
from harness.report import Row

HERE = Path(__file__).parent
QUESTIONS = {
    "q1": "sum v1 by id1",
    "q2": "sum v1 by id1, id2",
    "q3": "sum v1, mean v3 by id3",
    "q4": "three means by id4",
    "q5": "three sums by id6",
    "q6": "median, stddev v3 by id4, id5",
    "q7": "max v1 - min v2 by id3",
    "q8": "two largest v3 by id6",
    "q9": "squared correlation by id2, id4",
    "q10": "sum v3, count by six keys",
}


def run(context: Context) -> Iterator[Row]:
    outcomes = ask(context, HERE / "questions.dave", group_by_table(context.scratch))
    yield from compare_all(QUESTIONS, outcomes)
    yield compare("sort", "sort nine columns by v3", outcomes)[0]
