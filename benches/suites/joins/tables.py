"""db-benchmark's join tables: `x`, and `small`, `medium` and `big` to join it with.

The int keys id1, id2 and id3 have 10, 10,000 and ten million values, and id4, id5 and id6 are the
same keys as text. Nine in ten of a key's values are on both sides.
"""

from pathlib import Path

import numpy as np
import polars as pl

ROWS = 10_000_000
KEY_COUNTS = 10, 10_000, ROWS


def write_tables(folder: Path) -> None:
    """Writes the four as CSV, the same each time."""
    random = np.random.default_rng(108)
    pools = [random.permutation(count + count // 10) + 1 for count in KEY_COUNTS]
    left = [pool[:count] for pool, count in zip(pools, KEY_COUNTS, strict=True)]
    right = [pool[-count:] for pool, count in zip(pools, KEY_COUNTS, strict=True)]
    tables = {"x": left, "small": right[:1], "medium": right[:2], "big": right}
    for name, keys in tables.items():
        # The last key has each of its values once.
        rows = len(keys[-1])
        ints = [random.choice(values, rows) for values in keys[:-1]]
        ints.append(random.permutation(keys[-1]))
        table = pl.DataFrame({f"id{number}": cells for number, cells in enumerate(ints, 1)})
        texts = {
            f"id{number}": pl.format("id{}", own) for number, own in enumerate(table.columns, 4)
        }
        values = pl.Series("v1" if name == "x" else "v2", random.uniform(0, 100, rows))
        table = table.with_columns(**texts).with_columns(values)
        table.write_csv(folder / f"{name}.csv", float_precision=6)
