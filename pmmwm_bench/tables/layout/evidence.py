"""Evidence that a line of numbers holds no costs, in bits: n bits is a chance of 1 in 2ⁿ.

A "line" here is a row or a column of the table, and `others` are the lines that lie beside it.
Cells without a number are NaN.
"""

import math
import warnings
from collections.abc import Iterator

import numpy as np

from .rules import DOUBT, LIKELY

_FAR = 5
"""A line is on another scale if it is this many times above or below all the others."""
_SAMPLE = 200


def _present(numbers: np.ndarray) -> np.ndarray:
    return numbers[np.isfinite(numbers)]


def _is_whole(numbers: np.ndarray) -> np.ndarray:
    return numbers == np.floor(numbers)


def are_distinct_wholes(line: np.ndarray) -> bool:
    return bool(np.isfinite(line).all() and _is_whole(line).all()) and len(set(line)) == len(line)


def _surprise(value: float, others: np.ndarray) -> float:
    """The bits of drawing just this value from costs like the others."""
    if not len(others):
        return 0.0
    fineness = 1 if _is_whole(others).all() and value == math.floor(value) else 10
    spread = math.log2(fineness * (min(np.ptp(others), 1e6) + 1))
    seen = np.count_nonzero(others == value)
    if seen > 1:
        return min(-math.log2(seen / len(others)), spread)
    far = value < others.min() / 2 or value > 2 * others.max()
    return min(spread, 7) + far


def numbering(line: np.ndarray, others: np.ndarray) -> float:
    """That the line numbers or names the lines across it."""
    if len(line) < 2 or not np.isfinite(line).all() or line.min() < 0:
        return 0.0
    with np.errstate(all="ignore"):
        return max(_counting(line, others[:_SAMPLE]), _apartness(line, others[:_SAMPLE]))


def _counting(line: np.ndarray, others: np.ndarray) -> float:
    differences = np.diff(line)
    by_ones = np.array_equal(np.sort(line), line.min() + np.arange(len(line)))
    if not by_ones and not (
        differences[0] > 0 and np.allclose(differences, differences[0], rtol=1e-9, atol=0)
    ):
        return 0.0
    if _is_regular(others):
        return 0.0
    # Any first value and any difference would have done, but not 0 or 1 with a difference of 1.
    free = int(line.min() > 1) + (not by_ones)
    costs = _present(others[:, :_SAMPLE])
    bits = sum(_surprise(value, costs) for value in line[free : free + 40])
    in_any_order = (
        0 if (differences > 0).all() else math.lgamma(min(len(line), 40) + 1) / math.log(2)
    )
    if len(line) > 2 and not free and not in_any_order:
        bits = max(bits, DOUBT)
    return (
        bits
        - in_any_order
        + 6 * (len(line) > 2 and len(costs) > 0 and line.min() > 2 * costs.max())
    )


def _is_regular(others: np.ndarray) -> bool:
    """Costs made by a formula, such as i + j or |i - j|, move in even differences everywhere."""
    differences = np.abs(np.diff(others[:, :_SAMPLE]))
    if differences.shape[1] < 2 or len(others) < 2:
        return False
    even = np.isclose(differences[:, 1:], differences[:, :-1]) & (differences[:, 1:] > 0)
    return bool(2 * even.sum() > even.size and even[1:].any())


def _apartness(line: np.ndarray, others: np.ndarray) -> float:
    """Costs can be all of these things, so alone they never amount to more than a doubt."""
    costs = _present(others[:, :_SAMPLE])
    distinct = are_distinct_wholes(line)
    rising = bool((np.diff(line) >= 0).all() and line[-1] > line[0])
    if not len(costs) or not (distinct or rising) or _follows(line, others):
        return 0.0
    if not _is_whole(line).all() and not _is_whole(costs).all():
        return 0.0  # it has decimals like the costs
    bits = 0.0
    if line.min() > _FAR * costs.max() or _FAR * line.max() < costs.min():
        bits += 3 * len(line)
    elif ((line < costs.min()) | (line > costs.max())).mean() > 0.5:
        bits += min(1.5 * len(line), 7)
    if distinct and _is_whole(costs).mean() < 0.5:
        bits += 2.5 * len(line)
    if rising and not (np.diff(others[:, :_SAMPLE]) >= 0).all(axis=1).any():
        bits += math.lgamma(len(set(line)) + 1) / math.log(2)
    return min(bits, LIKELY - 4)


def _follows(line: np.ndarray, others: np.ndarray) -> bool:
    """Whether it rises and falls with the others, as the costs of a slow worker do."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        usual = np.nanmean(others[:, :_SAMPLE], axis=0)
        return len(line) > 3 and bool(np.corrcoef(line[:_SAMPLE], usual)[0, 1] > 0.9)


def margins(lines: np.ndarray, tolerance: np.ndarray) -> Iterator[tuple[int, str, float]]:
    """Each line that sums up others, with what it holds and the bits for that.

    `tolerance` is half of the last digit that each of the first cells of a line shows.
    """
    count, width = lines.shape
    if count < 3:
        return
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        # Several margins may stand together at either end, each summing up all the rest.
        for ends in range(1, min(count - 2, 4) + 1):
            first = range(ends)
            last = range(count - ends, count)
            # A first line of IDs may not have been found yet, and is no part of any sum.
            rests = [(lines[:-ends], last), (lines[ends:], first), (lines[1:-ends], last)]
            for rest, group in rests if count - ends > 2 else rests[:2]:
                summaries = _summaries(rest).items()
                found = [
                    max(
                        (_agreement(lines[at], own, tolerance[at], rest, what), what)
                        for what, own in summaries
                    )
                    for at in group
                ]
                if min(found)[0] > 0:
                    yield from (
                        (at, what, bits) for at, (bits, what) in zip(group, found, strict=True)
                    )

        filled = np.nan_to_num(lines)
        present = np.isfinite(lines)
        sums = filled.sum(axis=0) - filled
        for what, summary in (("sums", sums), ("means", sums / (present.sum(axis=0) - present))):
            near = (np.abs(lines - summary) <= tolerance + 1e-9 * summary).sum(axis=1)
            for at in np.flatnonzero(near >= max(width - 2, 1))[:5].tolist():
                rest = np.delete(lines, at, axis=0)
                yield at, what, _agreement(lines[at], summary[at], tolerance[at], rest, what) - 2
        yield from _subtotals(lines, tolerance)


def _summaries(rest: np.ndarray) -> dict[str, np.ndarray]:
    return {
        "sums": np.nansum(rest, axis=0),
        "means": np.nanmean(rest, axis=0),
        "minima": np.nanmin(rest, axis=0),
        "maxima": np.nanmax(rest, axis=0),
    }


def _subtotals(lines: np.ndarray, tolerance: np.ndarray) -> Iterator[tuple[int, str, float]]:
    """Groups from the top down, each followed by its sums. One such group alone may be chance."""
    found = []
    start = 0
    running = np.cumsum(np.nan_to_num(lines[:, -1]))
    for at in range(2, min(len(lines), 20_000)):
        total = running[at - 1] - (running[start - 1] if start else 0)
        if at - start >= 2 and abs(lines[at, -1] - total) <= tolerance[at, -1] + 1e-9 * total:
            group = lines[start:at]
            bits = _agreement(lines[at], np.nansum(group, axis=0), tolerance[at], group, "sums")
            if bits > 0:
                found.append((at, bits))
                start = at + 1
    for at, _ in found if len(found) > 1 else []:
        yield at, "sums", sum(bits for _, bits in found) - 2 * len(found)


def _agreement(
    line: np.ndarray, summary: np.ndarray, tolerance: np.ndarray, rest: np.ndarray, what: str
) -> float:
    """A margin may leave cells empty, and may differ in two at its ends, which hold names."""
    shown = np.isfinite(line)
    # Sums of rounded costs differ from rounded sums, by more the more costs there are.
    if what == "means":
        allowed = tolerance
    elif what == "sums" and not _is_whole(_present(rest[:_SAMPLE])).all():
        allowed = tolerance * (1 + len(rest) ** 0.5)
    else:
        allowed = np.zeros_like(tolerance)
    equal = shown & (np.abs(line - summary) <= allowed + 1e-9 * np.abs(summary))
    differing = np.flatnonzero(shown & ~equal)
    inner = (differing > 1) & (differing < len(line) - 1)
    if inner.any() or equal.sum() < max(3 * len(differing), (len(line) + 1) // 2):
        return 0.0

    rest = rest[:_SAMPLE, equal]
    costs = _present(rest)
    varied = np.nanmax(rest, axis=0) > np.nanmin(rest, axis=0)
    several = np.count_nonzero(np.nan_to_num(rest), axis=0) > 1
    # Equal lines are each other's mean, least and greatest.
    telling = several if what == "sums" else varied
    if not telling.any():
        return 0.0
    width = 2 * allowed[equal][telling] if allowed.any() else 2 * tolerance[equal][telling]
    if what == "sums" and len(rest) > 2:
        bits = _bits_to_hit(np.ptp(costs) * (len(rest) - 1), width)
    else:
        # Where the lines are much alike but for a factor, one that agrees once agrees throughout.
        shape = summary[equal][telling]
        lines = np.nan_to_num(rest[:, telling])
        factors = lines @ shape / (shape @ shape)
        scatter = 4 * np.std(lines - np.outer(factors, shape), axis=0, ddof=1)
        bits = _bits_to_hit(scatter, width) + _bits_to_hit(np.ptp(factors) * shape.max(), width[:1])
        bits -= 4 * (len(rest) == 2)
    if what == "means" and _is_whole(line[equal]).all() and not _is_whole(summary[equal]).all():
        bits /= 2  # means of whole numbers are seldom shown without decimals
    bits -= 6 * len(differing)
    by_formula = what != "sums" or len(rest) == 2
    if what in ("minima", "maxima"):
        copied = any(np.array_equal(other, line[equal]) for other in rest)
        return 0.0 if copied else min(bits - 4, LIKELY - 1)
    return min(bits, LIKELY - 1) if by_formula and _is_simple(rest) else bits


def _bits_to_hit(spread: np.ndarray | float, widths: np.ndarray) -> float:
    """Of landing within each width by chance. No cell counts for more than ten."""
    return float(np.log2(np.clip(spread / np.maximum(widths, 1e-300), 1, 1024)).sum())


def _is_simple(lines: np.ndarray) -> bool:
    """Whether the lines differ only by a term or a factor. Then any may be the mean of others."""
    lines = np.nan_to_num(lines)
    by_terms = np.allclose(lines - lines[:, :1], lines[0] - lines[0, 0])
    return lines.shape[1] > 1 and (
        by_terms or np.allclose(lines * lines[0, 0], lines[:, :1] * lines[0])
    )
