"""Holds Quintet's files against pyarrow, openpyxl and reference files.

The arguments are the compiler and the folder of reference files, which need not exist.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from decimal import Decimal
from pathlib import Path

import openpyxl
import pyarrow
import pyarrow.parquet

Records = list[dict[str, object]]

RECORDS: Records = [
    {"count": 1, "size": 0.1, "ok": True, "text": "=1+1", "code": "007"},
    {"count": None, "size": -1e-300, "ok": None, "text": 'é <&> "\n😀', "code": "NA"},
    {"count": -(2**53), "size": None, "ok": False, "text": None, "code": "12"},
]


def require(case: str, found: object, expected: object) -> None:
    # Their text tells 1 from 1.0 and True.
    if repr(found) != repr(expected):
        sys.exit(f"{case}:\n  found    {found!r}\n  expected {expected!r}")


@dataclass(frozen=True)
class Converter:
    executable: Path
    scratch: Path

    def attempt(self, source: Path, target: str, schema: str = "") -> tuple[int, str, str]:
        request = f"{source}\n{target}\n{schema}"
        result = subprocess.run(
            [self.executable], input=request, capture_output=True, encoding="utf-8", timeout=60
        )
        return result.returncode, result.stdout, result.stderr

    def read(self, source: Path, schema: str = "") -> Records:
        status, output, errors = self.attempt(source, "-", schema)
        require(f"reading {source}: {errors}", status, 0)
        records: Records = json.loads(output)
        return records

    def write(self, records: Records, name: str) -> Path:
        source, target = self.scratch / "records.json", self.scratch / name
        source.write_text(json.dumps(records))
        require(f"writing {name}", self.attempt(source, str(target)), (0, "", ""))
        return target


def check_reference_files(converter: Converter, data: Path) -> None:
    sources = sorted(data.glob("csv-spectrum/csvs/*.csv"))
    expectations = sorted(data.glob("parquet/*_expect.csv"))
    require("reference files exist", bool(sources and expectations), True)
    for source in sources:
        expected = json.loads((data / f"csv-spectrum/json/{source.stem}.json").read_bytes())
        schema = "; ".join(f"str {name}" for name in expected[0])
        require(source.name, converter.read(source, schema), expected)
    for path in expectations:
        records = converter.read(path.with_name(path.name.replace("_expect.csv", ".parquet")))
        rows = [["" if cell is None else str(cell) for cell in row.values()] for row in records]
        with path.open(newline="", encoding="utf-8") as file:
            require(path.name, rows, list(csv.reader(file))[1:])
    for path in data.glob("parquet/*.parquet"):
        require(path.name, converter.read(path), pyarrow.parquet.read_table(path).to_pylist())


def check_our_files(converter: Converter) -> None:
    table = pyarrow.parquet.read_table(converter.write(RECORDS, "ours.parquet"))
    require("pyarrow reads ours", table.to_pylist(), RECORDS)
    # A formula would have no saved result, and so read as None.
    sheet = openpyxl.load_workbook(converter.write(RECORDS, "ours.xlsx"), data_only=True).active
    names, *rows = sheet.values
    require("openpyxl reads ours", [dict(zip(names, row, strict=True)) for row in rows], RECORDS)


def check_their_parquet(converter: Converter) -> None:
    path = converter.scratch / "theirs.parquet"
    for codec in ["none", "snappy", "gzip", "zstd", "lz4"]:
        table = pyarrow.Table.from_pylist(RECORDS)
        pyarrow.parquet.write_table(table, path, compression=codec, row_group_size=2)
        require(f"Parquet with {codec}", converter.read(path), RECORDS)

    moment = datetime(1969, 7, 20, 20, 17, 40, 500_000)
    cases = [
        (date(2024, 2, 29), pyarrow.date32(), "2024-02-29"),
        (time(7, 5), pyarrow.time64("us"), "07:05:00"),
        (moment, pyarrow.timestamp("ns"), "1969-07-20T20:17:40.5"),
        (moment.replace(tzinfo=UTC), pyarrow.timestamp("ms", "UTC"), "1969-07-20T20:17:40.5Z"),
        (Decimal("-0.05"), pyarrow.decimal128(9, 2), -0.05),
        (Decimal("1234567890123456789.01"), pyarrow.decimal128(30, 2), "1234567890123456789.01"),
        (2**32 - 1, pyarrow.uint32(), 2**32 - 1),
        (2**64 - 1, pyarrow.uint64(), str(2**64 - 1)),
        (1.5, pyarrow.float32(), 1.5),
        (None, pyarrow.null(), None),
    ]
    for value, kind, expected in cases:
        pyarrow.parquet.write_table(pyarrow.table({"v": pyarrow.array([value, None], kind)}), path)
        require(f"Parquet {kind}", converter.read(path), [{"v": expected}, {"v": None}])
    table = pyarrow.table({"v": [moment]})
    pyarrow.parquet.write_table(table, path, use_deprecated_int96_timestamps=True)
    require("Parquet int96", converter.read(path), [{"v": "1969-07-20T20:17:40.5"}])

    pyarrow.parquet.write_table(pyarrow.table({"tags": [[1, 2]], "id": [7]}), path)
    require("a nested column", "column `tags` is nested" in converter.attempt(path, "-")[2], True)
    require("beside a nested column", converter.read(path, "int id"), [{"id": 7}])


def check_unused_column(quintet: Path, scratch: Path) -> None:
    path, source = scratch / "nested.parquet", scratch / "ids.dave"
    pyarrow.parquet.write_table(pyarrow.table({"tags": [[1, 2]], "id": [7]}), path)
    source.write_text("print(read_parquet(args()[0]).id)\n")
    for level in ["-O0", "-O3"]:
        executable = scratch / "ids"
        subprocess.run([quintet, "build", source, level, "-o", executable], check=True)
        result = subprocess.run([executable, path], capture_output=True, encoding="utf-8")
        require(f"an unused nested column at {level}", result.stdout, "[7]\n")


def check_their_workbook(converter: Converter) -> None:
    path, workbook = converter.scratch / "theirs.xlsx", openpyxl.Workbook()
    workbook.active.append(["day", "moment", "clock", 2024])
    workbook.active.append([date(2024, 2, 29), datetime(2001, 2, 3, 4, 5, 6), time(7, 5), 3])
    workbook.save(path)
    expected = {"day": "2024-02-29", "moment": "2001-02-03T04:05:06", "clock": "07:05:00"}
    require("dates in Excel", converter.read(path), [{**expected, "2024": 3}])


def check_damage(converter: Converter) -> None:
    """A changed byte may go unnoticed in a value, but any error must name the file."""
    generator = random.Random(1)
    for name in ["damaged.parquet", "damaged.xlsx"]:
        path = converter.write(RECORDS, name)
        whole = path.read_bytes()
        for _ in range(300):
            changed = bytearray(whole)
            changed[generator.randrange(len(whole))] = generator.randrange(256)
            path.write_bytes(changed)
            status, _, errors = converter.attempt(path, "-")
            is_clear = status == 0 or (status == 1 and f"error: {path}" in errors)
            require(f"{name}: {status} {errors}", is_clear, True)


def check_failed_write(converter: Converter) -> None:
    source, target = converter.scratch / "mixed.json", converter.write(RECORDS, "kept.xlsx")
    source.write_text(json.dumps([{"text": "x" * 40_000}]))
    before = target.read_bytes(), sorted(converter.scratch.iterdir())
    require("a refused write", converter.attempt(source, str(target))[0], 1)
    require("the old file", (target.read_bytes(), sorted(converter.scratch.iterdir())), before)


def main() -> None:
    quintet, data = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory(prefix="quintet-formats-") as scratch:
        converter = Converter(Path(scratch, "convert"), Path(scratch))
        source = Path(__file__).with_name("convert.darn")
        subprocess.run([quintet, "build", source, "-o", converter.executable], check=True)
        if data.is_dir():
            check_reference_files(converter, data)
        else:
            print(f"Skipping the reference files: {data} does not exist.")
        check_our_files(converter)
        check_their_parquet(converter)
        check_unused_column(quintet, converter.scratch)
        check_their_workbook(converter)
        check_damage(converter)
        check_failed_write(converter)
    print("The formats agree.")


if __name__ == "__main__":
    main()
