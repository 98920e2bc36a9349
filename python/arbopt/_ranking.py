"""Solutions in order."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from . import _core
from ._options import Objective
from ._results import Result, result_of
from ._variables import Label, Name, Variables


@dataclass(frozen=True)
class Solution:
    """One solution of a ranking. `solution[name]` is a variable's label."""

    objective: Objective
    values: dict[Name, Label]
    assignment: list[int] = field(repr=False)
    """A value index for each variable."""
    is_proved: bool
    """No solution that is missing from the list belongs before it. False only after a limit."""

    def __getitem__(self, name: Name) -> Label:
        return self.values[name]


class Ranking(Iterator[Solution]):
    """The iterator of `Model.ranked` and `Model.pareto`. It computes each solution on demand."""

    def __init__(self, run: _core.Run, variables: Variables) -> None:
        run.begin_ranking()
        self._run = run
        self._variables = variables
        self._lock = threading.Lock()

    def __next__(self) -> Solution:
        with self._exclusive() as run:
            found = run.next()
        if found is None:
            raise StopIteration
        objective, assignment, is_proved = found
        values = self._variables.named(enumerate(assignment))
        return Solution(objective, values, assignment, is_proved)

    def is_exhausted(self) -> bool:
        """Whether it is proved that no solution is left, but for those that `within` rules out."""
        with self._exclusive() as run:
            return run.is_exhausted()

    def result(self) -> Result:
        """The first solution as `solve` would give it, with the time and statistics so far."""
        with self._exclusive() as run:
            return result_of(run, self._variables)

    @contextmanager
    def _exclusive(self) -> Iterator[_core.Run]:
        # Waiting would hang a progress callback that uses its own ranking.
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("the ranking is at work already")
        try:
            yield self._run
        finally:
            self._lock.release()
