"""Diverse solutions and Pareto fronts."""

import pytest

import arbopt


@pytest.fixture
def price(root):
    return arbopt.read(root / "examples/bicycle_price.cfn")


@pytest.fixture
def weight(root):
    return arbopt.read(root / "examples/bicycle_weight.cfn")


def test_diverse(price):
    assert [solution.objective for solution in price.ranked(3, distance=2)] == [510, 820, 1010]
    ranking = price.ranked(distance=2, project=["fork", "wheels"])
    assert [solution["fork"] for solution in ranking] == ["steel", "carbon"]
    assert ranking.is_exhausted()
    with pytest.raises(arbopt.Error, match="at least 1"):
        price.ranked(distance=0)


def test_pareto(price, weight, tmp_path):
    front = price.pareto(weight, observations={"wheels": "racing"})
    points = [(point.objective, point["frame"]) for point in front]
    assert points[:2] == [((860, 4900), "steel"), ((1010, 4200), "alloy")]
    assert front.is_exhausted()
    front.result().write_report(tmp_path / "front.html")
    assert "#2: [1010, 4200]" in (tmp_path / "front.html").read_text()
    with pytest.raises(arbopt.Error, match="no explanation"):
        front.result().explain()


def test_pareto_needs_the_same_variables(price):
    with pytest.raises(arbopt.Error, match="variables"):
        price.pareto(arbopt.Model())
