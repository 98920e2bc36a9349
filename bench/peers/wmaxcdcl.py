"""WMaxCDCL as hermax builds it. It gives no solution until it has a proof."""

from pathlib import Path

# hermax's public class hands over the clauses in Python within `solve`, which would be timed.
from hermax.core.wmaxcdcl import WMaxCDCL

from .clausal import clausal_encoding
from .run import Answer, Clock, Unsupported


def solve(path: Path, clock: Clock) -> Answer:
    encoding = clausal_encoding(path)
    if encoding.soft.total() >= 2**63:
        raise Unsupported("weights beyond 63 bits")
    objective = encoding.linear_objective()  # hermax too gives it only unit soft clauses
    solver = WMaxCDCL()
    for _ in range(encoding.bits):
        solver.newVar()
    solver.setNInputVars(encoding.bits)
    for clause in encoding.hard:
        solver.addClause(clause, None)
    for weight, bit in objective:
        solver.addClause([-bit if weight > 0 else bit], abs(weight))
    with clock.running(stops_itself=False):
        is_feasible = solver.solve(None)
    return Answer(True, encoding.values(solver.getModel()) if is_feasible else None)
