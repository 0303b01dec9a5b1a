"""The work and output of chain.darn, as a Numba loop or as a NumPy expression."""

import sys
import time
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]


def by_hand(a: Doubles, b: Doubles, c: Doubles) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i] + c[i] * 2 - a[i] / 3
    return total


def by_arrays(a: Doubles, b: Doubles, c: Doubles) -> float:
    return float(np.sum(a * b + c * 2 - a / 3))


def main() -> None:
    compute: Any = numba.njit(by_hand) if sys.argv[1] == "Numba" else by_arrays
    arrays = [(np.arange(10_000_000) % 1009 * step % 1009) / 1009.0 for step in (3, 5, 7)]
    total, best = compute(*arrays), float("inf")
    for _ in range(10):
        start = time.perf_counter()
        total = compute(*arrays)
        best = min(best, time.perf_counter() - start)
    print(f"seconds {best:.9f}")
    print(f"answer {total!r}")


if __name__ == "__main__":
    main()
