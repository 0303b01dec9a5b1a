"""db-benchmark's five joins, in memory, beside Polars and DuckDB."""

from collections.abc import Iterator
from pathlib import Path

from harness.programs import Context
from harness.questions import ask, compare_all
from harness.report import Row
from suites.joins.tables import write_tables

HERE = Path(__file__).parent
QUESTIONS = {
    "q1": "10 rows, inner, int key",
    "q2": "10,000 rows, inner, int key",
    "q3": "10,000 rows, left, int key",
    "q4": "10,000 rows, inner, text key",
    "q5": "10,000,000 rows, inner, int key",
}


def run(context: Context) -> Iterator[Row]:
    write_tables(context.scratch)
    yield from compare_all(QUESTIONS, ask(context, HERE / "questions.dave", context.scratch))
