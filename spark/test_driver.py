"""Tests the driver on a cluster of two executors on loopback. `scripts/test-spark` runs it.

Spark is slow to start, so one session serves the function and one more the command's failure.
"""

import gzip
import io
import os
import random
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from multiprocessing import get_context
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession

# isort: split
from quintet_spark import JobError, execute, run, write

DRIVER = Path(__file__).resolve().with_name("quintet_spark.py")
EXAMPLES = DRIVER.parent.parent / "examples" / "spark"
MASTER = "local-cluster[2,1,1024]"
SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.files.maxPartitionBytes": "16384",
    # Several batches to a partition, and with no cost for opening one, several files to a batch.
    "spark.sql.execution.arrow.maxRecordsPerBatch": "300",
    "spark.sql.files.openCostInBytes": "0",
    "spark.sql.files.minPartitionNum": "1",
}
HEADER = b"parcel,depot,kilograms\n"
BAD_ROW = b"0,Northgate,heavy\n"
BAD_ROW_MESSAGE = 'column `kilograms` is declared float, but has "heavy"'
UNUSED_ID = 54321

SCRATCH = tempfile.TemporaryDirectory()
PARTIAL, MERGE = f"{SCRATCH.name}/partial", f"{SCRATCH.name}/merge"


def setUpModule() -> None:
    unittest.addModuleCleanup(SCRATCH.cleanup)
    os.environ.update(
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_DIRS=SCRATCH.name,
        SPARK_HOME=str(Path(pyspark.__file__).parent),
        # A local cluster starts its executors as if from a source tree unless it is told this.
        SPARK_SCALA_VERSION="2.13",
        PYSPARK_PYTHON=sys.executable,
    )
    for executable in (PARTIAL, MERGE):
        source = EXAMPLES / f"{Path(executable).name}.dave"
        subprocess.run([os.environ["QUINTET"], "build", source, "-o", executable], check=True)


def folder_of(files: dict[str, bytes]) -> Path:
    folder = Path(tempfile.mkdtemp(dir=SCRATCH.name))
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def file_of(content: bytes) -> str:
    return str(folder_of({"data.csv": content}) / "data.csv")


def script(body: str) -> str:
    """A stand-in program, to see the bytes that arrive or to misbehave."""
    path = folder_of({"program": f"#!/bin/sh\n{body}\n".encode()}) / "program"
    path.chmod(0o700)
    return str(path)


def parcels(count: int) -> bytes:
    """Weights are quarters, whose sums are exact in any order."""
    generator = random.Random(count)
    depots = ["Northgate", '"Quay, east"', '"The ""Yard"""', "Tromsø", "007", "=sum", '""', ""]
    return "".join(
        f"{number},{generator.choice(depots)},{generator.randrange(400) / 4 or ''}\n"
        for number in range(count)
    ).encode()


def on_one_machine(data: bytes, *arguments: str) -> bytes:
    for command in ([PARTIAL, *arguments], [MERGE]):
        data = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    return data


def give_up_root() -> None:
    if os.getuid() == 0:
        os.setgid(UNUSED_ID)
        os.setuid(UNUSED_ID)


class WithoutSpark(unittest.TestCase):
    def test_the_example_gives_means(self) -> None:
        output = on_one_machine((EXAMPLES / "parcels.csv").read_bytes())
        self.assertIn(b'\n"Quay, east",3,20.25,6.75\n', output)

    def test_full_pipes_do_not_deadlock(self) -> None:
        data = [b"x" * 999 + b"\n"] * 2000
        output, message = execute([script("yes | head -c 1000000 >&2; cat")], data)
        self.assertEqual(output, b"".join(data))
        self.assertEqual(len(message), 3999)

    def test_unread_input_is_a_failure(self) -> None:
        for lines in (2, 1_000_000):
            with self.assertRaisesRegex(JobError, "without reading all its input"):
                execute([script("read line")], [b"a\n"] * lines)

    def test_a_signal_is_a_failure(self) -> None:
        with self.assertRaisesRegex(JobError, "killed by signal 9"):
            execute([script("kill -9 $$")], [b"a\n"])

    def test_a_file_that_cannot_run_is_a_failure(self) -> None:
        with self.assertRaisesRegex(JobError, "cannot start data.csv"):
            execute([file_of(b"")], [b"a\n"])

    def test_wrong_calls_exit_with_2(self) -> None:
        sound = ["in.csv", "--partial", PARTIAL, "--merge", MERGE]
        for arguments, message in [
            (sound[:3], "required: --merge"),
            ([*sound, "--partial", str(EXAMPLES / "partial.dave")], "is not an executable"),
            ([*sound, "-o", SCRATCH.name], "is not a file"),
            ([*sound, "-o", f"{SCRATCH.name}/absent/"], "is not a file"),
            ([*sound, "--conf", "threads"], "is not KEY=VALUE"),
        ]:
            call = subprocess.run(
                [sys.executable, DRIVER, *arguments], capture_output=True, text=True
            )
            self.assertEqual(call.returncode, 2)
            self.assertIn(message, call.stderr)


class Output(unittest.TestCase):
    """Descriptors are named through links of our own, since a fault could replace `/dev/stdout`."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.file = self.folder / "file"
        self.file.write_bytes(b"old")

    def link(self, name: str, target: str) -> Path:
        (self.folder / name).symlink_to(target)
        return self.folder / name

    def test_it_replaces_the_old_file(self) -> None:
        with self.file.open("rb") as old:
            write(b"new", self.file)
            self.assertEqual(old.read(), b"old")
        self.assertEqual([file.read_bytes() for file in self.folder.iterdir()], [b"new"])

    def test_a_descriptor_is_written_at_its_own_place(self) -> None:
        for mode, expected in [("ab", b"old<new>"), ("wb", b"<new>")]:
            with self.file.open(mode, buffering=0) as log:
                link = self.link(mode, f"/proc/self/fd/{log.fileno()}")
                log.write(b"<")
                write(b"new", self.link(f"to {mode}", link.name))
                log.write(b">")
            self.assertEqual(self.file.read_bytes(), expected)

    def test_a_descriptor_of_another_process_is_appended_to(self) -> None:
        with self.file.open("r+b") as log:
            other = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=log)
        with other:
            write(b"new", self.link("link", f"/proc/{other.pid}/fd/1"))
        self.assertEqual(self.file.read_bytes(), b"oldnew")

    def test_it_follows_dangling_links(self) -> None:
        links = [self.link("first", "second"), self.link("second", "absent")]
        write(b"new", links[0])
        self.assertEqual((self.folder / "absent").read_bytes(), b"new")
        self.assertTrue(all(link.is_symlink() for link in links))

    def test_what_leads_to_no_writable_file_is_refused(self) -> None:
        with self.file.open("rb") as source:
            for name, target, cause in [
                ("loop", "loop", "symbolic links"),
                ("astray", "absent/file", "absent` does not exist"),
                ("input", f"/proc/self/fd/{source.fileno()}", "not open for writing"),
            ]:
                with self.assertRaisesRegex(JobError, f"cannot write `.*{name}`: .*{cause}"):
                    write(b"new", self.link(name, target))
        self.assertEqual(self.file.read_bytes(), b"old")

    def test_it_keeps_the_owner_and_mode(self) -> None:
        owner = (UNUSED_ID, UNUSED_ID) if os.getuid() == 0 else (os.getuid(), os.getgid())
        os.chown(self.file, *owner)
        self.file.chmod(0o640)
        write(b"new", self.file)
        new = self.file.stat()
        self.assertEqual((new.st_uid, new.st_gid, new.st_mode & 0o7777), (*owner, 0o640))

    def test_a_closed_folder_or_file_is_named_and_left_whole(self) -> None:
        for folder_mode, file_mode, cause in [
            (0o555, 0o666, f"{self.folder.name}` is not writable"),
            (0o777, 0o444, "is read-only"),
        ]:
            self.file.chmod(file_mode)
            self.folder.chmod(folder_mode)
            with (
                ProcessPoolExecutor(1, get_context("fork"), give_up_root) as child,
                self.assertRaisesRegex(JobError, cause),
            ):
                child.submit(write, b"new", self.file).result()
            self.assertEqual(self.file.read_bytes(), b"old")


class Function(unittest.TestCase):
    spark: SparkSession

    @classmethod
    def setUpClass(cls) -> None:
        settings = SETTINGS | {"spark.task.maxFailures": "1"}
        cls.spark = SparkSession.builder.master(MASTER).config(map=settings).getOrCreate()
        cls.addClassCleanup(cls.spark.stop)
        cls.spark.sparkContext.setLogLevel("OFF")

    def copy(self, *inputs: str, whole_files: bool = False) -> bytes:
        cat = [script("cat")]
        return run(self.spark, inputs, cat, cat, whole_files=whole_files)

    def test_the_answer_is_that_of_one_machine(self) -> None:
        data, notes = HEADER + parcels(5000), io.StringIO()
        with redirect_stderr(notes):
            output = run(self.spark, [file_of(data)], [PARTIAL, "--least", "20"], [MERGE])
        self.assertEqual(output, on_one_machine(data, "--least", "20"))
        self.assertNotEqual(output, on_one_machine(data))
        self.assertIn("data.csv, partition at byte 0: note:", notes.getvalue())

    def test_each_partition_has_the_header_and_the_threads_of_its_task(self) -> None:
        data = HEADER + parcels(3000)
        program = script('echo seen; echo "$(head -n 1) $QUINTET_THREADS"; cat >/dev/null')
        output = run(self.spark, [file_of(data)], [program], [script("cat")])
        self.assertEqual(output, b"seen\n" + b"parcel,depot,kilograms 1\n" * 4)

    def test_bytes_arrive_unchanged_and_in_order(self) -> None:
        awkward = HEADER + b'1,"",\r\n\n2, caf\xe9 ,1e3\n' + parcels(2000)
        spanning = b'3,"two\r\n' + HEADER + b'lines",1\n'
        folder = folder_of(
            {
                "a.csv": b"\xef\xbb\xbf" + HEADER + spanning,
                "b, c.csv": HEADER + awkward,
                "d.csv.gz": gzip.compress(HEADER + parcels(9000) + spanning),
                "empty.csv": b"",
                "header.csv": HEADER,
                "inner/e.csv": HEADER.replace(b"\n", b"\r\n") + b"4,last,1",
                "_SUCCESS": b"not data",
            }
        )
        expected = HEADER + spanning + awkward + parcels(9000) + spanning + b"4,last,1\n"
        self.assertEqual(self.copy(str(folder), f"{folder}/a*.csv"), expected)

    def test_cells_that_span_lines_need_whole_files(self) -> None:
        data = HEADER + b'1,"two\nlines",2.5\n' * 2000
        self.assertEqual(self.copy(file_of(data), whole_files=True), data)
        with self.assertRaisesRegex(JobError, "unpaired quote.*--whole-files"):
            self.copy(file_of(data))

    def test_input_that_would_be_misread_is_refused(self) -> None:
        for files, message in [
            ({"a.csv": b"x,y\n1,2\n", "b.csv": b"y,x\n1,2\n"}, "the header is `[xy,]+`, but"),
            ({"a.csv": "x,y\n1,2\n".encode("utf-16")}, "UTF-16"),
            ({"a.csv": b"x,y\r1,2\r"}, "CR alone"),
            ({"a.csv": b"sep=;\nx;y\n"}, "must be the header"),
            ({"a.csv": b"x\n" + b"\n" * 20000 + b"1\n"}, "blank row"),
            ({"a.csv": b""}, "no data"),
            ({"a.csv": HEADER, "_b.csv": HEADER}, "does not read a name"),
            ({"a.csv.gz": gzip.compress(HEADER + parcels(9000))[:-999]}, "Unexpected end"),
        ]:
            folder = folder_of(files)
            with self.subTest(message), self.assertRaisesRegex(JobError, message):
                self.copy(*(str(folder / name) for name in files))
        with self.assertRaisesRegex(JobError, "does not exist"):
            self.copy(f"{SCRATCH.name}/absent.csv")

    def test_partial_results_must_have_one_header(self) -> None:
        folder = folder_of({"a.csv": b"x\n1\n", "b.csv": b"x\n2\n"})
        with self.assertRaisesRegex(JobError, "partial results differ.*b.csv.*`2`.*a.csv.*`1`"):
            run(self.spark, [str(folder)], [script("tail -n 1")], [MERGE])

    def test_a_failing_merge_gives_its_message(self) -> None:
        with self.assertRaisesRegex(JobError, "merge exited with status 1\nerror: .*`parcels`"):
            run(self.spark, [file_of(HEADER + parcels(5))], [script("cat")], [MERGE])


class Command(unittest.TestCase):
    def test_a_failing_partition_fails_the_job_with_its_message(self) -> None:
        data, output = file_of(HEADER + parcels(3000) + BAD_ROW), Path(file_of(b"old"))
        settings = [f"--conf={key}={value}" for key, value in SETTINGS.items()]
        arguments = ["--partial", PARTIAL, "--merge", MERGE, "-o", str(output), data]
        call = subprocess.run(
            [sys.executable, DRIVER, "--master", MASTER, *settings, *arguments],
            capture_output=True,
            text=True,
            timeout=600,
        )
        self.assertEqual(call.returncode, 1, call.stderr)
        place, message, source = call.stderr.splitlines()[-3:]
        self.assertEqual(
            place, f"error: {data}, partition at byte 49152: partial exited with status 1"
        )
        self.assertIn(BAD_ROW_MESSAGE, message)
        self.assertIn("partial.dave:", source)
        self.assertNotRegex(call.stderr, "Traceback|\tat ")
        self.assertEqual(output.read_bytes(), b"old")


if __name__ == "__main__":
    unittest.main(verbosity=2, warnings="ignore")
