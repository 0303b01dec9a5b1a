"""NumPy's side of the matrix product: the same work and output as product.darn."""

import argparse
import time

import numpy as np
from threadpoolctl import threadpool_info

TYPES = {"float": np.float32, "double": np.float64}


def describe() -> None:
    libraries = [
        f"{library['internal_api']} {library['version']}, kernel {library.get('architecture')}"
        for library in threadpool_info()
        if library["user_api"] == "blas"
    ]
    print(f"NumPy {np.__version__} on {'; '.join(libraries) or 'an unknown BLAS'}")


def measure(element: str, size: int, repeats: int, batches: int) -> None:
    i, j = np.ogrid[:size, :size]
    a, b = (((i * step + j * 5 + i * j) % 17 - 7).astype(TYPES[element]) for step in (3, 11))
    c = a @ b
    best = float("inf")
    for _ in range(batches):
        start = time.perf_counter()
        for _ in range(repeats):
            c = a @ b
        best = min(best, time.perf_counter() - start)
    # Reading an element is slow in Python, so it stays out of the timed loop.
    corners = float(c[0, -1]) * repeats * batches
    weighted = (c.astype(np.float64) * ((i + 2 * j) % 7 + 1)).sum()
    print(f"seconds {best / repeats:.12f}")
    print(f"answer {corners:.1f} {weighted:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["describe", *TYPES])
    parser.add_argument("--size", type=int, default=64)
    parser.add_argument("--repeats", type=int, default=100)
    parser.add_argument("--batches", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.task == "describe":
        describe()
    else:
        measure(arguments.task, arguments.size, arguments.repeats, arguments.batches)


if __name__ == "__main__":
    main()
