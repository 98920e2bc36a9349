"""UWrMaxSat as hermax builds it, without SCIP. It gives no solution until it has a proof."""

from pathlib import Path

# hermax's public class hands over the clauses in Python within `solve`, which would be timed.
from hermax.core.ipamir_solver_interface import SolveStatus
from hermax.core.urmaxsat_comp_py import UWrMaxSAT

from .clausal import clausal_encoding
from .run import Answer, Clock, Unsupported


def solve(path: Path, clock: Clock) -> Answer:
    encoding = clausal_encoding(path)
    if encoding.soft.total() >= 2**63:
        raise Unsupported("weights beyond 63 bits")
    if not encoding.soft:  # it needs an objective
        encoding.add_clause([encoding.new_bit()], 1)
    solver = UWrMaxSAT()
    bits = range(1, encoding.bits + 1)
    for _ in bits:
        solver.newVar()
    for hard in encoding.hard:
        solver.addClause(hard, None)
    for soft, weight in encoding.soft.items():
        solver.addClause(list(soft), weight)
    with clock.running(stops_itself=False):
        status = solver.solve()
    if status != SolveStatus.OPTIMUM:
        return Answer(status == SolveStatus.UNSAT, None)
    return Answer(True, encoding.values(bit for bit in bits if solver.getValue(bit)))
