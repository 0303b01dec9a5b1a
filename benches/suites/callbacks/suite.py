"""A hot loop with one busy callback and 100 idle ones, beside the same loop with a written `if`."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from string import Template

from harness.programs import Command, Context, best_seconds, require_same_answers
from harness.report import Row, at_most

HERE = Path(__file__).parent
IDLE_CALLBACKS = 100
MOST_RATIO = 1.2


@dataclass(frozen=True)
class Case:
    name: str
    template: str
    condition: str
    action: str
    # What stands for the callback, where an `if` with the same condition cannot.
    written: str | None = None


# Each iteration draws a number from 0 to 255, so eight of them make about 1020.
CASES = (
    Case("top level, firing rarely", "top_level", "level > 1000000", "level -= 1000000; fired++;"),
    Case(
        "top level, firing 1 iteration in 8", "top_level", "level > 1020", "level -= 1020; fired++;"
    ),
    Case("a function's locals", "locals", "level > 1000000", "level -= 1000000; fired++;"),
    Case(
        "a condition with ~",
        "previous",
        "level - ~level > 250",
        "fired++;",
        written="if (level - before > 250) { fired++; } before = level;",
    ),
)


def run(context: Context) -> Iterator[Row]:
    for case in CASES:
        ours, theirs = context.take_turns(
            build(context, "callbacks", with_callbacks(case)),
            build(context, "written", with_written_if(case)),
        )
        require_same_answers(case.name, ours, theirs, tolerance=0)
        our_time, their_time = (1000 * best_seconds(side) for side in (ours, theirs))
        yield at_most(case.name, our_time, their_time, "ms", MOST_RATIO)


def with_callbacks(case: Case) -> str:
    indices = range(IDLE_CALLBACKS)
    idle = "\n".join(
        f"int idle_{index} = 0 buteverytime (idle_{index} > 0) {{ idle_{index} = 0; woken++; }};"
        for index in indices
    )
    # Each idle callback fires after the loop, so that none can be dropped as dead.
    wake = "\n".join(f"idle_{index} = 1;" for index in indices)
    callback = f"buteverytime ({case.condition}) {{ {case.action} }}"
    return fill(case, idle=idle, callback=callback, written="", wake=wake)


def with_written_if(case: Case) -> str:
    written = case.written or f"if ({case.condition}) {{ {case.action} }}"
    return fill(case, idle="", callback="", written=written, wake=f"woken = {IDLE_CALLBACKS};")


def fill(case: Case, **parts: str) -> str:
    return Template((HERE / f"{case.template}.dcl.in").read_text()).substitute(parts)


def build(context: Context, name: str, program: str) -> Command:
    source = context.scratch / f"{name}.dcl"
    source.write_text(program)
    return Command([context.build(source)])
