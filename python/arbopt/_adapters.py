"""Models from other libraries. Neither library is imported here."""

from typing import Any

import numpy as np

from ._core import Error
from ._model import Model


def from_pgmpy(network: Any) -> Model:
    """A model of factors from a discrete Bayesian network, Markov network or factor graph.

    Its best solution is the most probable explanation, and the objective is the natural logarithm
    of the product of the factors. Pass evidence as `observations`.
    """
    if hasattr(network, "get_cpds"):
        network.check_model()
        factors = [(f"P({cpd.variable})", cpd) for cpd in network.get_cpds()]
    elif hasattr(network, "get_factors"):
        factors = [(f"factor {i}", factor) for i, factor in enumerate(network.get_factors())]
    else:
        raise Error(f"a {type(network).__name__} is no pgmpy network")
    model = Model(entries="factors")
    states: dict[Any, list[Any]] = {}
    for name, factor in factors:
        if not hasattr(factor, "state_names"):
            raise Error(f"{name} is not discrete")
        table = np.asarray(factor.values)
        for axis, variable in enumerate(factor.variables):
            own = list(factor.state_names[variable])
            if variable not in states:
                states[variable] = own
                model.add_variable(variable, own)
            if set(own) != set(states[variable]):
                raise Error(f"the factors disagree about the states of {variable!r}")
            table = table.take([own.index(state) for state in states[variable]], axis)
        model.add_table(factor.variables, table, name=name)
    return model


def from_dimod(quadratic: Any, *, decimals: int = 9) -> Model:
    """A model of costs from a BinaryQuadraticModel or a DiscreteQuadraticModel.

    The objective is the energy, with each bias rounded to `decimals`, and the labels are those of a
    sample: 0 and 1, -1 and 1, or the cases.
    """
    model = Model(decimals=decimals)
    if hasattr(quadratic, "get_quadratic_case"):
        _add_discrete(model, quadratic)
    elif hasattr(getattr(quadratic, "vartype", None), "value"):
        _add_binary(model, quadratic)
    else:
        raise Error(f"a {type(quadratic).__name__} is no binary or discrete quadratic model")
    model.add_table([], float(quadratic.offset), name="offset")
    return model


def _add_binary(model: Model, bqm: Any) -> None:
    labels = np.array(sorted(bqm.vartype.value))
    model.add_variables(bqm.variables, labels)
    for scopes, biases, table in (
        ([[variable] for variable in bqm.linear], bqm.linear.values(), labels),
        (list(bqm.quadratic), bqm.quadratic.values(), np.outer(labels, labels)),
    ):
        model.add_tables(scopes, np.multiply.outer(np.fromiter(biases, float), table))


def _add_discrete(model: Model, dqm: Any) -> None:
    earlier = set()
    for variable in dqm.variables:
        model.add_variable(variable, dqm.num_cases(variable))
        model.add_table([variable], dqm.get_linear(variable))
        for other in dqm.adj[variable]:
            if other in earlier:
                model.add_table([other, variable], dqm.get_quadratic(other, variable, array=True))
        earlier.add(variable)
