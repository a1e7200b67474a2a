"""Numbers may raise a question, but only the file's words settle one.

Real costs come from formulas, so a row may well be the mean of the others, or count 1, 2, 3. The
rules of this package therefore only propose roles, and `_is_certain` alone spares the question.
"""

from collections.abc import Callable

import numpy as np

from ..cells.values import Kind
from .block import COLUMNS, NAMES, ROWS, Block, Evidence, Place, Proposal, along, lines_in
from .words import AMOUNT_WORD, MEAN_WORD, REMARK_WORD, heads_names, heads_sums, says

SUMS = "sums"
MEANS = "means"
AMOUNTS = "amounts"
REMARK = "a remark"
TITLE = "a title"
SIZE = "the table's size"

_SAYS_SO: dict[str, Callable[[str], object]] = {
    NAMES: heads_names,
    SUMS: heads_sums,
    MEANS: MEAN_WORD.fullmatch,
    AMOUNTS: AMOUNT_WORD.fullmatch,
    REMARK: lambda name: ":" in name or says(REMARK_WORD, name),
}
"""For each role that a name can state, the test of a name."""


def propose(
    block: Block, places: list[Place], role: str, evidence: Evidence, area: str | None = None
) -> None:
    """Give the lines a role other than costs, or leave that to the user."""
    if not places:
        return
    proposal = Proposal(places, role, evidence, area)
    is_certain = _is_certain(block, proposal)
    block.open_lines = [earlier for earlier in block.open_lines if earlier.places != places]
    if evidence is not Evidence.SLIGHT:
        block.take_out(proposal)
    if not is_certain:
        block.open_lines.append(proposal)


def _is_certain(block: Block, proposal: Proposal) -> bool:
    """All cells must agree. A named line that could be costs must also say so by its name."""
    if proposal.evidence is not Evidence.FULL:
        return False
    if proposal.role in (TITLE, SIZE):  # these stand above the table, where no row can
        return True
    says_so = _SAYS_SO.get(proposal.role, lambda _: False)
    for axis, line in proposal.places:
        names = _names_of_possible_costs(block, proposal, axis, line)
        if names and not any(map(says_so, names)):
            return False
    return True


def _names_of_possible_costs(block: Block, proposal: Proposal, axis: int, line: int) -> list[str]:
    """Return the line's own names, unless its cells could not be costs."""
    # A corner that two of the lines share is the name of neither.
    across = np.setdiff1d(block.across_the_costs(axis), lines_in(proposal.places, 1 - axis))
    kinds = along(block.values.kind, axis)[line, across]
    words = along(block.grid.cells, axis)[line, across[kinds == Kind.TEXT]].tolist()
    is_mostly_text = 2 * np.count_nonzero(kinds == Kind.NUMBER) < len(words)
    if is_mostly_text or Kind.NUMBER not in kinds:
        return []
    names = block.names_of(axis, line)
    lacks_a_key = block.cost_column is not None and len(names) < len(block.labels[COLUMNS])
    widths = block.grid.widths
    stops_short = proposal.role == REMARK and widths[line] < widths[block.kept[ROWS][0]]
    return [] if lacks_a_key or stops_short else names or words[:1]
