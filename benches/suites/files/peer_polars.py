"""Polars' side: the work and output of the program that the first argument names."""

import sys
import time

import polars as pl


def grouped(path: str) -> None:
    query = pl.scan_csv(path).group_by("id1").agg(pl.col("v1").sum()).sort("id1")
    for row in query.collect(engine="streaming").iter_rows():
        print(*row)


def columns(path: str, copy: str | None = None) -> None:
    start = time.perf_counter()
    facts = pl.read_csv(path)
    print("read", time.perf_counter() - start)
    if copy:
        start = time.perf_counter()
        facts.write_csv(copy)
        print("write", time.perf_counter() - start)
    bounds = {"id1": "id030", "id2": "id060", "id3": "id0000012345"}
    print("texts", *((facts[name] < bound).sum() for name, bound in bounds.items()))
    print("numbers", *facts.drop(bounds).sum().row(0))


def small(path: str) -> None:
    birds = pl.read_csv(path, null_values="NA").drop_nulls("mass")
    for row in birds.group_by("species").agg(pl.len(), pl.mean("mass")).sort("species").rows():
        print(*row)


if __name__ == "__main__":
    {task.__name__: task for task in (grouped, columns, small)}[sys.argv[1]](*sys.argv[2:])
