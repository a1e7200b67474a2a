"""The plan's page in a real browser. `.ci/run` installs Chromium; without it these are skipped."""

import shutil
import subprocess
from decimal import Decimal

import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from scipy.sparse import eye_array
from support.invented_rows import SEED, report, row, table

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.plans.page import plan_page

BROWSERS = "google-chrome", "chromium", "chromium-browser"
CHROMIUM = next(filter(None, map(shutil.which, BROWSERS)), None)
NAMES = ["<script>document.title='run'</script>", "<img src=x>", "عامل", "W" * 200, "{{ 7 * 7 }}"]


def page_of(rows, m):
    names = [f"{NAMES[at % len(NAMES)]} {at}" for at in range(rows)]
    costs = generate("PLANE", rows, 1).costs
    instance = Instance(
        costs, m, name=NAMES[0], row_names=names, column_names=names, part_names=names[:m]
    )
    start = np.arange(rows), np.arange(rows) % m
    return plan_page(instance, solve(instance, time_limit=0.01, start=start), NAMES, [])


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_pages_fit_wide_and_narrow_windows_and_names_stay_text():
    with sync_playwright() as playwright:
        page, requests = playwright.chromium.launch(executable_path=CHROMIUM).new_page(), []
        page.on("request", requests.append)
        for rows, m in ((10, 2), (400, 200)):
            page.set_content(page_of(rows, m).decode())
            for width in (1280, 360):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                assert page.locator(".bar").first.bounding_box()["width"] > width / 3
            assert page.locator("script, img").count() == 0 and NAMES[0] in page.title()
            assert all(name in page.locator("ul").inner_text() for name in NAMES)
            assert page.locator(".bar span").count() == rows
            assert page.locator(".parts section").count() == m
            assert page.locator("mark").count() == (rows if rows == 10 else 0)
        assert not requests


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_the_table_by_instance_sorts_and_marks_the_best(tmp_path):
    specs = load_config(None, n=(100,), sets=("RAND",), seed=SEED).specs()
    rows = [row(spec, "</script>x", objective=Decimal(9 + at)) for at, spec in enumerate(specs)]
    report(tmp_path, rows + [row(spec, "mp") for spec in specs])
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.goto((tmp_path / "report/index.html").as_uri())
        lines = page.locator("#instances tbody tr")
        assert lines.count() == 100 < len(specs)
        column = [*table(tmp_path, "instances")[0]].index("</script>x")
        for objective, marked in (("9", "9"), (str(8 + len(specs)), "10")):
            page.get_by_role("button", name="</script>x").click()
            assert lines.first.locator("td").nth(column).inner_text() == objective
            assert lines.first.locator("mark").inner_text() == marked
        page.fill("#instance-filter", specs[-1].name)
        assert lines.count() == 1


def test_the_page_of_a_huge_table_stays_small():
    instance = Instance(eye_array(20_000), 400, 50)
    page = plan_page(instance, solve(instance), [], []).decode()
    assert len(page) < 1.5e6 and "the other 150 are in the CSV" in page


@pytest.mark.skipif(not (CHROMIUM and shutil.which("pdftotext")), reason="needs Chromium, Poppler")
def test_every_printed_sheet_names_the_part_of_its_first_row(tmp_path):
    rows = [f"Slot{at}" for at in range(90)]
    costs = generate("PLANE", 90, 1).costs
    instance = Instance(costs, 2, row_names=rows, part_names=["Alder", "Birch"])
    result = solve(instance)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.set_content(plan_page(instance, result, [], []).decode())
        page.pdf(path=tmp_path / "plan.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "plan.pdf", "-"], text=True)
    sheets = [sheet for sheet in text.partition("Each part")[2].split("\f") if "Slot" in sheet]
    assert len(sheets) > 2
    for sheet in sheets:
        above, _, below = sheet.partition("Slot")
        assert instance.part_name(result.partition[int(below.split()[0])]) in above
