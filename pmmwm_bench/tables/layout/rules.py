"""Every score that the reader uses, and the words that count toward one.

A rule is a fact about a table with its weight. `tests/test_rules.py` shows each at work.
"""

import re

# Of a line's score: from here it is kept with a doubt; left out with a doubt; left out.
DOUBT = 10
LIKELY = 20
CLEAR = 24
CLOSE_SECOND = 2
"""A layout that scores no more than this below the best one is a doubt."""

RULES = {
    # For a matrix.
    "usual_layout": 3,
    "rows_are_named": 3,  # a leading column tells all lines apart, by text or by counting
    "names_repeat": -3,  # one of its first columns is text that does not
    "text_among_costs": -1,  # the second of three columns is text
    "costs_in_runs": -5,  # it is tall, and its first costs stand in runs of equal ones
    "too_tall": -5,  # with more rows than columns of costs, it has no matching
    # For an edge list with a given row, column and cost.
    "text_keys": 3,  # for each, unless it is a first column that could name the rows of a matrix
    "repeating_keys": 1,  # for each of the two
    "fills_the_grid": 3,  # it lists most of the pairs that its keys could make
    "grouped_by_a_key": 3,  # the lines of each row, or of each column, stand together
    "pairs_repeat": -6,
    "keys_named_so": 1,  # for each key with a heading such as "ID" or "from"
    "keys_never_repeat": -4,  # for each key of numbers that are all different
    "keys_unlike_names": -3,  # for each key with decimals or gaps
    "lines_have_names": -4,  # another leading column tells all lines apart
    "keys_apart": -1,
    "cost_between_keys": -3,
    "keys_headed_as_costs": -3,  # for each
    "as_wide_as_tall": -6,  # as a matrix is
    "no_matching": -1,  # it has more rows than columns
    # For a list of jobs with a given duration. Without one of these, it is no candidate.
    "one_number_a_line": 6,
    "headed_as_jobs": 7,  # such as "job", or "due" beside the duration
    # For both of those.
    "headed_as_cost": 4,
    "headed_as_measure": 2,  # such as "time"
    "headings_alike": -6,  # such as M1 and M2, which are the columns of a matrix
    "numbers_unused": -1,  # for each other column of numbers that could be costs
    # For a line or column of numbers holding no costs. These add to the bits of `evidence.py`.
    "telling_word": 12,  # such as "ID" or "Total"; it never decides without the numbers
    "other_side_named": 6,  # tables that name one side mostly name the other
    "has_no_name": 12,  # though every other line has one
    "margin_has_no_name": 6,
    "name_stands_out": 4,  # the other lines' names share a form that this one lacks
    "stands_first": 2,
    "empty_corner": 10,
    "lone_hole": 4,  # only the cell where supplies and demands meet is empty
    "amounts_balance": 7,
    "corner_is_their_total": 9,
    "on_another_scale": 10,
    "outside_the_costs": 4,
}


def score(**facts: object) -> int:
    """Each fact is true or false, or else counts how often its rule applies."""
    return sum(RULES[rule] * int(times) for rule, times in facts.items())  # type: ignore[call-overload]


def _words(pattern: str) -> re.Pattern[str]:
    """With a word before it, and a unit or a short word after it."""
    return re.compile(rf"(\w+[ _.])?({pattern})(\s*[(\[].*|[ _.]\w{{1,7}})?", re.I)


COST_WORD = _words("costs?|weights?|price|kosten|co[uû]t|costo|coste|custo")
MEASURE_WORD = _words("time|duration|dauer|distance|value|minutes|seconds|hours|length|km")
JOB_WORD = _words("jobs?|tasks?|orders?")
KEY_WORD = _words("from|to|origin|destination|source|target|column|task|job")
PART_WORD = _words("part|team|crew|group|machine|stacker|shift|vehicle|crane")
REMARK_WORD = _words("remarks?|notes?|comments?|description|status|bemerkung|why|reason")
ATTRIBUTE_WORD = _words(
    "lat|latitude|lon|lng|long|longitude|easting|northing|age|zip|postcode|phone|grade|salary|"
    "priority|due|deadline|release|quantity|qty|team|department|gender|type|category|unit"
)
GAIN_WORD = re.compile(
    r"(?<![a-z])(profit|gain|score|benefit|revenue|affinity|utility|preference|rating|reward|"
    r"similarity|suitability|payoff|gewinn|maximi[sz]e)s?(?![a-z])",
    re.I,
)
NAME_WORD = re.compile(
    r"(.*[ _.-])?(id|no\.?|nr\.?|n°|#|num|number|code|key|name|row|slot|worker|index|idx)s?"
    r"|unnamed: ?\d+|.*\w\s*[\\/]\s*\w.*|(?-i:.*[a-z]I[dD])|编号|番号|№",
    re.I,
)
TOTAL_WORD = re.compile(
    r"(grand |sub-?)?(total\w{0,2}|sum|summe|somme|suma|soma|gesamt|totaal|razem"
    r"|итого|合计|合計|\u03a3)"
    r"|all|average|avg|mean|mittel\w*|durchschnitt|moyenne|m[eé]dia|min(imum)?|max(imum)?",
    re.I,
)
AMOUNT_WORD = re.compile(
    r"supply|demand|capacity|available|availability|required|angebot|bedarf|offre|demande|oferta",
    re.I,
)
