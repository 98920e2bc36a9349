"""What counts, marginals and queries give."""

import math
import os
import sys
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import Error
from ._results import Path, Status
from ._variables import Label, Name, Variables

SumStatus: TypeAlias = Literal["exact", "bounded", "infeasible"]
Distribution: TypeAlias = NDArray[np.float64]

_MOST_SHOWN = 10**30


class _Reportable:
    _source: _core.SumOutcome | _core.QueryOutcome | None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_source": None}

    def write_report(self, path: Path) -> None:
        """Write one HTML page about the run."""
        if self._source is None:
            raise Error("a result that was pickled or copied has left its model behind")
        self._source.write_report(os.fspath(path))


@dataclass(frozen=True, eq=False, repr=False)
class SumResult(_Reportable):
    """The end of `Model.count` or `Model.marginals`. `result[name]` is a variable's distribution.

    Logarithms are natural, and that of 0 is -inf.
    """

    status: SumStatus
    """If "bounded", only the bounds are proved. If "infeasible", the sum is 0."""
    count: int | None
    """For a model of costs, unless the status is "bounded"."""
    log_sum: float | None
    """If the status is "bounded", an estimate or None."""
    log_lower: float
    log_upper: float
    method: str
    reason: str
    """Why that method ran."""
    seconds: float
    stats: dict[str, int]
    marginals: list[Distribution] | None
    """For each variable in order, the probabilities of its values; estimates if "bounded"."""
    distributions: dict[Name, Distribution] | None
    """The same by name."""
    _source: _core.SumOutcome | None

    def __getitem__(self, name: Name) -> Distribution:
        if self.distributions is None:
            cause = "only marginals() gives them" if self.status == "exact" else None
            raise Error(f"there are no marginals: {cause or f'the status is {self.status}'}")
        return self.distributions[name]

    def __repr__(self) -> str:
        if self.status == "bounded":
            answer = f"log_lower={self.log_lower}, log_upper={self.log_upper}"
        elif self.count is None:
            answer = f"log_sum={self.log_sum}"
        elif self.count < _MOST_SHOWN:
            answer = f"count={self.count}"
        else:  # the interpreter refuses to print thousands of digits
            answer = f"count=<about 10**{math.log10(self.count):.2f}>"
        run = f"method={self.method!r}, seconds={self.seconds}"
        return f"SumResult(status={self.status!r}, {answer}, {run})"


@dataclass(frozen=True)
class QueryResult(_Reportable):
    """The end of `Model.query`. `result[name]` is the label of a variable that was asked for."""

    status: Status
    """A run that stops at a limit is "feasible" with an answer, and "unknown" without."""
    objective: float | None
    """The natural logarithm of the sum over the assignments that have these labels."""
    bound: float | None
    """No other labels have a greater one."""
    tolerance: float = field(repr=False)
    """The most by which rounding probabilities can have hidden a better answer."""
    query: list[int] | None = field(repr=False)
    """A value index for each variable, in the order asked."""
    method: str
    reason: str = field(repr=False)
    """Why that method ran."""
    seconds: float
    stats: dict[str, int] = field(repr=False)
    values: dict[Name, Label] | None = field(repr=False)
    """A label for each variable that was asked for."""
    _source: _core.QueryOutcome | None = field(repr=False, compare=False)

    def __getitem__(self, name: Name) -> Label:
        if self.values is None:
            raise Error(f"there is no answer: the status is {self.status}")
        return self.values[name]


def _integer(digits: str) -> int:
    """By halves, since the interpreter refuses to convert thousands of digits at once."""
    if len(digits) <= sys.int_info.str_digits_check_threshold:
        return int(digits)
    half = len(digits) // 2
    return int(_integer(digits[:-half]) * 10**half + _integer(digits[-half:]))


def sum_result_of(run: _core.Run, variables: Variables, size: int | None = None) -> SumResult:
    """`size` is the run's number of variables, if it was asked for their marginals."""
    outcome = run.sum_outcome()
    fields = outcome.fields()
    status, digits = fields[:2]
    marginals = distributions = None
    entries = np.frombuffer(outcome.marginals()).copy()
    if size is not None and (entries.size or status == "exact"):
        ends = accumulate((domain.size for domain in variables.domains[:size]), initial=0)
        marginals = [entries[start:end] for start, end in pairwise(ends)]
        distributions = dict(zip(variables.names, marginals, strict=False))
    count = None if digits is None else _integer(digits)
    return SumResult(status, count, *fields[2:], marginals, distributions, outcome)


def query_result_of(run: _core.Run, variables: Variables, asked: list[int]) -> QueryResult:
    outcome = run.query_outcome(asked)
    fields = outcome.fields()
    found = fields[4]
    values = None if found is None else variables.named(zip(asked, found, strict=True))
    return QueryResult(*fields, values, outcome)
