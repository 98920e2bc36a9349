"""RC2, the core-guided MaxSAT solver of PySAT. It has no solution until it has a proof."""

from pathlib import Path

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from .clausal import clausal_encoding
from .run import Answer, Clock


def solve(path: Path, clock: Clock) -> Answer:
    encoding = clausal_encoding(path)
    formula = WCNF()
    formula.extend(encoding.hard)
    for clause, weight in encoding.soft.items():
        formula.append(list(clause), weight=weight)
    formula.nv = encoding.bits
    kind = RC2Stratified if len(set(encoding.soft.values())) > 1 else RC2
    solver = kind(formula, solver="g3", adapt=True, exhaust=True, minz=True)
    with clock.running(stops_itself=False):
        literals = solver.compute()
    return Answer(True, None if literals is None else encoding.values(literals))
