"""Each constraint against its meaning in plain Python, on every assignment."""

import itertools
import re

import pytest

import arbopt

ALIKE = {"a": [5, 7, 9], "b": [5, 7], "c": [5, 7, 9], "d": [5, 7, 9]}
UNLIKE = {"a": [5, 7, 9], "b": [9, 5], "c": [7, 0, 9], "d": range(6)}
PLAIN = {"a": range(8), "b": range(2), "c": range(3), "d": range(6)}
SCOPE = list(ALIKE)


def check(domains, add, holds):
    model = arbopt.Model()
    for name, labels in domains.items():
        model.add_variable(name, labels)
    add(model)
    everything = list(itertools.product(*domains.values()))
    expected = sorted(labels for labels in everything if holds(labels))
    assert 0 < len(expected) < len(everything)
    assert sorted(tuple(solution.values.values()) for solution in model.ranked()) == expected


@pytest.mark.parametrize("domains", [ALIKE, UNLIKE, PLAIN])
@pytest.mark.parametrize(
    ("add", "holds"),
    [
        (lambda m: m.add_all_different(SCOPE[:3]), lambda x: len(set(x[:3])) == 3),
        (
            lambda m: m.add_among(SCOPE, [5, 7], least=2, most=3),
            lambda x: 2 <= x.count(5) + x.count(7) <= 3,
        ),
        (
            lambda m: m.add_cardinality(SCOPE, {5: 1, 7: (0, 1)}),
            lambda x: x.count(5) == 1 and x.count(7) <= 1,
        ),
    ],
)
def test_counting(domains, add, holds):
    check(domains, add, holds)


@pytest.mark.parametrize(("domains", "total"), [(ALIKE, 24), (UNLIKE, 20), (PLAIN, 9)])
def test_sum(domains, total):
    check(domains, lambda m: m.add_sum(SCOPE, "==", total), lambda x: sum(x) == total)


def test_linear():
    check(
        UNLIKE,
        lambda m: m.add_linear({"a": 2, "b": [0, -3], "d": {5: 4}}, ">=", 15),
        lambda x: 2 * x[0] - 3 * (x[1] == 5) + 4 * (x[3] == 5) >= 15,
    )


def test_regular():
    steps = [("up", 5, "up"), ("up", 7, "up"), ("up", 7, "down"), ("down", 9, "down")]
    check(
        ALIKE,
        lambda m: m.add_regular(SCOPE, steps, start="up", accepting=["down"]),
        lambda x: re.fullmatch("[57]*79*", "".join(map(str, x))),
    )


def test_listed_tuples():
    allowed = [(5, 9), (9, 5)]
    check(UNLIKE, lambda m: m.add_constraint(["a", "b"], allowed), lambda x: x[:2] in allowed)


def test_a_penalty_buys_a_breach():
    model = arbopt.Model(sense="max", decimals=1)
    model.add_variables(["x", "y"], 2)
    model.add_tables(["x", "y"], [[0, 3], [0, 2]])
    model.add_linear({"x": 1, "y": 1}, "<=", 1, penalty=1.5)
    assert [solution.objective for solution in model.ranked()] == [3.5, 3, 2, 0]


def test_a_conflict_names_constraints():
    model = arbopt.Model()
    model.add_variables(range(12), range(1, 13))
    model.add_sum([5, 6], ">=", 3, name="harmless")
    model.add_all_different(range(12), name="distinct")
    model.add_sum([0, 1, 2], "<=", 5, name="small")
    conflict = model.solve().explain().conflict
    assert [function.name for function in conflict.functions] == ["distinct", "small"]


def test_a_conflict_of_a_penalty_with_the_bound():
    model = arbopt.Model(sense="max")
    model.add_variables(["x", "y"], 2)
    model.add_table("x", [0, 4], name="gain")
    model.add_linear({"y": 1}, "<=", 1, penalty=9, name="harmless")
    model.add_linear({"x": 1}, "<=", 0, penalty=3, name="fine")
    model.bound = 1
    conflict = model.solve().explain().conflict
    assert [function.name for function in conflict.functions] == ["gain", "fine"]
