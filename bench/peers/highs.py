"""HiGHS, for mixed-integer programs."""

import itertools
import math
from pathlib import Path
from typing import Any

import highspy

from .encoding import Encoding
from .reader import read
from .run import Answer, Clock, Unsupported


def load(solver: Any, encoding: Encoding) -> None:
    objective = encoding.linear_objective()
    rows = list(encoding.rows_and_clauses())
    count = encoding.bits
    # Scaled logarithms would be needlessly large beside its tolerances.
    costs = [weight / encoding.problem.scale for weight, _ in objective]
    starts = [0, *itertools.accumulate(len(row.terms) for row in rows)]
    statuses = [
        solver.addVars(count, [0] * count, [1] * count),
        solver.changeColsIntegrality(count, range(count), [1] * count),
        solver.changeColsCost(len(costs), [bit - 1 for _, bit in objective], costs),
        solver.addRows(
            len(rows),
            [-math.inf if row.lower is None else row.lower for row in rows],
            [math.inf if row.upper is None else row.upper for row in rows],
            starts[-1],
            starts[:-1],
            [bit - 1 for row in rows for _, bit in row.terms],
            [float(weight) for row in rows for weight, _ in row.terms],
        ),
    ]
    if highspy.HighsStatus.kError in statuses:
        raise Unsupported("HiGHS refuses the model")


def solve(path: Path, clock: Clock) -> Answer:
    encoding = Encoding(read(path), for_lp=True)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", float(clock.limit))
    solver.setOptionValue("mip_rel_gap", 0.0)  # the default calls a gap of 0.01% optimal
    load(solver, encoding)
    with clock.running():
        solver.run()
    proofs = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    proved = solver.getModelStatus() in proofs
    if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer(proved, None)
    columns = enumerate(solver.getSolution().col_value, 1)
    return Answer(proved, encoding.values(bit for bit, value in columns if value > 0.5))
