"""Solvers in other languages."""

import os
import signal
import subprocess
import tempfile

import numpy as np
import pytest
from support.running import ROOT, TINY, is_running, script, wait_until

from pmmwm_bench import InputError, InvalidSolutionError, generate, load_results, read, solve


def test_the_example_in_cpp(cli):
    subprocess.run(
        ["c++", "-std=c++17", "-o", cli.folder / "solver", ROOT / "examples/solver.cpp"], check=True
    )
    selection = "--set", "SPARSE20", "--set", "YARD", "--n", 20, "--m", 5, "--replicates", 1
    cli("run", *selection, "--algorithm", "command:./solver {instance} {solution} {time_limit}")
    rows = load_results(cli.results)
    assert list(rows["status"]) == ["ok"] * 6 and (rows["objective"] >= rows["lower_bound"]).all()
    assert (rows["n"].dtype, rows["seconds"].dtype, rows["optimal"].dtype) == (int, float, bool)
    reported = rows["trace"].str.rpartition("=")[2].astype(float)
    assert list(reported) == list(rows["objective"])


def test_generate_writes_text_that_run_reads(cli):
    command = "generate", *TINY, "--replicates", 1, "--format", "text"
    assert "1 written" in cli(*command).stdout and "1 already there" in cli(*command).stdout
    (path,) = cli.folder.glob("instances/RAND/*.txt")
    assert path.read_text().startswith("20 20 2 10 400\n0 0 ")
    assert np.array_equal(read(path).costs, generate("RAND", 20, 2, 10).costs)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("exit 3", "exited with status 3"),
        ("kill -SEGV $$", "died with signal 11"),
        ("true", "wrote no solution"),
        ('echo "0 x" > "$2"', "line 1 of the solution"),
        ('printf "0 0\\n0 0\\n" > "$2"', "column 0 is matched to 2 rows"),
        ("sleep 100", "overran the time limit of 0.01 s"),
    ],
)
def test_a_fault_is_named_and_leaves_nothing(tmp_path, monkeypatch, body, cause):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    start = f'sleep 100 & echo $! > {tmp_path}/child; echo "limit $3" >&2'
    with pytest.raises(InvalidSolutionError, match=f"{cause}.*stderr ends: limit 0.01"):
        solve(generate("RAND", 2, 1), script(tmp_path, f"{start}\n{body}"), time_limit=0.01)
    wait_until(lambda: not is_running(tmp_path / "child"), 5)
    assert not list((tmp_path / "scratch").iterdir())


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("./absent {instance} {solution}", "no program"),
        ("sh {instance}", "no {solution}"),
        ("'a", "quot"),
    ],
)
def test_a_bad_command(command, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("RAND", 2, 1), f"command:{command}")


def test_an_interrupted_run_leaves_no_program_and_no_file(cli):
    scratch, child = cli.folder / "scratch", cli.folder / "child"
    scratch.mkdir()
    cli.env |= {"TMPDIR": str(scratch)}
    algorithm = script(cli.folder, "sleep 100 & echo $! > child; wait")
    process = cli.start("run", *TINY, "--replicates", 1, "--algorithm", algorithm)
    wait_until(lambda: child.exists() and child.read_text())
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=30)
    wait_until(lambda: not is_running(child) and not list(scratch.iterdir()), 10)
    assert process.returncode == 130
