"""DuckDB's side: the work and output of the program that the first argument names."""

import sys
import time

import duckdb


def show(query: str, *parameters: str) -> None:
    for row in duckdb.execute(query, parameters).fetchall():
        print(*row)


def grouped(path: str) -> None:
    show("SELECT id1, sum(v1) FROM read_csv(?) GROUP BY id1 ORDER BY id1", path)


def columns(path: str, copy: str | None = None) -> None:
    start = time.perf_counter()
    duckdb.execute("CREATE TABLE facts AS FROM read_csv(?)", [path])
    print("read", time.perf_counter() - start)
    if copy:
        start = time.perf_counter()
        duckdb.table("facts").write_csv(copy)
        print("write", time.perf_counter() - start)
    show(
        "SELECT 'texts', count_if(id1 < 'id030'), count_if(id2 < 'id060'),"
        " count_if(id3 < 'id0000012345') FROM facts"
    )
    show("SELECT 'numbers', sum(COLUMNS(* EXCLUDE (id1, id2, id3))) FROM facts")


def small(path: str) -> None:
    show(
        "SELECT species, count(*), avg(mass) FROM read_csv(?, nullstr = 'NA')"
        " WHERE mass IS NOT NULL GROUP BY species ORDER BY species",
        path,
    )


if __name__ == "__main__":
    duckdb.execute("SET enable_progress_bar = false")
    {task.__name__: task for task in (grouped, columns, small)}[sys.argv[1]](*sys.argv[2:])
