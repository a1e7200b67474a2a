"""Each of the reader's rules, on a table where it applies and a similar one where it does not."""

import pytest
from support.decorations import reading

from pmmwm_bench.tables.layout import labels, layouts, margins, rules

EDGES = "a,p,5\na,q,6\nb,p,7\nb,q,9"
NAMED = "n,P,Q,R\nAl,15,26,17\nBo,28,19,24\nCy,23,18,29"
AMOUNTS = "n,P,Q,R,S\nAl,15,26,17,{}\nBo,28,19,24,{}\nCy,23,18,29,{}\nDi,{},{},{},{}"

EXAMPLES = {
    "usual_layout": (NAMED, "a," * 30),
    "rows_are_named": (NAMED, "5,2\n7,9"),
    "names_repeat": (EDGES, NAMED),
    "text_among_costs": (EDGES, "a,4,5\nb,2,6"),
    "costs_in_runs": ("4,5\n4,8\n4,2\n9,1\n9,7\n9,3", "4,5\n9,8\n4,2\n9,1\n4,7\n9,3"),
    "too_tall": ("5,2\n7,9\n1,4", "5,2\n7,9"),
    "text_keys": (EDGES, "1,1,5\n1,2,6\n2,1,7\n2,2,9"),
    "repeating_keys": (EDGES, "a,p,5\nb,q,6"),
    "fills_the_grid": (EDGES, "a,p,5\na,q,6\nb,r,7\nc,r,9"),
    "grouped_by_a_key": (EDGES, "a,p,5\nb,q,6\nb,p,7\na,q,9"),
    "pairs_repeat": (EDGES + "\na,p,5", EDGES),
    "keys_named_so": ("from,to,c\n" + EDGES, "u,v,c\n" + EDGES),
    "keys_never_repeat": ("a,4,5.5\nb,2,6.5", "a,p,5.5\nb,q,6.5"),
    "keys_unlike_names": (EDGES.replace("p", "1.5").replace("q", "2.5"), EDGES),
    "lines_have_names": ("w,a,p,5\nv,a,q,6\ny,b,p,7\nz,b,q,9", EDGES),
    "keys_apart": ("a,5.5,p\nb,6.5,q", "a,p,5.5\nb,q,6.5"),
    "cost_between_keys": ("a,5.5,p\nb,6.5,q", "5.5,a,p\n6.5,b,q"),
    "keys_headed_as_costs": ("u,time,cost\n" + EDGES, "u,v,cost\n" + EDGES),
    "as_wide_as_tall": ("4,1,5,3\n4,2,9,8\n2,1,7,7\n4,3,2,9", EDGES),
    "no_matching": ("a,p,5.5\nb,p,6.5", "a,p,5.5\na,q,6.5"),
    "one_number_a_line": ("a,5\nb,6", "a,5,3\nb,6,9"),
    "headed_as_jobs": ("job,time\na,5\nb,6", "who,size\na,5\nb,6"),
    "headed_as_cost": ("u,v,cost\n" + EDGES, "u,v,time\n" + EDGES),
    "headed_as_measure": ("u,v,time\n" + EDGES, "u,v,cost\n" + EDGES),
    "headings_alike": ("M1,M2,M3\n1,1,5\n1,2,6\n2,1,7", "aa,bb,cc\n1,1,5\n1,2,6\n2,1,7"),
    "numbers_unused": ("a,p,5.5,3.5\na,q,7.5,1.5\nb,p,2.5,8.5", EDGES),
    "telling_word": ("id,P,Q,R\n7,15,26,17\n3,28,19,24", "k,P,Q,R\n7,15,26,17\n3,28,19,24"),
    "other_side_named": ("k,P,Q,R\n7,15,26,17\n3,28,19,24", "7,15,26,17\n3,28,19,24"),
    "has_no_name": (NAMED.replace("\nAl", "\n,1,2,3\nAl"), NAMED),
    "margin_has_no_name": (NAMED + "\n,66,63,70", NAMED + "\nDi,66,63,70"),
    "name_stands_out": (
        "kk,T1,T2,T3\n7,15,26,17\n3,28,19,24",
        "T0,T1,T2,T3\n7,15,26,17\n3,28,19,24",
    ),
    "stands_first": ("1,15,26,17\n2,28,19,24\n3,23,18,29", "9,15,26,17\n2,28,19,24\n5,23,18,29"),
    "empty_corner": (",14,9\n6,,5", "3,14,9\n6,,5"),
    "lone_hole": (AMOUNTS.format(20, 21, 22, 25, 16, 20, ""), AMOUNTS.format(*range(20, 27))),
    "amounts_balance": (AMOUNTS.format(20, 21, 22, 25, 16, 22, ""), AMOUNTS.format(*range(20, 27))),
    "corner_is_their_total": (
        AMOUNTS.format(20, 21, 22, 25, 16, 22, 63),
        AMOUNTS.format(20, 21, 22, 25, 16, 22, ""),
    ),
    "on_another_scale": (
        AMOUNTS.format(200, 310, 220, 25, 16, 22, 270),
        AMOUNTS.format(*range(20, 27)),
    ),
    "outside_the_costs": (
        AMOUNTS.format(35, 41, 32, 25, 16, 22, 37),
        AMOUNTS.format(*range(20, 27)),
    ),
}


@pytest.mark.parametrize("rule", rules.RULES)
def test_a_rule_applies_where_it_should_and_only_there(rule, tmp_path, monkeypatch):
    applied = set()

    def noting(**facts):
        applied.update(name for name, times in facts.items() if times)
        return rules.score(**facts)

    for module in (labels, layouts, margins):
        monkeypatch.setattr(module, "score", noting)
    for text, applies in zip(EXAMPLES[rule], (True, False), strict=True):
        applied.clear()
        (tmp_path / "table").write_text(text)
        reading(tmp_path / "table")
        assert (rule in applied) == applies, text


def test_a_score_adds_up_its_rules():
    assert rules.score(text_keys=2, too_tall=True, lone_hole=False) == 2 * 3 - 5
