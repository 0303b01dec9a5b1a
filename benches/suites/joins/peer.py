"""The joins of questions.dave in Polars or DuckDB, set up as db-benchmark sets them up."""

import argparse
from pathlib import Path
from typing import Literal

import duckdb
import polars as pl

from harness.peers import ask_duckdb, ask_polars

TABLES = "x", "small", "medium", "big"
QUESTIONS: dict[str, tuple[str, str, Literal["inner", "left"]]] = {
    "q1": ("small", "id1", "inner"),
    "q2": ("medium", "id2", "inner"),
    "q3": ("medium", "id2", "left"),
    "q4": ("medium", "id5", "inner"),
    "q5": ("big", "id3", "inner"),
}
INT_KEYS = "id1", "id2", "id3"
# id6 never repeats, so it stays plain text.
REPEATED_TEXT_KEYS = "id4", "id5"


def with_polars(folder: Path) -> None:
    tables = {}
    for name in TABLES:
        table = pl.read_csv(folder / f"{name}.csv")
        table = table.with_columns(
            *(pl.col(key).cast(pl.Int32) for key in INT_KEYS if key in table),
            *(pl.col(key).cast(pl.Categorical) for key in REPEATED_TEXT_KEYS if key in table),
        )
        tables[name] = table.rechunk().lazy()
    for name, (other, key, how) in QUESTIONS.items():
        ask_polars(name, tables["x"].join(tables[other], on=key, how=how), "v1")


def with_duckdb(folder: Path) -> None:
    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    columns = {}
    for name in TABLES:
        path = str(folder / f"{name}.csv")
        database.execute(f"CREATE TABLE raw_{name} AS FROM read_csv(?)", [path])
        columns[name] = database.table(f"raw_{name}").columns
    types = dict.fromkeys(INT_KEYS, "INT")
    for key in REPEATED_TEXT_KEYS:
        values = (f"SELECT {key} FROM raw_{name}" for name in TABLES if key in columns[name])
        types[key] = f"{key}_values"
        database.execute(f"CREATE TYPE {types[key]} AS ENUM ({' UNION '.join(values)})")
    for name in TABLES:
        casts = (f"{own}::{types[own]} AS {own}" if own in types else own for own in columns[name])
        database.execute(f"CREATE TABLE {name} AS SELECT {', '.join(casts)} FROM raw_{name}")
        database.execute(f"DROP TABLE raw_{name}")
    for name, (other, key, how) in QUESTIONS.items():
        added = ", ".join(f"{other}.{own} AS {own}_right" for own in columns[other] if own != key)
        query = f"SELECT x.*, {added} FROM x {how} JOIN {other} USING ({key})"
        ask_duckdb(name, database, query, "v1")


def main() -> None:
    peers = {"polars": with_polars, "duckdb": with_duckdb}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    peers[arguments.peer](arguments.folder)


if __name__ == "__main__":
    main()
