"""Exact, a pseudo-Boolean solver."""

from pathlib import Path

from exact import Exact

from .encoding import Encoding
from .reader import Terms, read
from .run import Answer, Clock


def named(terms: Terms) -> list[tuple[int, str]]:
    return [(weight, f"x{bit}") for weight, bit in terms]


def solve(path: Path, clock: Clock) -> Answer:
    encoding = Encoding(read(path), for_lp=True)
    objective = encoding.linear_objective()
    names = [f"x{bit}" for bit in range(1, encoding.bits + 1)]
    solver = Exact([("verbosity", "0")])
    for name in names:
        solver.addVariable(name)
    for row in encoding.rows_and_clauses():
        solver.addConstraint(
            named(row.terms),
            use_lower_bound=row.lower is not None,
            lower_bound=row.lower or 0,
            use_upper_bound=row.upper is not None,
            upper_bound=row.upper or 0,
        )
    solver.setObjective(named(objective))
    with clock.running():
        state = solver.runFull(optimize=True, timeout=clock.limit)
    proved = state == "UNSAT"  # nothing is better than the last solution
    if not solver.hasSolution():
        return Answer(proved, None)
    solution = enumerate(solver.getLastSolutionFor(names), 1)
    return Answer(proved, encoding.values(bit for bit, value in solution if value))
