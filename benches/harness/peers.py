"""Times a question in Polars or DuckDB, and prints what `questions.py` expects."""

import time

import duckdb
import polars as pl

REPEATS = 2

# As a weight, each row's place in the result, which makes the answer depend on the order.
POSITION = "position"


def ask_polars(name: str, query: pl.LazyFrame, weight: str) -> None:
    """Which of its engines is the faster depends on the question, so both get their turns."""
    times = []
    for engine in ("in-memory", "streaming"):
        for _ in range(REPEATS):
            result = pl.DataFrame()
            start = time.perf_counter()
            result = query.collect(engine=engine)
            times.append(time.perf_counter() - start)
    weights = (pl.int_range(pl.len()) if weight == POSITION else pl.col(weight)).cast(pl.Float64)
    sums = []
    for column, kind in result.schema.items():
        cells = pl.col(column)
        if not kind.is_numeric():
            cells = cells.cast(pl.String).str.contains("5", literal=True)
        sums.append((cells.cast(pl.Float64) * weights).sum())
    report(name, min(times), [result.height, *result.select(sums).row(0)])


def ask_duckdb(name: str, database: duckdb.DuckDBPyConnection, query: str, weight: str) -> None:
    times = []
    for _ in range(REPEATS):
        database.execute("DROP TABLE IF EXISTS result")
        start = time.perf_counter()
        database.execute(f"CREATE TEMP TABLE result AS {query}")
        times.append(time.perf_counter() - start)
    weights = "rowid" if weight == POSITION else weight
    sums = []
    for column, kind, *_ in database.execute("DESCRIBE result").fetchall():
        is_text = kind.startswith(("VARCHAR", "ENUM"))
        cells = f"contains({column}::VARCHAR, '5')" if is_text else column
        sums.append(f"fsum({cells}::DOUBLE * {weights})")
    (answer,) = database.execute(f"SELECT count(*), {', '.join(sums)} FROM result").fetchall()
    report(name, min(times), list(answer))


def report(name: str, seconds: float, answer: list[float]) -> None:
    print(f"seconds {name} {seconds:.9f}")
    print(f"answer {name}", *answer)
