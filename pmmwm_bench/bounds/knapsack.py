"""The knapsack problem, by dynamic programming: the most valuable patterns that fit a part.

A pattern is a multiset of sizes.

`levels` are the sizes, ascending, and `value` is what each is worth; it never falls. A table
`best[k, space]` is the most that k items are worth in that space. Without a limit on the count it
has one line for k = 0 and one for any other k.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined, kernel

NO_LIMIT = 0
END = -1
"""Fills a pattern's line after its last item."""


@kernel
def best_values(levels: Ints, value: Ints, space: int, places: int) -> Ints:
    """Return the table `best`, for patterns of at most `places` items."""
    best = np.zeros((max(places, 1) + 1, space + 1), np.int64)
    for count in range(1, len(best)):
        worth = 0
        for item in range(len(levels)):
            if value[item] == worth:  # a smaller item is worth as much
                continue
            size = levels[item]
            worth = value[item]
            if places == NO_LIMIT:
                for start in range(size, space + 1, size):
                    end = min(start + size, space + 1)
                    _raise_to(best[1, start:end], best[1, start - size : end - size], worth)
            else:
                _raise_to(best[count, size:], best[count - 1, : space + 1 - size], worth)
        if places != NO_LIMIT:
            _raise_to(best[count], best[count - 1], 0)
    return best


@inlined
def _raise_to(line: Ints, without: Ints, worth: int) -> None:
    for at in range(len(line)):
        line[at] = max(line[at], without[at] + worth)


@inlined
def still_possible(best: Ints, places_left: int, space: int) -> int:
    """Return the most that further items could add."""
    return best[min(places_left, len(best) - 1), space]


@kernel
def best_with_each(
    levels: Ints, value: Ints, best: Ints, room: int, above: int, firsts: Ints
) -> Ints:
    """Return a best pattern with each of the levels `firsts`, if that is worth over `above`.

    A pattern is a line of levels' numbers. Ties go a different way for each, for variety.
    """
    space = best.shape[1] - 1
    count = len(levels)
    patterns = np.full((len(firsts), room), END)
    found = 0
    for first in firsts:
        left = space - levels[first]
        places = room - 1
        wanted = still_possible(best, places, left)
        if value[first] == 0 or value[first] + wanted <= above:
            continue
        patterns[found, 0] = first
        item = first * 7919 % count
        for place in range(1, room):
            if wanted == 0:
                break
            for _ in range(count):
                item = item - 1 if item else count - 1
                if levels[item] <= left and value[item] > 0:
                    rest = still_possible(best, places - 1, left - levels[item])
                    if value[item] + rest >= wanted:
                        patterns[found, place] = item
                        left = left - levels[item]
                        places = places - 1
                        wanted = rest
                        break
        found += 1
    return patterns[:found]


@kernel
def list_patterns(
    levels: Ints, value: Ints, best: Ints, unit: int, limits: tuple[int, int, int, int], out: Ints
) -> int:
    """Write to `out` the full patterns that reach a least load and a least value.

    Here `levels` are exact weights, and `best` counts in `unit`s. In a full pattern the last item
    cannot grow or get companions, so every pattern fits into a full one. Returns how many there
    are, or -1 if they or the operations to find them are too many.
    """
    target, least_load, least_value, operations = limits
    room = out.shape[1]
    found = 0
    depth = 0
    item = np.empty(room, np.int64)
    load = np.zeros(room + 1, np.int64)
    worth = np.zeros(room + 1, np.int64)
    item[0] = len(levels)
    while depth >= 0:
        item[depth] -= 1
        at = item[depth]
        places = room - depth - 1
        if at < 0 or load[depth] + (places + 1) * levels[at] < least_load:
            depth -= 1
            continue
        operations -= 1
        if operations < 0:
            return -1
        left = target - load[depth] - levels[at]
        total = worth[depth] + value[at]
        if left < 0 or total + still_possible(best, places, left // unit) < least_value:
            continue
        if places and left >= levels[0]:
            depth += 1
            item[depth] = at + 1
            load[depth] = target - left
            worth[depth] = total
            continue
        can_grow = at + 1 < len(levels) and levels[at + 1] - levels[at] <= left
        if not can_grow and total >= least_value and target - left >= least_load:
            if found == len(out):
                return -1
            for place in range(room):
                out[found, place] = item[place] if place <= depth else END
            found += 1
    return found
