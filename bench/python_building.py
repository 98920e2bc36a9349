"""Times the adding of many 10x10 tables from one array, beside pytoulbar2's AddFunctions.

Needs `pip install . pytoulbar2`. Each trial has a process of its own.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import pytoulbar2

import arbopt

VALUES = 10
NEIGHBOURS = 10

Adder = Callable[[Any, Any], None]


def arbopt_adder(variables: int, decimals: int) -> Adder:
    model = arbopt.Model(decimals=decimals)
    model.add_variables(range(variables), VALUES)
    return model.add_tables


def pytoulbar2_adder(variables: int, decimals: int) -> Adder:
    network = pytoulbar2.CFN(10**9, resolution=decimals)
    network.AddVariables(variables, "x", 0, VALUES - 1)
    return network.AddFunctions


def trial(adder: Callable[[int, int], Adder], count: int, decimals: int) -> float:
    """CPU seconds. No two tables have the same scope, so neither library can merge any."""
    first, step = np.divmod(np.arange(count), NEIGHBOURS)
    scopes = np.column_stack([first, first + 1 + step])
    tables = np.random.default_rng(0).integers(0, 1000, (count, VALUES, VALUES))
    costs = tables / 10**decimals if decimals else tables
    add = adder(int(scopes.max()) + 1, decimals)
    start = time.process_time()
    add(scopes, costs)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=100_000)
    parser.add_argument("--trials", type=int, default=3)
    arguments = parser.parse_args()
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for decimals, kind in (0, "int64"), (2, "float64, 2 decimals"):
            for name, adder in ("arbopt", arbopt_adder), ("pytoulbar2", pytoulbar2_adder):
                task = trial, adder, arguments.tables, decimals
                best = min(pool.submit(*task).result() for _ in range(arguments.trials))
                print(f"{kind:20} {name:11} {best:.3f} s")


if __name__ == "__main__":
    main()
