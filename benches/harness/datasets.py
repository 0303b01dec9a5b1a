"""The generated tables that several suites read."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

GROUP_BY_ROWS = 10_000_000
BLOCK_ROWS = 50_000
FEW_KEYS = 100
MANY_KEYS = 100_000

# A row of bytes for each row of a table, where a zero stands for no character.
Characters = NDArray[np.uint8]


def group_by_table(folder: Path) -> Path:
    """Writes db-benchmark's group-by table as CSV, the same each time, and returns its path."""
    path = folder / "groupby.csv"
    random = np.random.default_rng(108)

    def up_to(most: int) -> NDArray[np.int64]:
        return random.integers(1, most, BLOCK_ROWS, endpoint=True)

    with path.open("wb") as file:
        file.write(b"id1,id2,id3,id4,id5,id6,v1,v2,v3\n")
        for _ in range(GROUP_BY_ROWS // BLOCK_ROWS):
            parts = []
            for keys, width in ((FEW_KEYS, 3), (FEW_KEYS, 3), (MANY_KEYS, 10)):
                parts += [repeated(b"id"), digits(up_to(keys), width), repeated(b",")]
            for most in (FEW_KEYS, FEW_KEYS, MANY_KEYS, 5, 15):
                parts += [digits(up_to(most)), repeated(b",")]
            whole, millionths = np.divmod(up_to(100_000_000) - 1, 1_000_000)
            parts += [digits(whole), repeated(b"."), digits(millionths, 6), repeated(b"\n")]
            file.write(np.hstack(parts).tobytes().replace(b"\0", b""))
    return path


def repeated(text: bytes) -> Characters:
    return np.tile(np.frombuffer(text, np.uint8), (BLOCK_ROWS, 1))


def digits(values: NDArray[np.int64], least: int = 1) -> Characters:
    """The values in decimal, with leading zeros up to `least` digits."""
    width = max(least, len(str(values.max())))
    characters = np.zeros((len(values), width), np.uint8)
    for place in range(width):
        rest = values // 10**place
        characters[:, -1 - place] = (rest % 10 + ord("0")) * ((rest > 0) | (place < least))
    return characters
