"""The code page is a reading like any other."""

import json
from collections import Counter

import pytest
from support import code_pages
from support.decorations import RIGHT, WRONG, offered, reading
from support.running import TESTS

from pmmwm_bench import InputError
from pmmwm_bench.experiment.config import load_config

SPANISH = TESTS / "fixtures" / "named-lines" / "spanish-cp1252.csv"
START = "row;column;part\nMuñoz;Corte;1\nLuis;Pintura;2\nMarta;Embalaje;1\n"


def counts_of(kind, tmp_path):
    tables = code_pages.outcomes(code_pages.KINDS[kind], 200, 7, tmp_path / "table")
    return Counter(found for _, found in tables)


def test_hardly_any_name_is_garbled_and_most_western_ones_are_read(tmp_path):
    western = counts_of("Western names", tmp_path)
    others = counts_of("names in other code pages", tmp_path)
    assert western[WRONG] + others[WRONG] <= 0.01 * 400
    assert western[RIGHT] >= 0.8 * 200


def test_every_table_of_pounds_euros_or_dashes_is_read(tmp_path):
    assert counts_of("£, € or dashes", tmp_path) == {RIGHT: 200}


def test_the_question_shows_a_name_in_each_spelling():
    assert "'Muñoz' in cp1252, or 'Muńoz' in cp1250" in reading(SPANISH)[1].cause
    assert offered(SPANISH)[0].row_names[0] == "Muñoz"


def test_an_accent_outside_the_table_raises_no_question(saved):
    text = "Turno de Muñoz\nwho;Cut;Glue\nAnn;4;7\nBob;6;2\n"
    assert reading(saved(text.encode("cp1252")))[0].n == 2


def test_a_letter_that_is_a_dash_in_another_page_does_not_choose_that_page(saved):
    text = "имя;А;В;С\nСергей;4;7;9\nОльга;6;2;5\nНаталья;3;8;1\n"  # noqa: RUF001
    path = saved(text.encode("cp1251"))
    assert (offered(path) or reading(path))[0].row_names[0] == "Сергей"


def test_a_table_may_end_as_dos_ends_a_file(saved):
    assert reading(saved(b"who,A,B\r\nAnn,4,7\r\nBob,6,2\r\n\x1a"))[0].n == 2


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "mac_roman"])
def test_a_start_finds_the_tables_names_in_any_code_page(cli, encoding):
    (cli.folder / "start.csv").write_bytes(START.encode(encoding))
    flags = "--m", 2, "--start", "start.csv", "--encoding", "cp1252", "--json"
    (run,) = json.loads(cli("run", SPANISH, *flags).stdout)
    assert run["start_objective"] == 88
    assert "Muñoz" in (cli.folder / run["plan"]).read_text("utf-8")


def test_a_plan_whose_parts_could_be_spelt_in_two_ways_is_not_guessed(cli):
    (cli.folder / "t.csv").write_text("who;A;B\nLuis;4;7\nMarta;6;2\n")
    (cli.folder / "fixed.csv").write_bytes("Luis;Jiří\nMarta;Norte\n".encode("cp1250"))
    command = "run", "t.csv", "--m", 2, "--fixed", "fixed.csv"
    assert "'Jiří' in cp1250" in cli(*command, status=2).stderr
    assert "Part Jiří" in cli(*command, "--encoding", "cp1250").stdout


def test_a_config_is_refused_only_if_its_code_page_changes_a_value(saved):
    assert load_config(str(saved("# Muñoz\nseed = 3\n".encode("cp1252")))).seed == 3
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_config(str(saved('algorithms = ["Jiří=tabu"]\n'.encode("cp1250"))))
