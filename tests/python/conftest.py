from pathlib import Path

import numpy as np
import pytest

import arbopt


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def shifts():
    """Its solutions cost 3, 4, 6 and 9."""
    model = arbopt.Model(name="shifts")
    model.add_variables(["ann", "bob"], ["early", "late", "night"])
    model.add_table("ann", [0, 2, 5], name="ann's wishes")
    model.add_table("bob", [1, 4, model.forbidden], name="bob's wishes")
    model.add_constraint(["ann", "bob"], lambda ann, bob: ann != bob, name="one to a shift")
    return model


@pytest.fixture
def random_model():
    def make(seed, variables=8, values=3, tables=14):
        random = np.random.default_rng(seed)
        model = arbopt.Model()
        model.add_variables(range(variables), values)
        scopes = [random.choice(variables, 2, replace=False) for _ in range(tables)]
        model.add_tables(scopes, random.integers(0, 100, (tables, values, values)))
        return model

    return make


@pytest.fixture
def hard(random_model):
    """No method proves its optimum within a test's lifetime."""
    return random_model(0, variables=150, values=8, tables=1500)
