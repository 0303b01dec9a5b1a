"""The questions of questions.dave in Polars or DuckDB, set up as db-benchmark sets them up."""

import argparse

import duckdb
import polars as pl

from harness.peers import POSITION, ask_duckdb, ask_polars

TEXT_KEYS = ["id1", "id2", "id3"]
INTS = ["id4", "id5", "id6", "v1", "v2"]
KEYS = [f"id{number}" for number in range(1, 7)]
WEIGHTS = {
    "q1": "v1",
    "q2": "v1",
    "q3": "v3",
    "q4": "v3",
    "q5": "v3",
    "q6": "sd",
    "q7": "spread",
    "q8": "v3",
    "q9": "r2",
    "q10": "v3",
    "sort": POSITION,
}


def with_polars(path: str) -> None:
    types = {**dict.fromkeys(TEXT_KEYS, pl.Categorical), **dict.fromkeys(INTS, pl.Int32)}
    x = pl.read_csv(path, schema_overrides=types).rechunk().lazy()
    queries = {
        "q1": x.group_by("id1").agg(pl.sum("v1")),
        "q2": x.group_by("id1", "id2").agg(pl.sum("v1")),
        "q3": x.group_by("id3").agg(pl.sum("v1"), pl.mean("v3")),
        "q4": x.group_by("id4").agg(pl.mean("v1", "v2", "v3")),
        "q5": x.group_by("id6").agg(pl.sum("v1", "v2", "v3")),
        "q6": x.group_by("id4", "id5").agg(middle=pl.median("v3"), sd=pl.std("v3")),
        "q7": x.group_by("id3").agg(spread=pl.col("v1").max() - pl.col("v2").min()),
        "q8": x.group_by("id6").agg(pl.col("v3").top_k(2)).explode("v3"),
        "q9": x.group_by("id2", "id4").agg(r2=pl.corr("v1", "v2") ** 2),
        "q10": x.group_by(KEYS).agg(pl.sum("v3"), pl.len()),
        "sort": x.sort("v3"),
    }
    for name, query in queries.items():
        ask_polars(name, query, WEIGHTS[name])


def with_duckdb(path: str) -> None:
    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    database.execute("CREATE TABLE raw AS FROM read_csv(?)", [path])
    for key in TEXT_KEYS:
        database.execute(f"CREATE TYPE {key}_values AS ENUM (SELECT DISTINCT {key} FROM raw)")
    casts = [f"{key}::{key}_values AS {key}" for key in TEXT_KEYS]
    casts += [f"{column}::INT AS {column}" for column in INTS]
    database.execute(f"CREATE TABLE x AS SELECT {', '.join(casts)}, v3 FROM raw; DROP TABLE raw")
    selections = {
        "q1": "id1, sum(v1) AS v1",
        "q2": "id1, id2, sum(v1) AS v1",
        "q3": "id3, sum(v1) AS v1, avg(v3) AS v3",
        "q4": "id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3",
        "q5": "id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3",
        "q6": "id4, id5, quantile_cont(v3, 0.5) AS middle, stddev(v3) AS sd",
        "q7": "id3, max(v1) - min(v2) AS spread",
        "q8": "id6, max(v3, 2) AS largest",
        "q9": "id2, id4, pow(corr(v1, v2), 2) AS r2",
        "q10": f"{', '.join(KEYS)}, sum(v3) AS v3, count(*) AS n",
    }
    queries = {name: f"SELECT {own} FROM x GROUP BY ALL" for name, own in selections.items()}
    queries["q8"] = f"SELECT id6, unnest(largest) AS v3 FROM ({queries['q8']})"
    # This sort is not stable, but swapping ties moves the answer by less than the tolerance.
    queries["sort"] = "FROM x ORDER BY v3"
    for name, query in queries.items():
        ask_duckdb(name, database, query, WEIGHTS[name])


def main() -> None:
    peers = {"polars": with_polars, "duckdb": with_duckdb}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    parser.add_argument("path")
    arguments = parser.parse_args()
    peers[arguments.peer](arguments.path)


if __name__ == "__main__":
    main()
