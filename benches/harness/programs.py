"""Builds programs, runs them in turns, and compares their answers."""

import math
import os
import shlex
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

TIMEOUT_SECONDS = 600


class BenchmarkError(Exception):
    """A program failed or gave a wrong answer, so its timings mean nothing."""


@dataclass(frozen=True)
class Outcome:
    output: str
    seconds: float

    def numbers(self, label: str) -> list[float]:
        """The numbers on the line of output that starts with `label`."""
        for line in self.output.splitlines():
            if line.startswith(f"{label} "):
                try:
                    return [float(word) for word in line.removeprefix(label).split()]
                except ValueError:
                    break
        raise BenchmarkError(f"expected `{label}` and numbers, but got {self.output!r}")


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    environment: Mapping[str, str] | None = None

    def run(self) -> Outcome:
        shown = shlex.join(map(str, self.words))
        start = time.perf_counter()
        try:
            result = subprocess.run(
                self.words,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=TIMEOUT_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise BenchmarkError(f"cannot run `{shown}`: {error}") from error
        seconds = time.perf_counter() - start
        if result.returncode != 0:
            raise BenchmarkError(f"`{shown}` exited with {result.returncode}\n{result.stderr}")
        return Outcome(result.stdout, seconds)


@dataclass(frozen=True)
class Context:
    quintet: Path
    scratch: Path
    rounds: int

    def build_command(self, source: Path, executable: Path, *flags: str) -> Command:
        return Command([self.quintet, "build", source, "-o", executable, *flags])

    def build(self, source: Path) -> Path:
        executable = self.scratch / source.stem
        self.build_command(source, executable).run()
        return executable

    def take_turns(self, *commands: Command) -> list[list[Outcome]]:
        """Each command's outcomes. Taking turns spreads the machine's noise over all of them."""
        outcomes: list[list[Outcome]] = [[] for _ in commands]
        for _ in range(self.rounds):
            for command, own in zip(commands, outcomes, strict=True):
                own.append(command.run())
        return outcomes


def least(outcomes: Sequence[Outcome], label: str) -> float:
    """The least first number that the runs report on their line `label`."""
    return min(outcome.numbers(label)[0] for outcome in outcomes)


def best_seconds(outcomes: Sequence[Outcome]) -> float:
    """The least time that the runs report on their line `seconds`."""
    return least(outcomes, "seconds")


def best_whole_seconds(outcomes: Sequence[Outcome]) -> float:
    """The least time from start to exit."""
    return min(outcome.seconds for outcome in outcomes)


def environment_with(**changes: str | None) -> dict[str, str]:
    """This process's environment, where a change to None removes the variable."""
    return {name: value for name, value in {**os.environ, **changes}.items() if value is not None}


def environment_on(threads: int) -> dict[str, str]:
    """An environment that holds both Quintet and NumPy's OpenBLAS to that many threads."""
    # Overrides that some machines set for old versions would hold OpenBLAS to a slower kernel.
    return environment_with(
        QUINTET_THREADS=str(threads),
        OPENBLAS_NUM_THREADS=str(threads),
        OPENBLAS_CORETYPE=None,
        OPENBLAS_L2_SIZE=None,
    )


def require_agreement(
    case: str, ours: Sequence[float], theirs: Sequence[float], tolerance: float
) -> None:
    if len(ours) != len(theirs) or not all(
        math.isclose(left, right, rel_tol=tolerance)
        for left, right in zip(ours, theirs, strict=True)
    ):
        raise BenchmarkError(f"{case}: the answers differ: Quintet {ours}, its peer {theirs}")


def require_same_answers(
    case: str, ours: Sequence[Outcome], theirs: Sequence[Outcome], tolerance: float
) -> None:
    """Compares the lines `answer` of each round."""
    for our_run, their_run in zip(ours, theirs, strict=True):
        require_agreement(case, our_run.numbers("answer"), their_run.numbers("answer"), tolerance)
