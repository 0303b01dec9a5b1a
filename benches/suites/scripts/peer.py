"""The four scripts in plain Python. Run as `peer.py NAME REPEATS`."""

import sys
import time
from math import sqrt


def bodies(steps: int) -> list[float]:
    size = 5
    x, y, z, vx, vy, vz = ([0.0] * size for _ in range(6))
    mass = [1.0] + [0.00001] * (size - 1)
    for i in range(1, size):
        x[i], z[i], vy[i] = 2.0**i, i / 50, 1 / sqrt(2.0**i)
    for _ in range(steps):
        for i in range(size):
            for j in range(i + 1, size):
                dx, dy, dz = x[i] - x[j], y[i] - y[j], z[i] - z[j]
                square = dx * dx + dy * dy + dz * dz
                pull = 0.001 / (square * sqrt(square))
                on_i, on_j = mass[j] * pull, mass[i] * pull
                vx[i] -= dx * on_i
                vy[i] -= dy * on_i
                vz[i] -= dz * on_i
                vx[j] += dx * on_j
                vy[j] += dy * on_j
                vz[j] += dz * on_j
        for i in range(size):
            x[i] += 0.001 * vx[i]
            y[i] += 0.001 * vy[i]
            z[i] += 0.001 * vz[i]
    return [sum(mass[i] * (vx[i] ** 2 + vy[i] ** 2 + vz[i] ** 2) / 2 for i in range(size))]


def entry(i: int, j: int) -> float:
    return 1 / ((i + j) * (i + j + 1) / 2 + i + 1)


def spectral_norm(repeats: int) -> list[float]:
    indices = range(1000)
    u = [1.0 for _ in indices]
    norm = 0.0
    for _ in range(repeats):
        v = [sum(entry(i, j) * u[j] for j in indices) for i in indices]
        w = [sum(entry(j, i) * v[j] for j in indices) for i in indices]
        norm = sqrt(sum(value * value for value in w))
        u = [value / norm for value in w]
    return [sqrt(norm)]


def sieve(repeats: int) -> list[float]:
    found = 0
    for iteration in range(repeats):
        limit = 1_000_000 + iteration
        prime = []
        for i in range(limit):
            prime.append(i > 1)
        for i in range(limit):
            if prime[i]:
                found += 1
                for j in range(i * i, limit, i):
                    prime[j] = False
    return [found]


def word_count(repeats: int) -> list[float]:
    words = [f"word{i * 7919}" for i in range(20_000)]
    counts: dict[str, int] = {}
    state = 1
    for _ in range(repeats):
        state = state * 48271 % 2147483647
        word = words[state % 20_000]
        if word in counts:
            counts[word] += 1
        else:
            counts[word] = 1
    return [len(counts), sum(count * count for count in counts.values())]


def main() -> None:
    cases = {case.__name__: case for case in (bodies, spectral_norm, sieve, word_count)}
    start = time.perf_counter()
    print("answer", *cases[sys.argv[1]](int(sys.argv[2])))
    print("seconds", time.perf_counter() - start)


if __name__ == "__main__":
    main()
