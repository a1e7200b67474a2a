"""The attributes of an instance that `--by` takes. Reading this loads nothing heavy."""

ATTRIBUTES = {
    "m": "the number of parts",
    "capacity": "the most rows in a part",
    "rows-per-part": "n ÷ m, rounded up",
    "density": "the percentage of the cells that are edges",
    "n": "the number of rows",
}
