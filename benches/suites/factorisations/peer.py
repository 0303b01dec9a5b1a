"""NumPy's side of the factorisations: the same work and output as factorise.darn."""

import argparse
import time

import numpy as np


def measure(task: str, size: int, repeats: int) -> None:
    cells = np.arange(size * size).reshape(size, size) * 7919 % 1000003
    a = ((cells * cells % 1000003) * cells % 1000003 - 500001) / 524288
    b = np.arange(size) % 7 + 1.0
    if task == "eigenvectors":
        a = a + a.T
    best = float("inf")
    answer = 0.0
    # A vector's sign is a convention, so the answers use magnitudes.
    for _ in range(repeats):
        start = time.perf_counter()
        if task == "solve":
            x = np.linalg.solve(a, b)
            best = min(best, time.perf_counter() - start)
            answer += float(np.abs(x) @ b)
        elif task == "eigenvectors":
            vectors = np.linalg.eigh(a).eigenvectors
            best = min(best, time.perf_counter() - start)
            answer += float(np.abs(vectors) @ b @ b)
        else:
            left, values, right = np.linalg.svd(a, full_matrices=False)
            best = min(best, time.perf_counter() - start)
            answer += float((np.abs(left) + np.abs(right.T)) @ values @ b)
    print(f"seconds {best:.9f}")
    print(f"answer {answer}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", choices=["solve", "eigenvectors", "svd"], default="solve")
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    measure(arguments.task, arguments.size, arguments.repeats)


if __name__ == "__main__":
    main()
