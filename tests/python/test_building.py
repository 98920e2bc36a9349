import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import arbopt

INF = math.inf


def objectives(model):
    return [solution.objective for solution in model.ranked()]


@pytest.mark.parametrize(
    "table",
    [
        [[1, 2, 3], [4, 5, 6]],
        np.array([[1, 2, 3], [4, 5, 6]], np.uint8),
        np.array([[1, 4], [2, 5], [3, 6]], np.float32).T,
        [[Decimal(1), Fraction(4, 2), 3], [4.0, np.int8(5), 6]],
        lambda x, y: 3 * (x is None) + y // 10,
        {(x, y): 3 * (x is None) + y // 10 for x in ["a", None] for y in [10, 20, 30]},
    ],
)
def test_every_form_of_a_table_means_the_same(table):
    model = arbopt.Model()
    model.add_variable(("x", 1), ["a", None])
    model.add_variable(7, range(10, 31, 10))
    model.add_table([("x", 1), 7], table)
    assert objectives(model) == [1, 2, 3, 4, 5, 6]
    assert model.evaluate({("x", 1): None, 7: 10}) == 4


def test_tables_from_one_array_go_by_name():
    model = arbopt.Model()
    model.add_variables([2, 0, 1], 2)
    model.add_tables(np.array([[0, 1], [1, 2]]), np.arange(8).reshape(2, 2, 2))
    model.add_tables([[0], [2]], [0, 100], names=["p", "q"])
    model.add_tables([], [])
    assert model.evaluate({0: 1, 1: 0, 2: 1}) == 2 + 5 + 200
    assert model.function_count == 4


def test_costs_are_exact():
    model = arbopt.Model()
    model.add_variable("x", 3)
    model.add_table("x", [2**55 + 1, INF, 2**55 + 3])
    assert objectives(model) == [2**55 + 1, 2**55 + 3]


def test_decimals_round_and_add_up_exactly():
    model = arbopt.Model(decimals=2, sense="max")
    model.add_variable("x", 2)
    model.add_table("x", [0.1, -INF])
    model.add_table("x", {0: 0.2004})
    model.add_table([], Decimal("1.009"))
    assert objectives(model) == [1.31]


def test_the_bound_is_strict(shifts):
    shifts.bound = 6
    assert (shifts.bound, objectives(shifts)) == (6, [3, 4])
    shifts.bound = None
    assert objectives(shifts) == [3, 4, 6, 9]


PAIR = ["ann", "bob"]
ZEROS = np.zeros((3, 3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.add_variables(["cy", "ann"], 2), "called 'ann' already"),
        (lambda m: m.add_variables(["cy", "cy"], 2), "'cy' is given twice"),
        (lambda m: m.add_variable("cy", [1, 1]), "label 1 is given twice"),
        (lambda m: m.add_variable("cy", 0), "not 0"),
        (lambda m: m.add_table(["ann", "bobb"], ZEROS), "'bobb'; did you mean 'bob'?"),
        (lambda m: m.add_table(PAIR, np.zeros(9)), "needs the shape (3, 3), not (9,)"),
        (lambda m: m.add_table(PAIR, [[1], [1, 2]]), "rows of different lengths"),
        (lambda m: m.add_table("ann", [0, math.nan, 0]), "at index [1]: an entry cannot be NaN"),
        (lambda m: m.add_table("ann", [0, None, 0]), "holds None"),
        (lambda m: m.add_table("ann", ["1", "2", "3"]), "not real numbers"),
        (lambda m: m.add_table("ann", [0, 0.5, 0]), "Model(decimals=...)"),
        (lambda m: m.add_table("ann", [0, -INF, 0]), "the entry that forbids is inf"),
        (lambda m: m.add_table("ann", [0, 2**63 - 1, 0]), "fit 64 bits"),
        (lambda m: m.add_table("ann", [0, 10**400, 0]), "fit 64 bits"),
        (lambda m: m.add_table("ann", [0, 1e30, 0]), "fit 64 bits"),
        (lambda m: m.add_table("ann", {"noon": 1}), "'ann' has no value 'noon'"),
        (lambda m: m.add_table(PAIR, {"late": 1}), "tuples of 2 labels"),
        (lambda m: m.add_table("ann", [0, 0, 0], level=-1), "the level"),
        (lambda m: m.add_tables([PAIR, PAIR], [ZEROS, ZEROS + math.nan]), "index [1, 0, 0]"),
        (lambda m: m.add_tables([PAIR, PAIR], [ZEROS]), "(2, 3, 3)"),
        (lambda m: m.add_tables([PAIR], np.zeros((3, 2))), "needs the shape (3, 3), not (3, 2)"),
        (lambda m: m.add_tables([PAIR, ["ann"]], ZEROS), "differ in length"),
        (lambda m: m.add_tables([PAIR], ZEROS, names=["a", "b"]), "2 names"),
        (lambda m: m.add_linear({"ann": 1}, "<=", 1), "a label of 'ann' must be a whole number"),
        (lambda m: m.add_linear({"ann": [1, 2]}, "<=", 1), "3 values, but 2 weights"),
        (lambda m: m.add_linear({"ann": [1, 2, 3]}, "<", 1), "not '<'"),
        (lambda m: m.add_linear({"ann": [1, 2, 3]}, "<=", 1, penalty=-1), "negative"),
        (lambda m: m.add_among(PAIR, ["noon"]), "the value 'noon'"),
        (lambda m: m.add_cardinality(PAIR, {"late": 1, "early": (2, 1)}), "greatest count"),
        (lambda m: m.add_regular(PAIR, [(0, "late", 0)], start=0, accepting=[1]), "state 1"),
        (lambda m: m.evaluate({"ann": "late"}), "'bob' is given no value"),
    ],
)
def test_a_fault_is_named_and_changes_nothing(shifts, call, message):
    with pytest.raises(arbopt.Error, match=re.escape(message)):
        call(shifts)
    assert (shifts.variables, shifts.function_count) == (PAIR, 3)
    assert shifts.solve().assignment == [1, 0]


def test_a_negative_factor_in_the_last_table_adds_none():
    model = arbopt.Model(entries="factors")
    model.add_variable("x", 2)
    with pytest.raises(arbopt.Error, match="negative"):
        model.add_tables(["x", "x"], [[1, 1], [1, -1]])
    assert model.function_count == 0


def test_a_copy_and_a_result_keep_their_model(shifts):
    copy, result = shifts.copy(), shifts.solve()
    shifts.add_variable("cy", 2)
    shifts.add_table(["ann", "cy"], {("late", 0): 9, ("late", 1): 9})
    assert (copy.solve().objective, shifts.solve().objective) == (3, 4)
    assert copy.variables == PAIR
    assert [charge.excess for charge in result.explain().charges] == [2]


def test_files(root, shifts, tmp_path):
    assert arbopt.read(root / "examples/frequencies.wcsp").solve().objective == 12
    shifts.write(tmp_path / "shifts.cfn.gz")
    again = arbopt.read(tmp_path / "shifts.cfn.gz")
    assert again.solve().values == {"ann": "late", "bob": "early"}
    (tmp_path / "best").write_text("ann=night bob=late")
    assert again.evaluate(again.read_solution(tmp_path / "best")) == 9

    adder = arbopt.read(root / "examples/adder.uai")
    result = adder.solve(observations=adder.read_evidence(root / "examples/adder.evid"))
    assert math.exp(result.objective) == pytest.approx(0.01807, rel=1e-3)
    assert arbopt.parse("p cnf 1 1\n1 0\n", "cnf").solve().assignment == [1]
    with pytest.raises(arbopt.Error, match=r"missing\.wcsp"):
        arbopt.read(tmp_path / "missing.wcsp")
