"""`run` on a planner's table."""

import csv
import json
from collections import Counter

from support.running import ROOT

from pmmwm_bench import read, solve

EXAMPLE = ROOT / "examples" / "yard.csv"


def plan_of(cli, run):
    with (cli.folder / run["plan"]).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_readme_shows_what_the_example_prints(cli):
    done = cli.apart("run", EXAMPLE, "--m", 3)
    assert "9 rows × 10 columns" in done.stderr
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for line in done.stdout.splitlines()[1:]:
        assert line[line.find(" -m ") + 1 :] in readme  # the interpreter's name varies
    chart = cli.folder / done.stdout.partition("Chart")[2].split()[0]
    assert chart.read_bytes().startswith(b"\x89PNG")


def test_the_plan_json_and_python_agree(cli):
    (run,) = json.loads(cli("run", EXAMPLE, "--m", 4, "--capacity", 3, "--json").stdout)
    instance = read(EXAMPLE, m=4, capacity=3)
    result, loads = solve(instance), Counter()
    assert (run["matching"], run["partition"]) == (list(result.matching), list(result.partition))
    for row, line in enumerate(plan_of(cli, run)):
        column = run["matching"][row]
        assert (line["row"], line["column"]) == (
            instance.row_names[row],
            instance.column_names[column],
        )
        assert float(line["cost"]) == instance.costs[row, column]
        loads[int(line["part"]) - 1] += float(line["cost"])
    assert [loads[part] for part in range(4)] == run["loads"]
    assert max(loads.values()) == run["objective"] == result.objective


def test_an_edited_file_or_other_settings_get_a_new_answer(cli):
    def objective(text, *more):
        (cli.folder / "costs.csv").write_text(text)
        return json.loads(cli("run", "costs.csv", "--m", 1, "--json", *more).stdout)[0]["objective"]

    assert objective("1,9\n9,2") == 3
    assert objective("1,9\n9,4") == 5
    assert objective("1,9\n9,2", "--time-limit", 5) == 3
    assert objective("1,9\n9,2") == 3
    assert len(cli.rows()) == 3


def test_names_stay_text_everywhere(cli):
    name = "=1+1 <img src=x> $\\x_{$ |é.csv"
    (cli.folder / name).write_text(",@SUM(A1),$\\frac$\n=cmd|'x',1,9\n<b>-Zoë,9,2\n", "utf-8")
    cli.env |= {"PYTHONIOENCODING": "ascii"}
    cli.apart("run", name, "--m", 2)
    (run,) = json.loads(cli("run", name, "--m", 2, "--json", "--algorithm", "mp-ls").stdout)
    assert [line["row"] for line in plan_of(cli, run)] == ["'=cmd|'x'", "<b>-Zoë"]
    assert [line["column"] for line in plan_of(cli, run)] == ["'@SUM(A1)", "$\\frac$"]
    assert [row["instance"][:5] for row in cli.rows()] == ["'=1+1"] * 2

    cli.apart("report")
    report = cli.results / "report"
    page = (report / "index.html").read_text("utf-8")
    assert "=1+1 &lt;img src=x&gt;" in page and "<img src=x" not in page
    assert "\n'=1+1" in (report / "tables/unpaired.csv").read_text("utf-8")
    assert r"&lt;img src=x&gt; \$\\x\_{\$ \|" in (report / "tables/unpaired.md").read_text("utf-8")
    assert r"\$\textbackslash{}x\_\{\$" in (report / "tables/unpaired.tex").read_text("utf-8")


def test_rounding_is_said(cli):
    (cli.folder / "costs.csv").write_text("0.1,0.2\n0.2,0.30000000000000004")
    done = cli("run", "costs.csv", "--m", 1)
    assert "rounds" in done.stderr and "optimal to within" in done.stdout
