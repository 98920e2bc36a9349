"""Against the exact answers of the libraries themselves."""

import math

import dimod
import numpy as np
import pytest
from pgmpy.factors.discrete import DiscreteFactor
from pgmpy.inference import VariableElimination
from pgmpy.models import DiscreteBayesianNetwork, DiscreteMarkovNetwork

import arbopt


@pytest.mark.parametrize("seed", range(3))
def test_bayesian_network(seed):
    network = DiscreteBayesianNetwork.get_random(n_nodes=6, edge_prob=0.6, n_states=3, seed=seed)
    observed, *hidden = network.nodes
    evidence = {observed: network.states[observed][1]}
    best = VariableElimination(network).map_query(hidden, evidence, show_progress=False) | evidence
    result = arbopt.from_pgmpy(network).solve(observations=evidence)
    assert result.values == best
    assert math.exp(result.objective) == pytest.approx(network.get_state_probability(best))


def test_markov_network_whose_factors_order_their_states_differently():
    network = DiscreteMarkovNetwork([("a", "b"), ("b", "c")])
    states = {"a": ["x", "y"], "b": ["x", "y"], "c": ["x", "y"]}
    network.add_factors(
        DiscreteFactor(["a", "b"], [2, 2], [1, 2, 3, 4], states),
        DiscreteFactor(["b", "c"], [2, 2], [1, 2, 9, 3], states | {"b": ["y", "x"]}),
    )
    result = arbopt.from_pgmpy(network).solve()
    assert result.values == {"a": "y", "b": "x", "c": "x"}
    assert result.objective == pytest.approx(math.log(27))


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("couplings", [0, 15])
def test_binary_quadratic_model(vartype, couplings):
    names = [("q", i) for i in range(8)]
    bqm = dimod.generators.gnm_random_bqm(names, couplings, vartype, random_state=1)
    for name in names[::2]:
        bqm.add_linear(name, -1.5)
    energies = sorted(dimod.ExactSolver().sample(bqm).record.energy)[:10]
    solutions = list(arbopt.from_dimod(bqm).ranked(10))
    assert [solution.objective for solution in solutions] == pytest.approx(energies, abs=1e-7)
    assert [bqm.energy(solution.values) for solution in solutions] == pytest.approx(energies)


def test_discrete_quadratic_model():
    random, dqm = np.random.default_rng(0), dimod.DiscreteQuadraticModel()
    sizes = {"a": 2, "b": 3, "c": 4}
    for name, size in sizes.items():
        dqm.add_variable(size, name)
        dqm.set_linear(name, random.normal(size=size))
    for u, v in ("a", "b"), ("c", "b"):
        dqm.set_quadratic(u, v, random.normal(size=(sizes[u], sizes[v])))
    best = dimod.ExactDQMSolver().sample_dqm(dqm).first
    result = arbopt.from_dimod(dqm).solve()
    assert (result.values, result.objective) == (best.sample, pytest.approx(best.energy))


@pytest.mark.parametrize("adapter", [arbopt.from_dimod, arbopt.from_pgmpy])
def test_other_objects_are_refused(adapter):
    with pytest.raises(arbopt.Error, match="a dict is no"):
        adapter({})
