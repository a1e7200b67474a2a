"""The words by which a heading says what its line or column holds."""

import re


def _words(pattern: str) -> re.Pattern[str]:
    """Allow a word before the pattern, and a unit or a short word after it."""
    return re.compile(rf"(\w+[ _.])?({pattern})(\s*[(\[].*|[ _.]\w{{1,7}})?", re.I)


COST_WORD = _words("costs?|weights?|price|kosten|co[uû]t|costo|coste|custo")
_DURATIONS = "duration|dauer|minutes|mins|seconds|secs|hours|ms|millis"
DURATION_WORD = _words(f"time|length|{_DURATIONS}")
MEASURE_WORD = _words(f"time|length|{_DURATIONS}|distance|value|km")
_UNIT = r"(\s*[(\[].*)?"
PLAIN_DURATION = re.compile(rf"({_DURATIONS}){_UNIT}", re.I)
FACT_WORD = re.compile(
    r"(lat|latitude|lon|lng|longitude|easting|northing|age|postcode|zip[ _]code|salary|due|deadline"
    r"|priority([ _]level)?|quantity|qty|department|gender|category"
    rf"|(release|ready|due|start|end|arrival)[ _](date|time)){_UNIT}",
    re.I,
)
"""As a whole heading, this is no task and no worker, as "Release" or "Due diligence" may be."""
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
ID_WORD = re.compile(
    r"(.*[ _.-])?(id|no\.?|nr\.?|n°|#|num|number|idx)s?|unnamed: ?\d+|编号|番号|№", re.I
)
"""A plain case, such as "Truck ID": the only kind in which a part of a name counts."""
NUMBER_WORD = re.compile(
    r"(.*[ _.-])?(no\.?|nr\.?|n°|#|number)|ids?|unnamed: ?\d+|row \\ column", re.I
)
"""This heads names whatever they look like, whereas "Check ID" may be a task."""
SIDE_WORD = re.compile(r"(code|key|name|row|slot|worker|index)s?", re.I)
"""These head names only as a whole, since "Temp worker" and "Write code" head costs."""
NAME_WORD = re.compile(rf"{ID_WORD.pattern}|(.*[ _.-])?{SIDE_WORD.pattern}", re.I)
"""Any heading that may stand over names."""
SUM_WORD = re.compile(
    r"(grand |sub-?)?(total\w{0,2}|sum|summe|somme|gesamt|totaal|razem|итого|合计|合計|\u03a3):?",
    re.I,
)
MEAN_WORD = re.compile(r"(average|avg|mean|mittelwert|durchschnitt|moyenne):?", re.I)
SUMMARY_WORD = re.compile(
    rf"{SUM_WORD.pattern}|{MEAN_WORD.pattern}|suma|soma|all|mittel|m[eé]dia|m(in|ax)(imum)?", re.I
)
"""Any word that may head a summary. Some are first names or tasks too."""
AMOUNT_WORD = re.compile(
    r"supply|demand|capacity|available|availability|required|angebot|bedarf|offre|demande|oferta",
    re.I,
)
SIDES = re.compile(r"\s*([^\\/]{2,30}?)\s*[\\/]\s*([^\\/]{2,30}?)\s*")
"""A corner that names both sides, as "Slot / Container" does."""


def says(word: re.Pattern[str], heading: str) -> bool:
    """Tell whether the heading is that word. "DueDate" counts as "Due Date"."""
    return bool(word.fullmatch(re.sub(r"(?<=[a-z\d])(?=[A-Z])", " ", heading)))


def names_a_cost(heading: str) -> bool:
    is_a_measure = says(MEASURE_WORD, heading) and not says(FACT_WORD, heading)
    return says(COST_WORD, heading) or is_a_measure


def heads_names(name: str) -> bool:
    """Tell whether numbers under this name are names. "Task" says so, but "Task 1" does not."""
    is_a_key = (name.isalpha() and KEY_WORD.fullmatch(name)) or name == "level_0"  # pandas' word
    is_a_side = SIDE_WORD.fullmatch(name) or SIDES.fullmatch(name)
    return bool(is_a_key or is_a_side or says(ID_WORD, name) or says(NUMBER_WORD, name))


def heads_sums(name: str) -> bool:
    """Take "Row total", "Total hours" and pandas' "All" too. "Total rebuild" is a task."""
    first, _, rest = name.partition(" ")
    if SUM_WORD.fullmatch(first):
        return not rest or rest[0] in "([" or names_a_cost(rest)
    return name == "All" or bool(SUM_WORD.fullmatch(name.rpartition(" ")[2]))


def states_a_summary(name: str) -> bool:
    """Tell whether a line of this name is no row of costs in any table, unlike "Max" or "Media"."""
    return bool(SUM_WORD.fullmatch(name) or MEAN_WORD.fullmatch(name))


def may_head_a_summary(name: str) -> bool:
    return heads_sums(name) or bool(SUMMARY_WORD.fullmatch(name.partition(" ")[0]))


def form_of(name: str) -> str:
    """Return what names such as "T1" and "T2", or "Crane A" and "Crane B", have in common."""
    return re.sub(r"\d+|\b\w$", "#", name)
