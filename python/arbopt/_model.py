"""Model: how one is made, read, written and solved."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, TypeVar, Unpack

from . import _core
from ._analysis import Analysis, EliminationForecast
from ._constraints import ConstrainedModel
from ._core import Error
from ._entries import FORBIDDEN_UNITS, KINDS, Entries, Kind, whole
from ._options import Decomposition, Objective, Options, Valuation, by_indices, size_in_bytes
from ._ranking import Ranking
from ._results import Interrupted, Path, Result, result_of
from ._sums import QueryResult, SumResult, query_result_of, sum_result_of
from ._tables import text
from ._variables import Domain, Label, Name, Variables

_STRUCTURE_FORMATS = ("gr", "td", "dot", "order")
_Content = TypeVar("_Content")


class Model(ConstrainedModel):
    """Variables, and functions on them. A call that raises leaves the model as it was.

    The tables hold `entries`: "costs", whose sum is minimised unless `sense` is "max"; "factors",
    whose product is maximised; or "log_factors", the natural logarithms of factors. Costs must be
    whole numbers unless `decimals` is given, and are then rounded to that many. Sums are exact.

    Any number of threads may solve a model at once. A run does not see later changes.
    """

    def __init__(
        self,
        *,
        sense: Literal["min", "max"] | None = None,
        decimals: int | None = None,
        entries: Kind = "costs",
        name: str | None = None,
    ) -> None:
        if entries not in KINDS:
            raise Error(f"entries must be one of {KINDS}, not {entries!r}")
        if sense not in (None, "min", "max"):
            raise Error(f"the sense must be 'min' or 'max', not {sense!r}")
        if entries != "costs" and (sense == "min" or decimals is not None):
            raise Error(f"a model of {entries} is maximised, and has no decimals")
        digits = whole(decimals or 0, "the number of decimals", 0, 18)
        native = _core.create(text(name), KINDS.index(entries), sense == "max", digits)
        self._adopt(native, rounds=decimals is not None)

    def __repr__(self) -> str:
        size = f"{len(self._variables.names)} variables, {self.function_count} functions"
        return f"<arbopt.Model of {self._entries.kind}, {self.sense}: {size}>"

    @property
    def name(self) -> str | None:
        """The title of the model's report."""
        return self._native.properties()[0] or None

    @property
    def sense(self) -> Literal["min", "max"]:
        """Whether smaller or greater objectives are better."""
        return "max" if self._entries.maximize else "min"

    @property
    def bound(self) -> float | None:
        """Under the weighted valuation, a solution's total must be strictly better than this."""
        units, scale = self._native.bound(), 10**self._entries.decimals
        return units if units is None or scale == 1 else units / scale

    @bound.setter
    def bound(self, bound: float | None) -> None:
        if self._entries.kind != "costs":
            raise Error("only a model of costs has a bound")
        units = None if bound is None else self._entries.units(bound, "the bound")
        self._native.set_bound(None if units == FORBIDDEN_UNITS else units)

    def copy(self) -> Model:
        """A model that can be changed by itself. The two share their tables in memory."""
        other = Model.__new__(Model)
        other._native, other._variables = self._native.copy(), self._variables.copy()
        other._entries = self._entries
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def solve(self, **options: Unpack[Options]) -> Result:
        """Find the best assignment and prove it best, or stop at a limit. See `Options`.

        Other threads run meanwhile. Ctrl-C raises `Interrupted`, which holds the result so far.
        """
        run = _core.Run(self._native, by_indices(options, self._variables))
        return _finished(run.solve, lambda: result_of(run, self._variables))

    def count(self, *, optimal: bool = False, **options: Unpack[Options]) -> SumResult:
        """Count the solutions of a model of costs or, with `optimal`, only the best ones.

        For factors, sum their products over the assignments that agree with the observations. Of
        the options it takes `observations`, `order`, the limits, `threads`, `seed` and `progress`.
        """
        run = _core.Run(self._native, by_indices(options, self._variables))
        return _finished(
            lambda: run.count(bool(optimal)), lambda: sum_result_of(run, self._variables)
        )

    def marginals(self, **options: Unpack[Options]) -> SumResult:
        """For factors: the sum of `count`, and each variable's distribution given the observations.

        It takes the options of `count`.
        """
        run = _core.Run(self._native, by_indices(options, self._variables))
        size = len(self._variables.names)
        return _finished(run.marginals, lambda: sum_result_of(run, self._variables, size))

    def query(self, variables: Iterable[Name], **options: Unpack[Options]) -> QueryResult:
        """For factors: the likeliest labels of some variables, with all others summed out.

        This is marginal MAP. `ranked(project=...)` gives the others their best labels instead. It
        takes the options of `count`, and `gap`.
        """
        asked = self._variables.indices(variables)
        run = _core.Run(self._native, by_indices(options, self._variables))
        return _finished(
            lambda: run.query(asked), lambda: query_result_of(run, self._variables, asked)
        )

    def ranked(
        self,
        best: int | None = None,
        *,
        within: float | None = None,
        project: Iterable[Name] | None = None,
        distance: int | None = None,
        **options: Unpack[Options],
    ) -> Ranking:
        """Iterate lazily over the solutions, best first and each once.

        The list ends after `best` solutions, or with those `within` this distance of the optimum.
        Solutions that agree on the variables in `project` count as one. With a `distance`, each
        solution is the best that differs from every earlier one in at least so many variables: of
        those in `project`, if that is given. A time limit counts from this call.
        """
        projected = None if project is None else self._variables.indices(project)
        wanted = {"best": best, "within": within, "project": projected, "distance": distance}
        native = by_indices(options, self._variables)
        native |= {key: value for key, value in wanted.items() if value is not None}
        return Ranking(_core.Run(self._native, native), self._variables)

    def pareto(self, other: Model, **options: Unpack[Options]) -> Ranking:
        """Iterate lazily over the best trade-offs between this model's objective and `other`'s.

        There is one solution of both models for each pair of objectives that no other beats in
        both, best first objective first. The models hold costs, and have the same sense and the
        same variables in the same order. A time limit counts from this call.
        """
        native = by_indices(options, self._variables) | {"pareto": other._native}
        return Ranking(_core.Run(self._native, native), self._variables)

    def evaluate(
        self, values: Mapping[Name, Label], *, valuation: Valuation | None = None
    ) -> Objective | None:
        """The objective of a label for every variable, or None if that is no solution."""
        return self._native.evaluate(self._variables.assignment(values), valuation or "")

    def analyze(self, **options: Unpack[Options]) -> Analysis:
        """The model's shape, and what elimination would take under the options."""
        run = _core.Run(self._native, by_indices(options, self._variables))
        order, forecast, figures = run.analyze()
        names = [self._variables.names[variable] for variable in order]
        return Analysis(*figures, names, EliminationForecast(*forecast))

    def format_structure(
        self, format: Literal["gr", "td", "dot", "order"], order: Iterable[Name] | None = None
    ) -> str:
        """The graph, or the tree decomposition along an elimination order, as a file's text."""
        if format not in _STRUCTURE_FORMATS:
            raise Error(f"the format must be one of {_STRUCTURE_FORMATS}, not {format!r}")
        indices = self._variables.indices(self.analyze().order if order is None else order)
        return self._native.format_structure(indices, _STRUCTURE_FORMATS.index(format))

    def write(self, path: Path, *, format: str | None = None) -> None:
        """Write a model file, in the format of its extension. Only cfn keeps names, as strings."""
        _warned(None, self._native.write(os.fspath(path), format or ""))

    def read_evidence(self, path: Path) -> dict[Name, Label]:
        """Read evidence, by indices or by names, for the option `observations`."""
        return self._variables.named(_warned(*self._native.read_evidence(os.fspath(path))))

    def read_solution(self, path: Path) -> dict[Name, Label]:
        """Read a solution file, for `evaluate` or the option `start`."""
        assignment = _warned(*self._native.read_solution(os.fspath(path)))
        return self._variables.named(enumerate(assignment))

    def read_order(self, path: Path) -> list[Name]:
        """Read an elimination order or a tree decomposition, for the option `order`."""
        order = _warned(*self._native.read_order(os.fspath(path)))
        return [self._variables.names[variable] for variable in order]

    def read_decomposition(self, path: Path) -> Decomposition:
        """Read a .td or .cov file, for the option `decomposition`."""
        bags, parents = _warned(*self._native.read_decomposition(os.fspath(path)))
        names = self._variables.names
        return Decomposition([[names[variable] for variable in bag] for bag in bags], parents)

    def _adopt(self, native: _core.Model, *, rounds: bool = False) -> Model:
        _, kind, maximize, decimals = native.properties()
        self._native = native
        self._entries = Entries(KINDS[kind], maximize, decimals, rounds)
        self._variables = Variables()
        domains: dict[int | tuple[str, ...], Domain] = {}
        for index, (name, size, labels) in enumerate(native.variables()):
            values = tuple(labels) or size
            if values not in domains:
                domains[values] = Domain(values)
            self._variables.add([name or index], domains[values])
        return self


def read(
    path: Path,
    *,
    format: str | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Model:
    """Read a model file, compressed or not, in the format of its extension.

    Evidence beside the file is not read: see `Model.read_evidence`. The time limit raises
    TimeoutError.
    """
    memory = None if memory_limit is None else size_in_bytes(memory_limit)
    native = _warned(*_core.read(os.fsencode(path), False, format or "", time_limit, memory))
    return Model.__new__(Model)._adopt(native)


def parse(content: str | bytes, format: str) -> Model:
    """Read a model from the content of a file."""
    data = content.encode() if isinstance(content, str) else content
    return Model.__new__(Model)._adopt(_warned(*_core.read(data, True, format, None, None)))


def merge_levels(levels: Iterable[Model]) -> Model:
    """One lexicographic model from models of costs on the same variables, most important first."""
    models = list(levels)
    merged = Model.__new__(Model)._adopt(_core.merge_levels([model._native for model in models]))
    # The library keeps names and labels only as strings.
    first = models[0]._variables
    if all(model._variables.names == first.names for model in models):
        merged._variables = first.copy()
    return merged


def _finished(work: Callable[[], None], result: Callable[[], _Content]) -> _Content:
    try:
        work()
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()


def _warned(content: _Content, messages: list[str]) -> _Content:
    """Passes a file's warnings on, in the name of the line that asked for the file."""
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return content
