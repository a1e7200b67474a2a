import copy
import json
import pickle
import re
import sys

import numpy as np
import pytest
from support.oracles import INF
from support.running import ROOT

from pmmwm_bench import Instance, generate, read, solve, write_text
from pmmwm_bench.check_certificate import Rejected, check, main
from pmmwm_bench.experiment.certifying import checked, plain_table
from pmmwm_bench.formats.plan import plan_csv

BY_ARGUMENT = {
    "labels": generate("RAND", 30, 2),
    "counting": Instance(np.where(np.eye(3), [7, 7, 8], INF), 2),
    "steps": generate("PLANE", 12, 6, 2),
    "multipliers": Instance([[1, 9, 30], [13, 20, 17], [18, 27, 15]], 2, fixed=[0, 1, 1]),
}


def altered(value):
    """Each way to change one number in it by a little."""
    if isinstance(value, list):
        for at, item in enumerate(value):
            yield from ([*value[:at], other, *value[at + 1 :]] for other in altered(item))
    elif type(value) is int:
        yield from (value + 1, value - 1, float(value))


@pytest.mark.parametrize("argument", BY_ARGUMENT)
def test_a_certificate_holds_and_an_altered_one_does_not(argument):
    instance = BY_ARGUMENT[argument]
    result = pickle.loads(pickle.dumps(solve(instance)))
    assert (result.proof, result.certificate["argument"]) == ("certificate", argument)
    assert checked(instance, result) == (result.objective, result.objective)

    table, claim = plain_table(instance), result.certificate
    solution = list(zip(result.matching.tolist(), result.partition.tolist(), strict=True))
    keys = claim.keys() & {"row_labels", "column_labels", "total", "best_pattern"}
    changes = [{key: other} for key in keys for other in altered(claim[key])]
    changes += [{"lower_bound": str(result.objective + 1)}, {"m": 30, "capacity": 30}]
    if keys:  # keeps the total, but some edge is now below its labels
        labels = claim["row_labels"]
        changes.append({"row_labels": [labels[0] + 1, labels[1] - 1, *labels[2:]]})
    for change in changes:
        with pytest.raises(Rejected):
            check(table, solution, claim | change)


@pytest.mark.parametrize("argument", BY_ARGUMENT)
def test_no_argument_passes_for_a_bound_that_is_false(argument):
    """With a worse solution, the claim of a higher bound has to fail by the argument itself."""
    instance = BY_ARGUMENT[argument]
    result = solve(instance)
    matching = np.roll(result.matching, 1) if instance.weights.min() >= 0 else result.matching
    partition = result.partition if instance.weights.min() >= 0 else np.zeros(3, int)
    claim = result.certificate | {"lower_bound": str(int(result.objective) + 3)}
    with pytest.raises(Rejected, match=r"less|something else"):
        check(
            plain_table(instance),
            list(zip(matching.tolist(), partition.tolist(), strict=True)),
            claim,
        )


def test_a_certificate_of_another_table_is_rejected():
    instance = BY_ARGUMENT["labels"]
    costs = instance.costs.copy()
    costs[3, costs[3].argmax()] += 1
    with pytest.raises(Rejected, match="another table"):
        checked(Instance(costs, 2), solve(instance))


def test_a_proof_by_search_has_a_certificate_for_less():
    instance = generate("PLANE", 12, 3, 4)
    result = solve(instance)
    objective, bound = checked(instance, result)
    assert result.proof == "search" and "by search" in str(result) and bound < objective


def test_a_certificate_is_of_the_parts_that_were_solved_for():
    instance = copy.copy(BY_ARGUMENT["labels"])
    result, instance.m = solve(instance), 5
    assert result.certificate["m"] == 2


def test_the_program_on_files(tmp_path, capsys):
    table, plan, claim = ROOT / "examples/yard.csv", tmp_path / "plan", tmp_path / "claim"
    instance = read(table, 3)
    result = solve(instance)
    plan.write_bytes(plan_csv(instance, result))
    claim.write_text(json.dumps(result.certificate))
    write_text(instance, tmp_path / "text")
    assert main(table, plan, claim) == main(tmp_path / "text", plan, claim) == 0
    assert "objective 25.5, lower bound 25.5" in capsys.readouterr().out
    plan.write_text("".join(f"{column} 0\n" for column in result.matching))
    assert main(table, plan, claim) == 3
    plan.write_text("0 0\n" * 9)
    assert main(table, plan, claim) == main(table, claim, plan) == 1


def test_rounded_costs_and_a_huge_one_that_means_never(tmp_path, capsys):
    table, plan, claim = (tmp_path / name for name in ("table", "plan", "claim"))
    table.write_text("0.12345678901234567,1e30\n7,0.5\n")
    with pytest.warns(UserWarning, match="rounds"):
        instance = read(table, 1)
    result = solve(instance)
    plan.write_bytes(plan_csv(instance, result))
    claim.write_text(json.dumps(result.certificate))
    assert result.certificate["ceiling"] and main(table, plan, claim) == 0
    assert "rounded down" in capsys.readouterr().out


def test_the_checker_imports_only_the_standard_library():
    source = (ROOT / "pmmwm_bench/check_certificate.py").read_text()
    imported = set(re.findall(r"^\s*(?:from|import) ([\w.]+?)\b", source, re.MULTILINE))
    assert imported and imported <= sys.stdlib_module_names
