"""The rule: a file with one sensible reading is read, and otherwise nothing is.

The rules of `layout/` make one table of a file, and note each question that they had to pass over.
`readings_of` reads the file again with each answer, and `the_one_meant` decides whether to ask.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import AmbiguousTableError, InputError, listing
from ..problem.instance import Instance
from .last_check import last_question
from .options import Answer, ReadOptions
from .summary import first_row, size_of
from .table import Account, CostTable, Question

_MOST_TRIALS = 80
_FEWEST_TRIALS = 6
_CELLS_IN_ALL_TRIALS = 10_000_000
"""Each trial reads the whole file, so a large one is tried only with the likeliest answers."""


class Reading(NamedTuple):
    """What the rules make of a file under some options."""

    options: ReadOptions
    account: Account
    table: CostTable | None = None
    instances: tuple[Instance, ...] = ()
    """One for each m and capacity, unless there is an error."""
    error: InputError | None = None

    def description(self) -> str:
        assert self.table is not None
        instance = self.instances[0]
        left_out = listing([*self.account.left_out, *self.account.outside], 6, "; ")
        read = f"reads {self.table.kind}, {size_of(instance)}"
        return f"{read}. {first_row(instance)}. Left out: {left_out or 'nothing'}."

    def is_like(self, other: "Reading") -> bool:
        """Tell whether both pose the same problem, with the same names for its rows."""
        one = self.instances[0]
        two = other.instances[0]
        if (one.n, one.columns, one.decimals) != (two.n, two.columns, two.decimals):
            return False
        # Flags such as a range may lose the columns' names, but no code page may change a letter.
        is_respelt = (one.column_names, one.terms) != (two.column_names, two.terms)
        if is_respelt and self.options.encoding != other.options.encoding:
            return False
        blocks = (instance.storage.edges() for instance in (one, two))
        edges = [np.hstack([np.vstack(block) for block in of_one]) for of_one in blocks]
        return np.array_equal(edges[0], edges[1]) and one.row_names == two.row_names


def readings_of(
    first: Reading, read: Callable[[ReadOptions], Reading], cells: int
) -> tuple[list[Reading], list[Question]]:
    """Return the readings that need no further question, the likeliest first, and the questions."""
    most_trials = min(max(_CELLS_IN_ALL_TRIALS // max(cells, 1), _FEWEST_TRIALS), _MOST_TRIALS)
    tried = {repr(first.options)}

    def answered(reading: Reading, answers: list[Answer]) -> Iterator[Reading]:
        for answer in answers:
            try:
                options = replace(reading.options, **answer)
            except InputError:  # the answer does not go with a flag of the user's
                continue
            if repr(options) not in tried and len(tried) <= most_trials:
                tried.add(repr(options))
                following = read(options)
                # Another sheet is another table, which may need a remedy of its own.
                yield from remedied(following) if "sheet" in answer else settled(following)

    def settled(reading: Reading) -> Iterator[Reading]:
        if reading.account.questions:
            yield from answered(reading, reading.account.questions[0].answers)
        elif reading.instances:
            yield reading

    def remedied(reading: Reading) -> Iterator[Reading]:
        yield from settled(reading)
        yield from answered(reading, reading.account.remedies if reading.error else [])

    questions = list(first.account.questions)
    readings: list[Reading] = []
    for reading in remedied(first):
        assert reading.table is not None
        variants = [reading]
        if last := last_question(reading.table, reading.account, reading.options, first.options):
            questions.append(last)
            # An answer that changes nothing was given by the flags of an earlier one.
            stays = [one for one in last.answers if one.items() <= vars(reading.options).items()]
            variants = [*answered(reading, last.answers), *([reading] if stays else [])]
        for variant in variants:
            if not any(map(variant.is_like, readings)):
                readings.append(variant)
    return readings, questions


def the_one_meant(first: Reading, readings: list[Reading], questions: list[Question]) -> Reading:
    """Return the rules' own reading if it is the only one, and else raise."""
    is_plain = first.error is None and not any(question.is_pressing for question in questions)
    if is_plain and len(readings) == 1 and (readings[0] is first or readings[0].is_like(first)):
        return first
    if first.error is not None and not readings:
        raise first.error
    # That one answer leaves too few columns is no fault of the file's.
    is_of_one_answer = readings and first.account.questions and first.table is not None
    causes = [str(first.error)] if first.error and not is_of_one_answer else []
    causes += dict.fromkeys(question.cause for question in questions)
    cause = "; and ".join(causes[:3])
    if not readings:
        raise InputError(cause)
    keywords = [reading.options.keywords() for reading in readings]
    raise AmbiguousTableError(cause, keywords, [reading.description() for reading in readings])
