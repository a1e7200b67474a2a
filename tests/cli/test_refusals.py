"""Bad usage ends with status 2 and names its cause."""

import pytest
from support.running import ROOT, TINY

YARD = ROOT / "examples/yard.csv"
FILES = {
    "one.csv": "North-1\n",
    "unknown.csv": "row,column,part\nNorth-1,Lorry,1\nNorth-2,Truck,2\n",
    "blocks.toml": "[[blocks]]\nseed = 3\n",
    "variant.toml": "variants = [{ extra = 3 }]\n",
    "old.toml": "rows_a_part = [2]\n",
    "wide.mtx": "%%MatrixMarket matrix array real symmetric\n2 3\n",
    "cut.gz": b"\x1f\x8b" + bytes(20),
    "empty/notes.md": "",
}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--m", "two"], "not a whole number"),
        (["--m", "5..2"], "must rise"),
        (["--cost", "hours"], "need a FILE"),
        (["--config", "blocks.toml"], "may set only"),
        (["--config", "variant.toml"], "a variant is such as"),
        (["--config", "old.toml"], "did you mean 'rows_per_part'"),
        ([*TINY, "--algorithm", "a=mp", "--algorithm", "a=tabu"], "two algorithms are named"),
        (["empty", "--m", 2], "holds no file"),
        (["wide.mtx", "--m", 2], "must be square"),
        (["cut.gz", "--m", 2], "damaged .gz"),
        ([YARD, "--m", 2, "--cost", 2, "--layout", "matrix"], "--cost goes with"),
        ([YARD, "--m", 2, "--cost", "price"], "is not one heading"),
        ([YARD, "--m", 2, "--edges", "1,2"], "three headings or positions"),
        ([YARD, "--m", 2, "--edges", "1,2,3", "--layout", "jobs"], "does not go with"),
        ([YARD, "--m", 2, "--same-places", "--layout", "jobs"], "does not go with"),
        ([YARD, "--m", 2, "--same-places"], "same names on both sides"),
        ([YARD, "--m", 2, "--fixed", "one.csv"], "each line needs a row and a part"),
        ([YARD, "--m", 2, "--fixed", "none.csv"], "none.csv: no such file"),
        ([YARD, "--m", 2, "--start", "unknown.csv"], "has no column 'Lorry'"),
    ],
)
def test_a_refusal_names_its_cause(cli, words, cause):
    for name, content in FILES.items():
        (cli.folder / name).parent.mkdir(exist_ok=True)
        (cli.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    assert cause in cli("run", *words, "--dry-run", status=2).stderr
