#!/usr/bin/env python3
"""cpsat.py MODEL SECONDS: OR-Tools CP-SAT with one worker, as a peer for race.py.

It takes plain wcsp tables, uai and wcnf with a header. Each table becomes an allowed-assignments
constraint with a cost variable, or a list of forbidden tuples if that is all that it holds.
Logarithms are rounded to millionths. The time that it prints leaves out building the model.
"""

import itertools
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Tuple = tuple[int, ...]
Costs = dict[Tuple, float]  # infinity forbids


@dataclass
class Problem:
    sizes: list[int]
    tables: list[tuple[list[int], Costs]] = field(default_factory=list)
    clauses: list[tuple[float, list[int]]] = field(default_factory=list)

    def tuples(self, scope: list[int]) -> Iterator[Tuple]:
        return itertools.product(*(range(self.sizes[variable]) for variable in scope))


def take(words: Iterator[str], count: int) -> list[int]:
    return [int(word) for word in itertools.islice(words, count)]


def read_wcsp(text: str) -> Problem:
    words = iter(text.split()[1:])
    count, _, functions, top = take(words, 4)
    problem = Problem(take(words, count))
    for _ in range(functions):
        scope = take(words, int(next(words)))
        otherwise, listed = take(words, 2)
        costs = dict.fromkeys(problem.tuples(scope), otherwise)
        for _ in range(listed):
            *values, cost = take(words, len(scope) + 1)
            costs[tuple(values)] = cost
        problem.tables.append((scope, {t: c if c < top else math.inf for t, c in costs.items()}))
    return problem


def read_uai(text: str) -> Problem:
    words = iter(text.split()[1:])
    problem = Problem(take(words, int(next(words))))
    for scope in [take(words, int(next(words))) for _ in range(int(next(words)))]:
        factors = map(float, itertools.islice(words, int(next(words))))
        costs = [round(-1e6 * math.log(factor)) if factor else math.inf for factor in factors]
        problem.tables.append((scope, dict(zip(problem.tuples(scope), costs, strict=True))))
    return problem


def read_wcnf(text: str) -> Problem:
    header, *lines = [line.split() for line in text.splitlines() if line.strip() and line[0] != "c"]
    top = int(header[4]) if len(header) > 4 else math.inf
    problem = Problem([2] * int(header[2]))
    for weight, *literals, _ in (map(int, line) for line in lines):
        problem.clauses.append((weight if weight < top else math.inf, literals))
    return problem


def add_table(model: Any, variables: list[Any], costs: Costs) -> Any:
    """Returns its term of the objective."""
    allowed = {values: int(cost) for values, cost in costs.items() if cost < math.inf}
    levels = sorted(set(allowed.values()))
    if len(levels) > 1:
        paid = model.new_int_var_from_domain(cp_model.Domain.from_values(levels), "")
        model.add_allowed_assignments([*variables, paid], [(*t, c) for t, c in allowed.items()])
        return paid
    if len(allowed) < len(costs):
        model.add_forbidden_assignments(variables, [t for t in costs if t not in allowed])
    return 0


def add_clause(model: Any, variables: list[Any], weight: float, literals: list[int]) -> Any:
    broken = model.new_bool_var("") if weight < math.inf else False
    ways = [variables[abs(literal) - 1] for literal in literals]
    model.add_bool_or([broken, *(x if n > 0 else ~x for x, n in zip(ways, literals, strict=True))])
    return int(weight) * broken if weight < math.inf else 0


def main() -> None:
    path = Path(sys.argv[1])
    reader = {".wcsp": read_wcsp, ".uai": read_uai, ".wcnf": read_wcnf}[path.suffix]
    problem = reader(path.read_text())
    model = cp_model.CpModel()
    variables = [model.new_int_var(0, size - 1, "") for size in problem.sizes]
    terms = [add_table(model, [variables[v] for v in s], costs) for s, costs in problem.tables]
    terms += [add_clause(model, variables, *clause) for clause in problem.clauses]
    model.minimize(cp_model.LinearExpr.sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(sys.argv[2])
    status = solver.solve(model)
    print("\nSeconds:", solver.wall_time)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        Path("solution").write_text(" ".join(str(solver.value(x)) for x in variables))
    if status == cp_model.OPTIMAL:
        print("Optimum: proved")


if __name__ == "__main__":
    main()
