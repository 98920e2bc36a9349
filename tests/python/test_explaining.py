from html.parser import HTMLParser

import pytest

import arbopt


def test_charges_come_dearest_first(shifts):
    charges = shifts.solve(observations={"ann": "night", "bob": "late"}).explain().charges
    assert [(c.function.name, c.function.scope, c.excess) for c in charges] == [
        ("ann's wishes", ("ann",), 5),
        ("bob's wishes", ("bob",), 3),
    ]


def test_a_conflict_of_observations(shifts, tmp_path):
    result = shifts.solve(observations={"ann": "late", "bob": "night"})
    assert (result.status, result.objective, result.values) == ("infeasible", None, None)
    with pytest.raises(arbopt.Error, match="infeasible"):
        result["ann"]
    with pytest.raises(TimeoutError):
        result.explain(time_limit=0)
    conflict = result.explain().conflict
    assert [function.name for function in conflict.functions] == ["bob's wishes"]
    assert (conflict.observations, conflict.is_minimal) == ({"bob": "night"}, True)
    result.write_report(tmp_path / "why.html")
    assert "observed bob=night" in (tmp_path / "why.html").read_text()


def test_a_conflict_with_the_bound(shifts):
    shifts.add_table("ann", [7, 7, 7], name="the same for all")
    shifts.bound = 10
    conflict = shifts.solve().explain().conflict
    assert conflict.uses_bound
    assert [function.index for function in conflict.functions] == [0, 1, 2]


def test_names_stay_text_in_the_report(tmp_path):
    name = "</title><img src='x'>&amp;\""
    model = arbopt.Model(name=name)
    model.add_variable(name, [name, "other"])
    model.add_table(name, [1, 0], name=name)
    model.solve(observations={name: name}).write_report(tmp_path / "run.html")

    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed((tmp_path / "run.html").read_text())
    assert "svg" in tags
    assert not tags & {"img", "script", "link"}
    assert f"{name} at {name}={name}" in "".join(texts)
