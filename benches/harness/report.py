"""Measurements beside their targets, and the table that shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean


@dataclass(frozen=True)
class Row:
    case: str
    met: bool
    ours: str
    theirs: str = ""
    ratio: str = ""
    target: str = ""


def at_least(case: str, ours: float, theirs: float, unit: str, target: float) -> Row:
    """A row for a measure where more is better; `target` is the least ratio."""
    ratio = ours / theirs
    cells = f"{ours:.1f} {unit}", f"{theirs:.1f} {unit}", f"{ratio:.2f}", f">= {target:g}"
    return Row(case, ratio >= target, *cells)


def at_most(case: str, ours: float, theirs: float, unit: str, target: float) -> Row:
    """A row for a measure where less is better; `target` is the greatest ratio."""
    ratio = ours / theirs
    cells = f"{ours:.1f} {unit}", f"{theirs:.1f} {unit}", f"{ratio:.2f}", f"<= {target:g}"
    return Row(case, ratio <= target, *cells)


def faster_by(case: str, ours: float, theirs: float, target: float | None) -> Row:
    """A row for two times in seconds; `target` is the least ratio of theirs to ours, if any."""
    ratio = theirs / ours
    cells = f"{1000 * ours:.1f} ms", f"{1000 * theirs:.1f} ms", f"{ratio:.2f}"
    return Row(case, ratio >= (target or 0), *cells, f">= {target:g}" if target else "")


def faster_than_all(case: str, ours: float, peers: Mapping[str, float], target: float) -> Row:
    """A row for times in seconds; `target` is the least ratio of the fastest peer's to ours."""
    ratio = min(peers.values()) / ours
    theirs = ", ".join(f"{peer} {1000 * seconds:.1f} ms" for peer, seconds in peers.items())
    cells = f"{1000 * ours:.1f} ms", theirs, f"{ratio:.2f}", f">= {target:g}"
    return Row(case, ratio >= target, *cells)


def mean_at_least(case: str, ratios: Sequence[float], target: float) -> Row:
    """A row for the geometric mean of ratios where more is better."""
    mean = geometric_mean(ratios)
    return Row(case, mean >= target, "", ratio=f"{mean:.2f}", target=f">= {target:g}")


def render(rows: Sequence[Row]) -> str:
    lines = [("case", "quintet", "peer", "ratio", "target", "")]
    lines += [
        (row.case, row.ours, row.theirs, row.ratio, row.target, "ok" if row.met else "MISSED")
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}"
            for cell, side, width in zip(line, "<>>>><", widths, strict=True)
        ).rstrip()
        for line in lines
    )
