"""What may be open about a finished table, whatever rules have read it."""

from .layout.words import GAIN_WORD, names_a_cost
from .options import ReadOptions, as_layout
from .places import sign_of_same_places
from .table import Account, CostTable, Question


def last_question(
    table: CostTable, account: Account, options: ReadOptions, given: ReadOptions
) -> Question | None:
    """Return the question, if there is one.

    Only what the user has `given` settles it, and not the `options` that answer another question.
    """
    if table.parts:  # the file states a whole instance
        return None
    causes = []
    answers = [{} if _states_the_costs(options) else account.confirmation]
    gain = GAIN_WORD.search(" ".join([table.heading, *account.titles]))
    if gain and not (_states_the_costs(given) and _states_the_costs(options)):
        causes.append(
            f"the numbers are headed {gain[0]!r}, but we minimise; if more is better, first "
            "subtract each from the largest, and head them as costs"
        )
    is_settled = options.same_places or (_states_each_pair(given) and _states_each_pair(options))
    if not is_settled and (sign := sign_of_same_places(table)):
        causes.append(f"{sign}, so rows and columns may be the same places")
        as_it_stands = {} if _states_each_pair(options) else account.whole_confirmation
        answers = [{"same_places": True, **(answers[0] if gain else {})}, as_it_stands]
    # A row with a name is a row, unless that name heads durations.
    may_be_jobs = not table.row_names or names_a_cost(table.row_names[0])
    if table.shape[0] == 1 < table.shape[1] and may_be_jobs and not options.states_a_reading:
        causes.append("the table has a single row, which may be a list of jobs")
        answers = [as_layout("jobs"), account.confirmation]
    return Question("; and ".join(causes), answers, is_pressing=True) if causes else None


def _states_the_costs(options: ReadOptions) -> bool:
    return options.states_a_layout or options.range is not None


def _states_each_pair(options: ReadOptions) -> bool:
    """Naming the columns of an edge list says nothing of its diagonal."""
    return options.layout == "matrix" or options.range is not None
