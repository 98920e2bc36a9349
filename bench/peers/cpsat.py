"""OR-Tools CP-SAT."""

from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from .encoding import Encoding, without_negations
from .reader import Terms, read
from .run import Answer, Clock, Unsupported


def build(encoding: Encoding) -> Any:
    objective = encoding.linear_objective()
    model = cp_model.CpModel()
    bits = {bit: model.new_bool_var("") for bit in range(1, encoding.bits + 1)}

    def total(terms: Terms) -> Any:
        weights = [weight for weight, _ in terms]
        if sum(map(abs, weights)) >= 2**62:
            raise Unsupported("weights beyond 62 bits")
        return cp_model.LinearExpr.weighted_sum([bits[bit] for _, bit in terms], weights)

    for clause in encoding.hard:
        model.add_bool_or([bits[literal] if literal > 0 else ~bits[-literal] for literal in clause])
    for row in map(without_negations, encoding.rows):
        lower = cp_model.INT_MIN if row.lower is None else row.lower
        upper = cp_model.INT_MAX if row.upper is None else row.upper
        model.add_linear_constraint(total(row.terms), lower, upper)
    model.minimize(total(objective))
    return model


def solve(path: Path, clock: Clock, **parameters: object) -> Answer:
    encoding = Encoding(read(path), for_lp=True)
    model = build(encoding)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = clock.limit
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    with clock.running():
        status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise Unsupported("CP-SAT refuses the model")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(status == cp_model.INFEASIBLE, None)
    true_bits = (bit for bit, value in enumerate(solver.response_proto.solution, 1) if value)
    return Answer(status == cp_model.OPTIMAL, encoding.values(true_bits))
