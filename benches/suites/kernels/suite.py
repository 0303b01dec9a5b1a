"""Twelve plainly written matrix kernels in DARN, beside the same loops in C."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from harness.programs import (
    Command,
    Context,
    best_seconds,
    best_whole_seconds,
    environment_with,
    require_agreement,
)
from harness.report import Row, at_most, faster_by, mean_at_least

HERE = Path(__file__).parent
SIZES = {
    "gemm": (1000, 1100, 1200),
    "2mm": (800, 900, 1100, 1200),
    "atax": (1900, 2100),
    "mvt": (2000,),
    "syrk": (1200, 1000),
    "trmm": (1000, 1200),
    "covariance": (1200, 1400),
    "lu": (2000,),
    "cholesky": (2000,),
    "jacobi-2d": (500, 1300),
    "heat-3d": (500, 120),
    "floyd-warshall": (2800,),
}
GCC = ("gcc", "-O3", "-march=native")
CLANG = ("clang-19", "-O3", "-march=native", "-static")
POLLY = (*CLANG, "-mllvm", "-polly")

LEAST_MEANS = {"1 thread": 1.5, "2 threads": 2.2}
LEAST_RATIO = 0.8
LEAST_PORTABLE_RATIO = 0.9
MOST_BUILD_RATIO = 3
# C fuses multiplications with additions, which Quintet never does.
TOLERANCE = 1e-9
# Noise matters most to the kernels that take milliseconds.
BRIEF_SECONDS = 0.05
BRIEF_ROUNDS = 15


def run(context: Context) -> Iterator[Row]:
    native, clang = context.scratch / "native", context.scratch / "clang"
    ours = context.build_command(HERE / "kernels.darn", native, "--cpu", "native")
    builds = context.take_turns(ours, c_command(CLANG, clang))
    our_time, their_time = (1000 * best_whole_seconds(own) for own in builds)
    yield at_most("compiling, beside clang", our_time, their_time, "ms", MOST_BUILD_RATIO)

    gcc, polly = context.scratch / "gcc", context.scratch / "polly"
    c_command(GCC, gcc).run()
    c_command(POLLY, polly).run()
    programs = {
        "1 thread": (native, 1),
        "2 threads": (native, 2),
        "portable": (context.build(HERE / "kernels.darn"), 1),
        "gcc": (gcc, 1),
        "clang": (clang, 1),
        "Polly": (polly, 1),
    }
    times = {kernel: measure(context, kernel, programs) for kernel in SIZES}
    for threads, least_mean in LEAST_MEANS.items():
        ratios = []
        for kernel, own in times.items():
            peer = min("gcc", "clang", key=own.__getitem__)
            ratios.append(own[peer] / own[threads])
            yield faster_by(f"{kernel}, {threads}, {peer}", own[threads], own[peer], LEAST_RATIO)
        yield mean_at_least(f"geometric mean, {threads}", ratios, least_mean)
    for kernel, own in times.items():
        yield faster_by(f"{kernel}, 1 thread, Polly", own["1 thread"], own["Polly"], None)
    ratios = [own["1 thread"] / own["portable"] for own in times.values()]
    for kernel, own in times.items():
        yield faster_by(f"{kernel}, portable beside native", own["portable"], own["1 thread"], None)
    yield mean_at_least("geometric mean, portable beside native", ratios, LEAST_PORTABLE_RATIO)


def c_command(compiler: Sequence[str], executable: Path) -> Command:
    return Command([*compiler, HERE / "kernels.c", "-o", executable, "-lm"])


def measure(
    context: Context, kernel: str, programs: dict[str, tuple[Path, int]]
) -> dict[str, float]:
    """Each program's best time for the kernel alone."""
    commands = [
        Command(
            [executable, kernel, *map(str, SIZES[kernel])],
            environment_with(QUINTET_THREADS=str(threads)),
        )
        for executable, threads in programs.values()
    ]
    outcomes = context.take_turns(*commands)
    if max(map(best_seconds, outcomes)) < BRIEF_SECONDS:
        outcomes = replace(context, rounds=max(context.rounds, BRIEF_ROUNDS)).take_turns(*commands)
    for name, own in zip(programs, outcomes, strict=True):
        # Every build of ours must give the same bits.
        tolerance = TOLERANCE if name in ("gcc", "clang", "Polly") else 0
        for outcome in own:
            answers = outcomes[0][0].numbers("answer"), outcome.numbers("answer")
            require_agreement(f"{kernel}, {name}", *answers, tolerance)
    return dict(zip(programs, map(best_seconds, outcomes), strict=True))
