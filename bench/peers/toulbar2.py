"""pytoulbar2. It reads the file itself, and that is timed, as it is for arbopt."""

from pathlib import Path

import pytoulbar2

from .run import Answer, Clock, Unsupported
from .toulbar2_files import in_our_order, readable


def solve(path: Path, clock: Clock, vac: int = 0) -> Answer:
    model = readable(path, Path.cwd())
    with clock.running():
        problem = pytoulbar2.CFN(vac=vac, verbose=-1)
        try:
            problem.Read(str(model))
        except problem.Contradiction:
            return Answer(True, None)
        except pytoulbar2.pytb2.InternalError as fault:
            raise Unsupported("toulbar2 cannot read it") from fault
        # Solve would refuse opb, for a cost multiplier that its own reader has set.
        problem.Option.opb = False
        found = problem.Solve(timeLimit=clock.limit)
    values = list(found[0]) if found else None
    if values and path.suffix.lower() == ".opb":
        values = in_our_order(path, {problem.VariableNames[i]: v for i, v in enumerate(values)})
    return Answer(not problem.Option.limited, values)
