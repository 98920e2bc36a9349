"""What a run gives, and why."""

import os
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _core
from ._core import Error
from ._options import Objective
from ._variables import Label, Name, Variables

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Path: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Function:
    """A table or constraint of the model. `index` counts them in the order they were added."""

    index: int
    name: str | None
    scope: tuple[Name, ...]
    description: str = field(repr=False)


@dataclass(frozen=True)
class Charge:
    """A function whose entry is worse than its best one by `excess` (of factors, in logs)."""

    function: Function
    excess: float


@dataclass(frozen=True)
class Conflict:
    """Functions and observations that cannot all hold, together with the bound if `uses_bound`.

    Without any one of them the others can hold, unless a limit has left `is_minimal` false.
    """

    functions: list[Function]
    observations: dict[Name, Label]
    uses_bound: bool
    is_minimal: bool

    def __str__(self) -> str:
        members = ["the model's bound"] if self.uses_bound else []
        members += [f"observed {name}={label}" for name, label in self.observations.items()]
        members += [function.description for function in self.functions]
        caveat = "" if self.is_minimal else " (a limit came before the list was minimal)"
        return "\n  ".join([f"These cannot all hold{caveat}:", *members])


@dataclass(frozen=True)
class Explanation:
    """What a solution pays for, dearest first, or the conflict that leaves no solution."""

    charges: list[Charge]
    conflict: Conflict | None

    def __str__(self) -> str:
        if self.conflict:
            return str(self.conflict)
        lines = [f"{paid.excess:.15g} for {paid.function.description}" for paid in self.charges]
        return "\n".join(lines) or "Every function has its best entry."


@dataclass(frozen=True)
class Result:
    """The end of a run. `result[name]` is a variable's label in the solution."""

    status: Status
    """A run that stops at a limit is "feasible" with a solution, and "unknown" without."""
    objective: Objective | None
    bound: Objective | None
    """No solution is better than this."""
    tolerance: float = field(repr=False)
    """The most by which rounding probabilities can have hidden a better solution."""
    assignment: list[int] | None = field(repr=False)
    """A value index for each variable."""
    method: str
    reason: str = field(repr=False)
    """Why that method ran."""
    seconds: float
    stats: dict[str, int] = field(repr=False)
    values: dict[Name, Label] | None = field(repr=False)
    """A label for each variable."""
    _source: tuple[_core.Outcome, Variables] | None = field(repr=False, compare=False)

    def __getitem__(self, name: Name) -> Label:
        if self.values is None:
            raise Error(f"there is no solution: the status is {self.status}")
        return self.values[name]

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_source": None}

    def explain(self, *, time_limit: float | None = None) -> Explanation:
        """Say what the solution pays for or, if there is none, find a minimal conflict.

        That takes several solves, which together have the run's time limit again, or this one. It
        raises TimeoutError if the limit comes before any conflict is proved.
        """
        outcome, variables = self._model()

        def function(index: int) -> Function:
            name, scope, description = outcome.function(index)
            names = tuple(variables.names[variable] for variable in scope)
            return Function(index, name or None, names, description)

        if self.values is not None:
            return Explanation([Charge(function(i), cost) for i, cost in outcome.charges()], None)
        if self.status != "infeasible":
            raise Error(
                "there is nothing to explain: the run stopped without a solution or a proof"
            )
        found = outcome.find_conflict(time_limit)
        if found is None:
            raise TimeoutError("no conflict was found within the limits")
        functions, seen, uses_bound, is_minimal = found
        members = list(map(function, functions)), variables.named(seen.items())
        return Explanation([], Conflict(*members, uses_bound, is_minimal))

    def write_report(self, path: Path) -> None:
        """Write one HTML page about the run. It shows the conflict if `explain` has found one."""
        self._model()[0].write_report(os.fspath(path))

    def _model(self) -> tuple[_core.Outcome, Variables]:
        if self._source is None:
            raise Error("a result that was pickled or copied has left its model behind")
        return self._source


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` is what the call would have returned at a time limit."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def result_of(run: _core.Run, variables: Variables) -> Result:
    outcome = run.outcome()
    fields = outcome.fields()
    assignment = fields[4]
    values = None if assignment is None else variables.named(enumerate(assignment))
    return Result(*fields, values, (outcome, variables))
