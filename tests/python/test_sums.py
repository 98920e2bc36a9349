import itertools
import math
import os
import pickle
import signal
import threading

import numpy as np
import pytest
from pgmpy.inference import VariableElimination
from pgmpy.models import DiscreteBayesianNetwork

import arbopt


@pytest.fixture
def spread():
    """The best assignment is dry, but most of the weight is wet."""
    model = arbopt.Model(entries="factors")
    model.add_variable("sky", ["dry", "wet"])
    model.add_variable("wind", 3)
    model.add_table(["sky", "wind"], [[4, 0, 0], [2, 2, 2]])
    return model


@pytest.fixture
def wide():
    """No exact sum ends within a test's lifetime."""
    pairs = list(itertools.combinations(range(80), 2))
    model = arbopt.Model(entries="log_factors")
    model.add_variables(range(80), 2)
    model.add_tables(pairs, np.random.default_rng(0).normal(size=(len(pairs), 2, 2)))
    return model


@pytest.mark.parametrize("seed", range(3))
def test_the_answers_are_those_of_pgmpy(seed):
    network = DiscreteBayesianNetwork.get_random(n_nodes=7, edge_prob=0.5, n_states=3, seed=seed)
    *hidden, observed = network.nodes
    evidence = {observed: network.states[observed][1]}
    model, peer = arbopt.from_pgmpy(network), VariableElimination(network)

    result = model.marginals(observations=evidence)
    assert result.status == "exact"
    for name in hidden:
        assert result[name] == pytest.approx(peer.query([name], evidence).values, abs=1e-12)
    chance = peer.query([observed]).values[1]
    assert math.exp(result.log_sum) == pytest.approx(chance)
    assert model.count(observations=evidence).log_sum == pytest.approx(result.log_sum)

    asked = hidden[3], hidden[0]
    answer = model.query(asked, observations=evidence)
    assert answer.values == peer.map_query(list(asked), evidence, show_progress=False)
    joint = peer.query(list(asked), evidence).values.max() * chance
    assert math.exp(answer.objective) == pytest.approx(joint)


def test_marginals_are_arrays_by_name_and_by_index(spread):
    result = spread.marginals()
    assert (result["sky"].dtype, result["wind"].shape) == (np.float64, (3,))
    assert result["sky"] == pytest.approx([0.4, 0.6])
    assert result.marginals[1] is result["wind"] is result.distributions["wind"]
    assert result.count is None
    assert arbopt.Model(entries="factors").marginals().marginals == []


def test_missing_marginals_say_why(spread):
    with pytest.raises(arbopt.Error, match=r"only marginals\(\)"):
        spread.count()["sky"]
    result = spread.marginals(observations={"sky": "dry", "wind": 1})
    assert (result.status, result.log_upper, result.marginals) == ("infeasible", -math.inf, None)
    with pytest.raises(arbopt.Error, match="infeasible"):
        result["sky"]


def test_counts_of_solutions_and_of_optima(shifts):
    assert shifts.count().count == 4
    assert shifts.count(optimal=True).count == 1
    assert shifts.count(observations={"ann": "night"}).count == 2
    result = shifts.count(observations={"bob": "night"})
    assert (result.status, result.count) == ("infeasible", 0)


def test_a_count_of_more_digits_than_the_interpreter_converts():
    model = arbopt.Model()
    model.add_variables(range(12_001), 7)
    result = model.count()
    is_right = result.count == 7**12_001  # pytest could not print it
    assert is_right
    assert "10**10142.02" in repr(result)


def test_a_query_sums_where_a_projection_maximises(spread):
    result = spread.query("sky")
    assert (result.status, result["sky"], result.query) == ("optimal", "wet", [1])
    assert result.objective == pytest.approx(math.log(6))
    assert next(spread.ranked(project="sky"))["sky"] == "dry"
    assert spread.query(["wind", "sky"], observations={"wind": 2}).query == [2, 1]
    with pytest.raises(arbopt.Error, match="infeasible"):
        spread.query("sky", observations={"sky": "dry", "wind": 1})["sky"]


def test_what_does_not_fit_is_an_error(spread, shifts):
    calls = [
        shifts.marginals,
        lambda: shifts.query("ann"),
        lambda: spread.count(optimal=True),
        lambda: spread.count(method="bb"),
        lambda: spread.query("sea"),
    ]
    for call in calls:
        with pytest.raises(arbopt.Error):
            call()


def test_reports_and_pickles(spread, tmp_path):
    for result, shown in (spread.marginals(), "width:60.0%"), (spread.query("sky"), "<b>wet"):
        result.write_report(tmp_path / "page.html")
        assert shown in (tmp_path / "page.html").read_text()
        copy = pickle.loads(pickle.dumps(result))
        assert np.array_equal(copy["sky"], result["sky"])
        with pytest.raises(arbopt.Error, match="pickled"):
            copy.write_report(tmp_path / "page.html")


def test_progress_can_stop_a_sum(wide):
    result = wide.count(time_limit=30, memory_limit="64M", progress=lambda p: p.bound is not None)
    assert result.status == "bounded"
    assert result.log_lower < result.log_upper < math.inf
    assert result.seconds < 30


@pytest.mark.parametrize("question", ["count", "marginals", "query"])
def test_ctrl_c_keeps_what_is_known(wide, question):
    is_running = threading.Event()

    def press_ctrl_c():  # it can run only if the GIL is free
        is_running.wait()
        os.kill(os.getpid(), signal.SIGINT)

    arguments = [range(5)] if question == "query" else []
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(arbopt.Interrupted) as stop:
            getattr(wide, question)(*arguments, time_limit=30, progress=lambda _: is_running.set())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert stop.value.result.status in ("bounded", "feasible", "unknown")
    assert stop.value.result.seconds < 30
