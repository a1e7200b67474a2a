"""JSON, by one rule: a table is two levels of lists or objects with a number for each pair.

Other levels, above, between or below those two, only name the table, as `rows.elements.duration`
does. A list or an object of records is a table too, with a line for each record. One level of
numbers is a list of jobs.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...errors import InputError, listing
from ..cells.grid import Grid, grid_of
from ..cells.numbers import NUMBER, could_be_cost
from ..layout.words import names_a_cost
from ..options import ReadOptions
from ..table import Account
from .keyed_json import are_records, ask_if_records

JSON = re.compile(r'\s*(\[\s*[\[\]{]|\{\s*["}]|\[(\s*[\d.eE+-]+\s*,)*+\s*[\d.eE+-]+\s*\]\s*$)')

_PREFERRED = ("duration", "cost", "time", "matrix", "distance")
_NO_COSTS = re.compile(r"index|\bids?\b|_id\b|location|coordinate|window|position", re.I)
_SIDE_WORDS = (
    re.compile(r"row|index|origin|source|from|worker|agent", re.I),
    re.compile(r"col|destination|target|^to|task|job", re.I),
)
_DEEPEST = 8
_JOBS = re.compile(r"jobs?|tasks?|durations|times|costs|weights", re.I)
_MOST_TABLES = 6

KeyPath = tuple[str, ...]
Line = dict[str, Any] | list[Any]


class Found(NamedTuple):
    path: KeyPath
    lines: list[Line]
    row_names: list[str] | None = None
    is_records: bool = False
    is_jobs: bool = False


def json_grid(text: str, options: ReadOptions, account: Account) -> tuple[Grid, str | None]:
    """Return the cells, and what has names, if the file settles that."""
    data = _parsed(text, options.decimal == "comma")
    found = _chosen(list(_tables(data, ())), options, account)
    lines = found.lines
    if found.is_jobs:
        if found.path:  # a file that names its list has its number of parts under a key too
            account.m = ()
        *names, duration = _members(lines[0])
        if names and _is_word(duration) and not could_be_cost(duration):  # or it would be a heading
            raise InputError(f"job {names[0]!r}: {duration[:40]!r} is not a number")
        return _grid(lines), None
    rows = found.row_names
    columns = None
    if all(isinstance(line, dict) for line in lines):
        columns = list(dict.fromkeys(key for line in lines for key in line))
        lines = [[dict(line).get(key) for key in columns] for line in lines]
    if rows and any(_is_text(line) for line in lines):  # the object's keys head columns
        if len(set(map(len, lines))) > 1:
            raise InputError(f"the lists under {listing(rows)} differ in length")
        return _grid([rows, *map(list, zip(*lines, strict=True))]), None
    if found.is_records:
        return _grid([columns or [], *lines]), None
    of_records = None
    if rows:
        keyed: list[Line] = [[key, *line] for key, line in zip(rows, lines, strict=True)]
        of_records = _grid([["id", *columns], *keyed] if columns else keyed)
        if are_records(of_records, lines[0] if columns else [], options):
            return of_records, None
    has_words = any(isinstance(line, list) and any(map(_is_word, line[:2])) for line in lines[:2])
    if has_words and not (rows and columns):
        return _grid(lines), None  # it has its names among its cells
    beside = _names_beside(data, len(lines), len(lines[0]))
    rows, columns = rows or beside[0], columns or beside[1]
    if of_records and not (options.states_a_reading or options.transpose):
        ask_if_records(of_records, options, account, is_headed=isinstance(found.lines[0], dict))
    if of_records and len(lines) > len(lines[0]) and not options.transpose:
        account.notes.append("the outer keys outnumber the inner ones, so they are the columns")
        lines = list(map(list, zip(*lines, strict=False)))
        rows, columns = columns, rows
    if rows:
        lines = [[name, *line] for name, line in zip(rows, lines, strict=True)]
    if not columns:
        return _grid(lines), "rows" if rows else "none"
    if not rows:
        return _grid([columns, *lines]), "columns"
    return _grid([["", *columns], *lines]), "both"


def _parsed(text: str, with_comma: bool) -> Any:
    """Parse JSON or JSON Lines.

    Numbers stay text, with all their digits, and with the mark that text is said to have.
    """
    as_text = (lambda digits: digits.replace(".", ",")) if with_comma else str
    decode = json.JSONDecoder(parse_float=as_text, parse_int=str, parse_constant=str).decode
    try:
        return decode(text)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):  # JSON Lines
            return [decode(line) for line in text.split("\n") if line.strip()]
        raise InputError(f"it is not valid JSON ({error})") from error


def _is_number(value: Any) -> bool:
    return isinstance(value, str) and any(form.fullmatch(value) for form in NUMBER.values())


def _is_word(value: Any) -> bool:
    is_text = isinstance(value, str) and not _is_number(value)
    return is_text and value.lower() not in ("nan", "infinity")


def _is_text(line: Line) -> bool:
    return isinstance(line, list) and bool(line) and all(map(_is_word, line))


def _members(node: Any) -> list[Any]:
    return list(node.values()) if isinstance(node, dict) else node if isinstance(node, list) else []


def _flat(record: dict[str, Any], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and len(path) < _DEEPEST:
            yield from _flat(value, (*path, key))
        else:
            yield (*path, key), value


def _lines(node: Any, depth: int = 0) -> dict[KeyPath, Line]:
    """Return each way to take one row of numbers from a node, by the keys that lead to them."""
    members = _members(node)
    if not members or depth > _DEEPEST:
        return {}
    if not any(isinstance(member, dict | list) for member in members[:50]):
        return {(): node}
    found: dict[KeyPath, Line] = {}
    if all(isinstance(member, dict | None) for member in members):
        records = [dict(_flat(member or {})) for member in members]
        paths = (path for record in records for path, value in record.items() if _is_number(value))
        for path in dict.fromkeys(paths):
            values = [record.get(path) for record in records]
            found[path] = dict(zip(node, values, strict=True)) if isinstance(node, dict) else values
    for key, member in node.items() if isinstance(node, dict) else ():
        below = _lines(member, depth + 1).items()
        found |= {(key, *path): line for path, line in below if _is_number(_first(line))}
    return found


def _first(line: Line) -> Any:
    return next((value for value in _members(line) if value is not None), "0")


def _tables(node: Any, path: KeyPath) -> Iterator[Found]:
    members = _members(node)
    if not members or len(path) > _DEEPEST:
        return
    is_object = isinstance(node, dict)
    is_flat = not any(isinstance(member, dict | list) for member in members)
    if is_flat and 2 * sum(map(_is_number, members)) > len(members):  # a faulty one will be named
        jobs = node.items() if is_object else zip(members)
        yield Found(path, list(map(list, jobs)), is_jobs=True)
    records = not is_object and all(isinstance(member, dict) for member in members)
    if records:
        flat = [{".".join(key): value for key, value in _flat(member)} for member in members]
        yield Found(path, list(flat), is_records=True)
    nested = not records or any(isinstance(value, dict | list) for value in members[0].values())
    if nested and all(isinstance(member, dict | list) for member in members):
        each = [_lines(member) for member in members]
        names = list(node) if is_object else _names_within(members)
        for inner in dict.fromkeys(inner for ways in each for inner in ways):
            everywhere = all(
                inner in ways or not one for ways, one in zip(each, members, strict=True)
            )
            is_wrapper = is_object and len(members) == 1 and (inner or _names_jobs(*node))
            if everywhere and not is_wrapper:
                empty = type(next(ways[inner] for ways in each if inner in ways))()
                yield Found((*path, *inner), [ways.get(inner, empty) for ways in each], names)
    for key, member in node.items() if is_object else ():
        yield from _tables(member, (*path, key))


def _names_within(members: list[Any]) -> list[str] | None:
    """Return the first field whose words tell all records apart."""
    for key in members[0] if all(isinstance(member, dict) for member in members) else ():
        names = [member.get(key) for member in members]
        if _is_text(names) and len(set(names)) == len(names):
            return names
    return None


def _names_beside(data: Any, rows: int, columns: int) -> list[list[str] | None]:
    """Find lists of words as long as a side. Where both sides are as long, their keys say which."""
    fields = _flat(data) if isinstance(data, dict) else ()
    lists = {path[-1]: words for path, words in fields if _is_text(words)}
    found: list[list[str] | None] = []
    for side, count in enumerate((rows, columns)):
        keys = [key for key, words in lists.items() if len(words) == count]
        keys = keys[:: -1 if side else 1]  # rows are mostly listed first
        keys = [key for key in keys if rows != columns or not _SIDE_WORDS[1 - side].search(key)]
        worded = [key for key in keys if _SIDE_WORDS[side].search(key)]
        found.append(lists[(worded or keys)[0]] if keys else None)
    return found


def _chosen(tables: list[Found], options: ReadOptions, account: Account) -> Found:
    wanted = options.sheet

    def name(table: Found) -> str:
        return ".".join(table.path)

    def rank(table: Found) -> tuple[object, ...]:
        words = " ".join([*table.path, *(table.lines[0] if table.is_records else ())]).lower()
        preferred = [word not in words for word in _PREFERRED]
        is_aside = table.is_records and len(table.path) > 0 and all(preferred)
        has_no_costs = bool(_NO_COSTS.search(name(table)))
        # A row of a matrix would pass for a list of jobs, so those come last.
        return table.is_jobs, has_no_costs, is_aside, table.is_records, *preferred

    if not tables:
        raise InputError(
            "it holds no table: no records, no list of numbers, and no number for each pair"
        )
    tables.sort(key=rank)
    if wanted is not None:
        fitting = [one for one in tables if name(one) == wanted]
        fitting += [one for one in tables if wanted in one.path]
        if not fitting:
            known = listing([repr(name(one)) for one in tables])
            raise InputError(f"it has no table named {wanted!r}; it has {known}")
        return fitting[0]
    best = tables[0]
    others = [one for one in tables[1:] if rank(one)[:4] == rank(best)[:4] and one.path]
    if others:
        answers = [{"sheet": name(one)} for one in (best, *others)[:_MOST_TABLES]]
        account.ask("it holds several tables", answers)
    elif best.is_jobs and best.path and not (options.states_a_layout or _names_jobs(best.path[-1])):
        # Nearly any JSON file has a few numbers under some key.
        cause = f"the numbers under {name(best)!r} may or may not be the durations of jobs"
        account.ask(cause, [{"sheet": name(best)}], is_pressing=True)
    return best


def _names_jobs(key: str) -> bool:
    return bool(_JOBS.fullmatch(key)) or names_a_cost(key)


def _grid(lines: list[Line]) -> Grid:
    return grid_of((number, list(map(_cell, line))) for number, line in enumerate(lines, 1))


def _cell(value: object) -> str:
    """Write a value as text. A null is no edge, and as a dash it does not make a blank line."""
    text = "-" if value is None else value if isinstance(value, str) else json.dumps(value)
    return text.encode(errors="replace").decode()
