"""The correct digits of NIST's certified linear regressions, beside NumPy's `lstsq`."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np

from harness.programs import BenchmarkError, Command, Context
from harness.report import Row

HERE = Path(__file__).resolve().parent
DATA = Path("../shared/data/nist")
REPOSITORY = HERE.parents[2]
CERTIFIED_DIGITS = 15
LEAST_DIGITS = 13


def run(context: Context) -> Iterator[Row]:
    folder = REPOSITORY / DATA
    if not folder.is_dir():
        print(f"skipped: NIST's data sets are not in {DATA}")
        return
    executable = context.build(HERE / "fit.darn")
    for description in sorted(folder.glob("*.dat")):
        estimates = re.findall(r"^\s+B\d+\s+(\S+)\s+\S+\s*$", description.read_text(), re.MULTILINE)
        # The folder also holds sets that are not regressions.
        if estimates:
            yield compare(executable, description.with_suffix(".csv"), estimates)


def compare(executable: Path, data: Path, certified: Sequence[str]) -> Row:
    cells = np.loadtxt(data, delimiter=",", skiprows=1)
    response, predictors = cells[:, 0], cells[:, 1:]
    degree = len(certified) - 1 if predictors.shape[1] == 1 else 1
    powers = [predictors**power for power in range(1, degree + 1)]
    design = np.column_stack([np.ones(len(response)), *powers])
    theirs = correct_digits(np.linalg.lstsq(design, response)[0].tolist(), certified)
    outcome = Command([executable, "--data", data, "--degree", str(degree)]).run()
    ours = correct_digits(outcome.numbers("coefficients"), certified)
    shown = f"{ours:.1f} digits", f"{theirs:.1f} digits"
    return Row(data.stem, ours >= LEAST_DIGITS, *shown, target=f">= {LEAST_DIGITS}")


def correct_digits(found: Sequence[float], certified: Sequence[str]) -> float:
    """Those of the worst coefficient, from its relative error."""
    if len(found) != len(certified) or not all(map(math.isfinite, found)):
        raise BenchmarkError(f"expected {len(certified)} coefficients, but got {found}")
    pairs = zip(found, certified, strict=True)
    worst = max(abs(Decimal(value) / Decimal(truth) - 1) for value, truth in pairs)
    return max(0.0, -math.log10(max(float(worst), 10.0**-CERTIFIED_DIGITS)))
