"""The terms on which a table or a figure holds: the one sentence that each note has of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..algorithms.options import SolveOptions
from ..errors import counted
from ..results.rows import Row
from .groups import group_of_set, is_on_grid, sets_in_words, sizes_in_words
from .wording import in_words

_NAMED_IF_UNUSUAL = "gap", "engine", "ties"


class Conditions(NamedTuple):
    settings: Mapping[str, Any]
    """The folder's, which hold for its generated instances."""
    benchmark_of: Mapping[str, str]
    selected_from: str
    """What the folder holds, if the report's flags chose from that."""

    def of(self, runs: Iterable[Row]) -> str:
        """Return the sentence, with a space in front."""
        rows = list(runs)
        instances = list({row.instance: row for row in rows}.values())
        if not instances:
            return ""
        sets = sets_in_words(instances, lambda row: group_of_set(row.set))
        scope = f"{counted(len(instances), 'instance')}{self._origin(instances)}"
        scope += f" ({sets} at {sizes_in_words(instances)})"
        scope += f", selected from {self.selected_from}" if self.selected_from else ""
        counts = set(Counter((row.instance, row.algorithm) for row in rows).values())
        terms = self._budget(rows)
        terms.append(("up to " if len(counts) > 1 else "") + counted(max(counts), "seed"))
        return f" Terms: {scope}; {', '.join(terms)}."

    def _origin(self, instances: list[Row]) -> str:
        name, *others = {self.benchmark_of.get(row.instance) for row in instances}
        if name and not others:
            return f" of the benchmark {name}"
        if self.settings.get("seed") and any(row.set for row in instances):
            return f" drawn with seed {self.settings['seed']}"
        return " of the paper's grid" if all(map(is_on_grid, instances)) else ""

    def _budget(self, rows: list[Row]) -> list[str]:
        efforts = {self.settings.get("effort", 1) if row.set else row.effort or 0 for row in rows}
        if 0 in efforts:
            return ["time limit and effort not recorded by an earlier release"]
        limits = sorted({row.time_limit or 0 for row in rows})
        seconds = in_words([f"{limit:g} s" if limit else "none" for limit in limits])
        terms = [f"time limit {seconds}" if limits[-1] else "no time limit"]
        terms.append(f"effort {in_words([f'{effort:g}' for effort in sorted(efforts)])}")
        for key in _NAMED_IF_UNUSUAL if any(row.set for row in rows) else ():
            if self.settings.get(key) not in (None, getattr(SolveOptions, key)):
                terms.append(f"--{key} {self.settings[key]}")
        return terms
