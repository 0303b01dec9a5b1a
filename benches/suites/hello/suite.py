"""The fixed costs of a program: the size of hello, and the time to build it, beside C's."""

from collections.abc import Iterator
from pathlib import Path

from harness.programs import BenchmarkError, Command, Context, best_whole_seconds
from harness.report import Row, at_most

HERE = Path(__file__).parent
MOST_MEGABYTES = 1.5
MOST_BUILD_RATIO = 2.5


def run(context: Context) -> Iterator[Row]:
    ours, theirs = context.scratch / "hello", context.scratch / "hello_c"
    builds = context.take_turns(
        context.build_command(HERE / "hello.darn", ours),
        Command(["gcc", "-O2", "-static", HERE / "hello.c", "-o", theirs]),
    )
    our_text, their_text = (Command([path], environment={}).run().output for path in (ours, theirs))
    if our_text != their_text:
        raise BenchmarkError(f"the answers differ: Quintet {our_text!r}, C {their_text!r}")

    our_time, their_time = (1000 * best_whole_seconds(own) for own in builds)
    yield at_most("build time", our_time, their_time, "ms", MOST_BUILD_RATIO)

    our_size, their_size = (path.stat().st_size / 1e6 for path in (ours, theirs))
    sizes = f"{our_size:.2f} MB", f"{their_size:.2f} MB"
    yield Row("size", our_size <= MOST_MEGABYTES, *sizes, target=f"<= {MOST_MEGABYTES} MB")

    static = is_static(ours)
    yield Row("static", static, "yes" if static else "no", target="yes")
    yield Row("runs with an empty environment", True, "yes", target="yes")


def is_static(executable: Path) -> bool:
    headers = Command(["readelf", "--program-headers", "--dynamic", executable]).run().output
    return "INTERP" not in headers and "NEEDED" not in headers
