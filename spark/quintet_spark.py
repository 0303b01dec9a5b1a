"""Runs one Quintet executable on each partition of CSV files, and merges the results with another.

`run` does the work in a given Spark session, and `main` is the command. See docs/spark.md.
"""

import argparse
import functools
import os
import re
import shlex
import stat
import subprocess
import sys
import tempfile
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import unquote

import pyarrow
import pyarrow.compute
from pyspark import SparkFiles, TaskContext, cloudpickle
from pyspark.sql import DataFrame, SparkSession

MOST_MESSAGE_BYTES = 4000
MOST_NOTES = 10
ACL = "system.posix_acl_access"
# Spark hands back a task's exception only as text within a stack trace.
FAILURE_MARK = "quintet-failure:"
RESULT_SCHEMA = "file string, start long, length long, file_size long, output binary, notes string"
ALL_BUT_QUOTE_AND_NEWLINE = bytes(byte for byte in range(256) if byte not in b'"\n')


class JobError(Exception):
    """A failure whose text is all that the user needs."""


class Partition(NamedTuple):
    """Consecutive lines of one file. A Spark task may hold several."""

    file: str
    start: int
    length: int
    file_size: int

    @property
    def is_whole_file(self) -> bool:
        return self.length >= self.file_size

    def __str__(self) -> str:
        name = unquote(re.sub("^file:(//)?", "", self.file))
        return name if self.is_whole_file else f"{name}, partition at byte {self.start}"


# A partition, and what the program wrote for it to standard output and standard error.
Result = tuple[Partition, bytes, str]


def execute(
    command: Sequence[str], data: Iterable[bytes], threads: int | None = None
) -> tuple[bytes, str]:
    """Streams data through a program, and returns its standard output and standard error."""
    name = Path(command[0]).name
    environment = os.environ | ({"QUINTET_THREADS": str(threads)} if threads else {})
    read_end, write_end = os.pipe()
    # The outputs are files, so the program never waits for us while we wait for it.
    with (
        os.fdopen(read_end, "rb") as source,
        os.fdopen(write_end, "wb", buffering=1 << 16) as sink,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
        ThreadPoolExecutor(1) as watcher,
    ):
        try:
            process = subprocess.Popen(
                command, stdin=source, stdout=output, stderr=errors, env=environment
            )
        except OSError as error:
            raise JobError(f"cannot start {name}: {error.strerror}") from None

        # A broken pipe alone would miss unread input that fits in the pipe's buffer.
        def leaves_input() -> bool:
            with source:
                process.wait()
                return bool(source.read(1))

        has_left_input = watcher.submit(leaves_input)
        try:
            with suppress(BrokenPipeError):
                sink.writelines(data)
        except BaseException:
            process.kill()
            raise
        finally:
            with suppress(BrokenPipeError):
                sink.close()
        is_unfinished, status = has_left_input.result(), process.wait()

        errors.seek(max(0, errors.seek(0, os.SEEK_END) - MOST_MESSAGE_BYTES))
        message = errors.read().decode(errors="replace").rstrip()
        if status < 0:
            raise JobError(f"{name} was killed by signal {-status}\n{message}".rstrip())
        if status > 0:
            raise JobError(f"{name} exited with status {status}\n{message}".rstrip())
        if is_unfinished:
            raise JobError(f"{name} ended without reading all its input\n{message}".rstrip())
        output.seek(0)
        return output.read(), message


def excerpt(line: bytes) -> str:
    return line[:200].decode(errors="replace").rstrip()


def check_header(header: bytes) -> None:
    if b"\0" in header or header.startswith((b"\xff\xfe", b"\xfe\xff", b"\x1f\x8b")):
        raise JobError("this is UTF-16, or not CSV, or gzip with a name that does not end in .gz")
    if b"\r" in header.rstrip(b"\r"):
        raise JobError("lines must end with LF or CRLF, not with CR alone")
    if not header.strip() or header.lstrip(b'"').lower().startswith(b"sep="):
        raise JobError("the first line must be the header")


def require_same_header(header: bytes, expected: bytes, origin: str) -> None:
    if header.rstrip(b"\r\n") != expected.rstrip(b"\r\n"):
        here, there = excerpt(header), excerpt(expected)
        raise JobError(f"the header is `{here}`, but that of {origin} is `{there}`")


def as_csv(
    partition: Partition, blocks: Iterator[bytes], header: bytes, origin: str
) -> Iterator[bytes]:
    """The partition's lines under a header, unless cutting the file may have changed its rows."""
    first = next(blocks)
    if partition.start == 0:
        own_header = first[: first.index(b"\n")]
        check_header(own_header)
        require_same_header(own_header, header, origin)
    else:
        first = header + b"\n" + first
    for block in chain([first], blocks):
        # Refused wherever it is, so that success does not hang on where the cuts happen to fall.
        if not partition.is_whole_file and (line := line_with_unpaired_quote(block)):
            raise JobError(
                "a line has an unpaired quote, so a cell may span lines and the file cannot be "
                f"cut safely; use --whole-files\n{excerpt(line)}"
            )
        yield block
    # In one column a blank line is a row of none, but the reader drops those that end its input.
    is_last = partition.start + partition.length >= partition.file_size
    ends_blank = not block[:-1].rpartition(b"\n")[2].strip()
    if ends_blank and not is_last and not re.search(b"[,;|\t]", header):
        raise JobError("a blank row in a file of one column would be lost here; use --whole-files")


def line_with_unpaired_quote(block: bytes) -> bytes | None:
    if b'"' not in block.translate(None, ALL_BUT_QUOTE_AND_NEWLINE).replace(b'""', b""):
        return None
    return next(line for line in block.split(b"\n") if line.count(b'"') % 2)


def blocks_of(batch: pyarrow.RecordBatch) -> Iterator[tuple[Partition, bytes]]:
    """Joins the lines of each partition in a batch. A Python loop over them would be far slower."""

    def partition_at(row: int) -> Partition:
        return Partition(*(column[row].as_py() for column in batch.columns[1:]))

    def differ(row: int, other: int) -> bool:
        return partition_at(row) != partition_at(other)

    lines, start = batch.column(0).cast(pyarrow.binary()), 0
    while start < len(lines):
        end = bisect(range(len(lines)), False, start, key=functools.partial(differ, start))
        group = pyarrow.ListArray.from_arrays([start, end], lines)
        yield partition_at(start), pyarrow.compute.binary_join(group, b"\n")[0].as_py() + b"\n"
        start = end


def read_lines(spark: SparkSession, inputs: Sequence[str]) -> DataFrame:
    """Rows of a line's bytes and its partition. Spark's CSV reader would rewrite the cells."""
    for path in inputs:
        if re.match(r"_|\.[^.]", Path(path).name):
            raise JobError(f"{path}: Spark does not read a name that starts with `_` or `.`")
    reader = spark.read.options(
        lineSep="\n", recursiveFileLookup=True, ignoreCorruptFiles=False, ignoreMissingFiles=False
    )
    return reader.text(list(inputs)).selectExpr(
        "cast(value as binary) as line",
        "_metadata.file_path",
        "_metadata.file_block_start",
        "_metadata.file_block_length",
        "_metadata.file_size",
    )


@contextmanager
def cutting(spark: SparkSession, whole_files: bool) -> Iterator[None]:
    """Only the session's settings can keep Spark from cutting a file."""
    keys = ["spark.sql.files.maxPartitionBytes", "spark.sql.files.openCostInBytes"]
    saved = {key: spark.conf.get(key) for key in keys if whole_files}
    try:
        for key in saved:
            spark.conf.set(key, str(1 << 40))
        yield
    finally:
        for key, value in saved.items():
            spark.conf.set(key, value)


def run_partials(
    spark: SparkSession, inputs: Sequence[str], command: Sequence[str], whole_files: bool
) -> list[Result]:
    lines = read_lines(spark, inputs)
    first = lines.where("file_block_start = 0").first()
    if first is None:
        raise JobError(f"there is no data in {', '.join(inputs)}")
    header, origin = bytes(first.line), str(Partition(first.file_path, 0, 0, 0))
    try:
        check_header(header)
    except JobError as error:
        raise JobError(f"{origin}: {error}") from None
    # Unlike `addFile`, a broadcast lets a session ship two programs of one name.
    program = spark.sparkContext.broadcast(Path(command[0]).read_bytes())

    def run_task(batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        threads = TaskContext.get().cpus()
        # Not the system's temporary folder, which often forbids execution.
        with tempfile.TemporaryDirectory(dir=SparkFiles.getRootDirectory()) as folder:
            executable = Path(folder, Path(command[0]).name).absolute()
            executable.write_bytes(program.value)
            executable.chmod(0o700)
            blocks = chain.from_iterable(map(blocks_of, batches))
            for partition, group in groupby(blocks, itemgetter(0)):
                data = as_csv(partition, map(itemgetter(1), group), header, origin)
                try:
                    output, notes = execute([str(executable), *command[1:]], data, threads)
                except JobError as error:
                    message = f"{partition}: {error}".encode().hex()
                    raise JobError(FAILURE_MARK + message) from error
                result = partition._asdict() | {"output": output, "notes": notes}
                yield pyarrow.RecordBatch.from_pylist([result])

    # The executors do not have this file.
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    try:
        with cutting(spark, whole_files):
            rows = lines.mapInArrow(run_task, RESULT_SCHEMA).collect()
    finally:
        program.destroy()
    return sorted((Partition(*row[:4]), bytes(row.output), row.notes) for row in rows)


def stack(results: Sequence[Result]) -> list[bytes]:
    """The partial outputs as one CSV file."""
    pieces: list[bytes] = []
    origin = ""
    for partition, output, _ in results:
        if not output:
            continue
        if not output.endswith(b"\n"):
            output += b"\n"
        # A quoted name may hold a line break.
        found = re.match(rb'(?:"[^"]*"|[^\n])*\n', output)
        end = found.end() if found else len(output)
        if not pieces:
            pieces.append(output[:end])
            origin = str(partition)
        try:
            require_same_header(output[:end], pieces[0], origin)
        except JobError as error:
            raise JobError(f"the partial results differ: for {partition} {error}") from None
        pieces.append(output[end:])
    return pieces


def print_notes(results: Sequence[Result]) -> None:
    """A note may say that the reader had to guess, so it must not stay on an executor."""
    notes: dict[str, Partition] = {}
    for partition, _, message in results:
        for note in message.splitlines():
            notes.setdefault(note, partition)
    for note, partition in list(notes.items())[:MOST_NOTES]:
        print(f"{partition}: {note}", file=sys.stderr)
    if len(notes) > MOST_NOTES:
        print(f"and {len(notes) - MOST_NOTES} more lines from the partitions", file=sys.stderr)


def explain(error: Exception) -> str:
    """The program's message if a stack trace holds one, or else the trace's causes."""
    text = str(error).strip() or type(error).__name__
    if found := re.search(FAILURE_MARK + "([0-9a-f]+)", text):
        return bytes.fromhex(found[1]).decode()
    first, *rest = text.splitlines()
    causes = [
        line.removeprefix(": ") for line in rest if re.match(r": |Caused by: |\w+Error", line)
    ]
    is_wrapper = causes and first.startswith("An error occurred while calling")
    return "\n".join(list(dict.fromkeys(causes if is_wrapper else [first, *causes]))[:4])


def run(
    spark: SparkSession,
    inputs: Sequence[str],
    partial: Sequence[str],
    merge: Sequence[str],
    *,
    whole_files: bool = False,
) -> bytes:
    """Returns the merge program's output, or raises `JobError`.

    `partial` and `merge` are each the path of an executable on this machine, and its arguments.
    """
    if any(isinstance(value, str) for value in (inputs, partial, merge)):
        raise TypeError("inputs, partial and merge are lists of strings")
    try:
        results = run_partials(spark, inputs, partial, whole_files)
    except JobError:
        raise
    except Exception as error:
        raise JobError(explain(error)) from error
    print_notes(results)
    output, message = execute([str(Path(merge[0]).absolute()), *merge[1:]], stack(results))
    if message:
        print(message, file=sys.stderr)
    return output


def is_descriptor(path: Path) -> bool:
    """Whether the path is `/proc/PID/fd/N`, to which `/dev/stdout` and `/dev/fd/N` also lead."""
    folder = os.path.realpath(path.parent)
    return bool(re.fullmatch(r"/proc/\d+(/task/\d+)?/fd/\d+", f"{folder}/{path.name}"))


def follow_links(path: Path) -> Path:
    """Stops at a descriptor, whose link only tells what its file was once called."""
    # The system goes first: it finds loops, and may forbid following another user's link.
    with suppress(FileNotFoundError):
        path.stat()
    while path.is_symlink() and not is_descriptor(path):
        path = path.parent / path.readlink()
    return path


def open_descriptor(path: Path) -> BinaryIO:
    """Shares our place in the file if we have it open, and otherwise appends."""

    def is_writable(link: Path) -> bool:
        return link.is_symlink() and bool(link.lstat().st_mode & stat.S_IWUSR)

    if not is_writable(path):
        raise JobError(f"descriptor {path.name} is not open for writing")
    for number in (int(path.name), 1, 2):
        own = Path(f"/proc/self/fd/{number}")
        if is_writable(own) and own.samefile(path):
            return os.fdopen(number, "wb", closefd=False)
    return path.open("ab")


def inherit(draft: Path, path: Path) -> None:
    """Gives a draft the old file's group, permissions and owner, as far as we may."""
    old = path.stat()
    with suppress(OSError):
        os.chown(draft, -1, old.st_gid)
    with suppress(OSError):
        # The folder may have handed a list down.
        os.removexattr(draft, ACL)
    with suppress(OSError):
        os.setxattr(draft, ACL, os.getxattr(path, ACL))
    mode = old.st_mode & 0o777
    if draft.stat().st_gid != old.st_gid:
        # Another group gets no more than anyone had.
        mode &= 0o707 | (mode & 0o007) << 3
    draft.chmod(mode)
    with suppress(OSError):
        os.chown(draft, old.st_uid, -1)
    new = draft.stat()
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        owner = f"user {old.st_uid} and group {old.st_gid}"
        print(f"note: {path}: it no longer belongs to {owner}", file=sys.stderr)


def check_replaceable(path: Path) -> None:
    folder = path.parent.resolve()
    if not folder.is_dir():
        raise JobError(f"the folder `{folder}` does not exist; make it first")
    # Renaming would get round a file's being read-only.
    if path.exists() and not os.access(path, os.W_OK):
        raise JobError("the file is read-only; make it writable, or remove it first")
    if not os.access(folder, os.W_OK):
        raise JobError(
            f"the folder `{folder}` is not writable, and a file is replaced by making a new one "
            "beside it; make the folder writable, or name a file in another"
        )


def replace(output: bytes, path: Path) -> None:
    check_replaceable(path)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".quintet-") as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            file.write(output)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            inherit(draft, path)
        draft.replace(path)


def write(output: bytes, path: Path) -> None:
    """Replaces a file only with a complete one, as Quintet does: see docs/files.md."""
    try:
        target = follow_links(path)
        if is_descriptor(target):
            sys.stdout.flush()
            with open_descriptor(target) as stream:
                stream.write(output)
        elif target.exists() and not target.is_file():
            target.write_bytes(output)
        else:
            replace(output, target)
    except JobError as error:
        raise JobError(f"cannot write `{path}`: {error}") from None
    except OSError as error:
        raise JobError(f"cannot write `{path}`: {str(error.strerror).lower()}") from None


def parse_command(text: str) -> list[str]:
    words = shlex.split(text) or [""]
    if not (Path(words[0]).is_file() and os.access(words[0], os.X_OK)):
        raise argparse.ArgumentTypeError(f"`{words[0]}` is not an executable; see `quintet build`")
    return words


def parse_output(text: str) -> Path:
    path = Path(text)
    if text.endswith("/") or path.is_dir() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"`{text}` is not a file in a folder of this machine")
    return path


def parse_setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key and equals):
        raise argparse.ArgumentTypeError(f"`{text}` is not KEY=VALUE")
    return key, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="a CSV file, a folder or a glob")
    add("--partial", required=True, type=parse_command, help="the command for each partition")
    add("--merge", required=True, type=parse_command, help="the command for the partial results")
    add("-o", "--output", type=parse_output, help="a file to write instead of standard output")
    add("--whole-files", action="store_true", help="never cut a file, so that cells may span lines")
    add("--master", help="the cluster, as for spark-submit")
    add("--conf", action="append", default=[], type=parse_setting, help="a Spark KEY=VALUE")
    return parser.parse_intermixed_args()


def main() -> int:
    arguments = parse_arguments()
    builder = SparkSession.builder.config(map=dict(arguments.conf))
    if arguments.master:
        builder = builder.master(arguments.master)
    try:
        with builder.getOrCreate() as spark:
            # Spark would log a stack trace for each attempt at a failing task.
            spark.sparkContext.setLogLevel(
                spark.sparkContext.getConf().get("spark.log.level", "OFF")
            )
            output = run(
                spark,
                arguments.inputs,
                arguments.partial,
                arguments.merge,
                whole_files=arguments.whole_files,
            )
        if arguments.output:
            write(output, arguments.output)
        else:
            sys.stdout.buffer.write(output)
            sys.stdout.buffer.flush()
    except Exception as error:
        print(f"error: {error if isinstance(error, JobError) else explain(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
