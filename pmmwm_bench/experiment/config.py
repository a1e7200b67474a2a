"""Loading a config, from a TOML file and from flags."""

import re
import tomllib
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ..algorithms.names import usual_spelling
from ..algorithms.options import SolveOptions
from ..algorithms.parameters import KEY, Value, text_of
from ..bundled import bundled
from ..errors import InputError, unknown, whole_number
from ..formats.encoding import contenders, decode, encodings_of, spellings
from ..generators import grid
from .design import Config
from .selecting import selection_from, sizes_meant

_LISTS = ("sets", "n", "m", "capacity", "algorithms", "rows_per_part", "variants")
_OF_A_BLOCK = ("sets", "n", "m", "capacity", "rows_per_part", "variants", "replicates")
_OPTIONS = tuple(option.name for option in fields(SolveOptions))
_KEYS = (*_LISTS, "replicates", "seed", "solver_seeds", "params", "blocks", *_OPTIONS)


def load_config(name: str | None, **flags: Any) -> Config:
    """Load a named config or a TOML file, and apply the flags. A value of `n` may be a range."""
    path = _find(name or "paper")
    try:
        values = _values_in(path.read_bytes())
        blocks = _blocks_in(values)
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"config {path}: {error}") from error
    flags = {key: flag for key, flag in flags.items() if flag not in (None, ())}
    if "params" in flags:  # a flag replaces the values of its key alone
        flags["params"] = values.get("params", {}) | flags["params"]
    if "n" in flags:
        flags["n"] = sizes_meant(flags["n"], blocks, name or "the paper")
    whole = _checked(values | flags)
    selected = selection_from(blocks, whole, flags.keys(), is_a_benchmark=name is not None)
    return replace(whole, blocks=tuple(selected))


def _values_in(data: bytes) -> dict[str, Any]:
    encodings = contenders(encodings_of(data))
    texts = (decode(data, encoding) for encoding in encodings)
    values, *others = (tomllib.loads(text.replace("\r\n", "\n")) for text in texts)
    if any(other != values for other in others):
        raise InputError(f"it may have {spellings(data, encodings)}; save it as UTF-8")
    return values


def _blocks_in(values: dict[str, Any]) -> list[Config]:
    """Return the config's blocks. One without any is a block itself."""
    blocks = values.get("blocks", [])
    if not isinstance(blocks, list) or not all(
        isinstance(block, dict) and block.keys() <= set(_OF_A_BLOCK) for block in blocks
    ):
        raise InputError(f"each of the [[blocks]] may set only {', '.join(_OF_A_BLOCK)}")
    return [_checked(values | block) for block in blocks or [{}]]


def _find(name: str) -> Path:
    named = {path.stem: path for path in sorted(bundled("configs").glob("*.toml"))}
    if name in named:
        return named[name]
    if not Path(name).is_file():
        raise unknown("config", name, (*named, "the path of a TOML file"))
    return Path(name)


def _checked(values: dict[str, Any]) -> Config:
    checked: dict[str, Any] = {}
    for key, value in values.items():
        if key not in _KEYS:
            raise unknown("key", key, _KEYS)
        if key in _LISTS:
            items = value if isinstance(value, list | tuple) else [value]
            if not items:
                raise InputError(f"{key} is empty; leave it out to get the default")
            if key == "sets":
                items = [name for item in items for name in grid.sets_named(item)]
            elif key == "algorithms":
                items = [usual_spelling(str(item)) for item in items]
            elif key == "variants":
                items = [_variant(item) for item in items]
            else:
                items = [whole_number(key, item, 1) for item in items]
            checked[key] = tuple(dict.fromkeys(items))
        elif key == "replicates":
            counts = value if isinstance(value, dict) else {"small": value, "large": value}
            if unknown_keys := sorted(counts.keys() - {"small", "large"}):
                raise unknown("key of replicates", unknown_keys[0], ("small", "large"))
            checked[key] = {size: whole_number(key, count, 1) for size, count in counts.items()}
        elif key == "params":
            checked[key] = _params(value)
        elif key in ("seed", "solver_seeds"):
            checked[key] = whole_number(key, value, int(key == "solver_seeds"))
    options = SolveOptions(**{key: values[key] for key in _OPTIONS if key in values})
    return Config(**checked, options=options)


def _params(table: object) -> dict[str, tuple[str, ...]]:
    if not isinstance(table, dict):
        raise InputError(f"params is a table such as {{ patience = [5, 20] }}, not {table!r}")
    params = {}
    for key, value in table.items():
        if not re.fullmatch(KEY, key):
            raise InputError(f"{key!r} cannot be a parameter's key, which is a word such as heat")
        items = value if isinstance(value, list) else [value]
        if not items:
            raise InputError(f"the parameter {key} has no values")
        params[key] = tuple(dict.fromkeys(_value_text(key, item) for item in items))
    return params


def _value_text(key: str, item: object) -> str:
    """Return the value as it will stand in a name, where brackets and commas set it apart."""
    text = text_of(item).strip()
    fits_in_a_name = text.isprintable() and re.fullmatch(r"[^][,]+", text)
    if not (isinstance(item, Value) and fits_in_a_name):
        raise InputError(
            f"{item!r} cannot be a value of {key}; a value is a number, true, false, or some text "
            "without commas and square brackets"
        )
    return text


def _variant(item: object) -> tuple[int, int]:
    if not isinstance(item, dict) or item.keys() - {"spare", "missing"}:
        raise InputError(f"a variant is such as {{ spare = 25, missing = 60 }}, not {item!r}")
    spare, missing = (whole_number(key, item.get(key, 0), 0) for key in ("spare", "missing"))
    return spare, missing
