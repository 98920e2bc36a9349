"""The options of a run."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict

from ._core import Error, bound_names, method_names
from ._variables import Label, Name, Variables, listed, suggestion

Objective: TypeAlias = Any
"""An int for whole costs, otherwise a float; a tuple of these if there are several levels."""

if TYPE_CHECKING:
    Method: TypeAlias = str
    Bound: TypeAlias = str
else:
    Method = Literal[method_names]
    Bound = Literal[bound_names]
Valuation: TypeAlias = Literal[
    "weighted", "probabilistic", "possibilistic", "fuzzy", "classical", "lexicographic"
]


@dataclass(frozen=True)
class Progress:
    """The state of a run: its best objective so far, its proved bound and the method at work."""

    seconds: float
    objective: Objective | None
    bound: Objective | None
    method: str


class Decomposition(NamedTuple):
    """A rooted tree decomposition of a model. Bag 0 is the root."""

    bags: Sequence[Iterable[Name]]
    parents: Sequence[int]
    """The index of each bag's parent; -1 for the root."""


class Options(TypedDict, total=False):
    """The keywords of `Model.solve` and the other runs. None means the default."""

    observations: Mapping[Name, Label] | None
    """Variables that are known to have these labels, for this run only."""
    start: Mapping[Name, Label] | None
    """A label for every variable, to begin from."""
    valuation: Valuation | None
    time_limit: float | None
    """Seconds of wall time."""
    memory_limit: int | str | None
    """Bytes, or a size such as "500M"."""
    gap: float | None
    """Stop once the solution is proved this close; 0.01 is 1%."""
    tolerance: float | None
    """The largest relative error that rounding probabilities may cause."""
    threads: int | None
    seed: int | None
    progress: Callable[[Progress], object] | None
    """Called from another thread at each better solution and ten times a second. True stops."""
    method: Method | None
    bound: Bound | None
    i_bound: int | None
    """The most variables in a mini-bucket or mini-cluster."""
    branching: Literal["tree", "dynamic", "guided"] | None
    coarse: float | None
    """For set-btd: the percentage of variables left unsplit."""
    partitions: Mapping[Name, Iterable[Iterable[Label]]] | None
    """For set-btd: the blocks of labels that are tried together."""
    precompute: bool | None
    """For best-first: compute all bounds before the search."""
    simplify: bool | None
    order: Iterable[Name] | None
    """An elimination order for the method to follow."""
    decomposition: Decomposition | None
    """In place of `order`: a tree for the method to follow as it is."""


def size_in_bytes(size: int | str) -> int:
    if isinstance(size, str):
        if match := re.fullmatch(r"(\d+(?:\.\d*)?) *([KMGT]?)(?:I?B)?", size.upper()):
            return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
    elif size >= 0:
        return int(size)
    raise Error(f"the memory limit must be bytes or a size such as '500M', not {size!r}")


def by_indices(options: Options, variables: Variables) -> dict[str, Any]:
    """As the native module takes them."""

    def partition(name: Name, blocks: Iterable[Iterable[Label]]) -> tuple[int, list[list[int]]]:
        variable = variables.index(name)
        return variable, [[variables.value(variable, x) for x in listed(b)] for b in blocks]

    def tree(given: Decomposition) -> tuple[list[list[int]], list[int]]:
        try:
            bags, parents = given
            return [variables.indices(bag) for bag in bags], listed(parents)
        except Error:
            raise
        except (TypeError, ValueError):
            raise Error("a decomposition must be bags of names, and their parents") from None

    def relay(progress: Callable[[Progress], object]) -> Callable[..., bool]:
        if not callable(progress):
            raise Error(f"progress must be a callable, not {progress!r}")
        return lambda *state: progress(Progress(*state)) is True

    conversions: dict[str, Callable[[Any], Any]] = {
        "observations": variables.partial,
        "start": variables.assignment,
        "order": variables.indices,
        "decomposition": tree,
        "memory_limit": size_in_bytes,
        "partitions": lambda given: dict(map(partition, given, given.values())),
        "progress": relay,
    }
    native = {}
    for key, value in options.items():
        if key not in Options.__optional_keys__:
            raise TypeError(f"unknown option {key!r}{suggestion(key, Options.__optional_keys__)}")
        if value is not None:
            native[key] = conversions[key](value) if key in conversions else value
    gap = native.get("gap")
    if isinstance(gap, Real) and float(gap) >= 1:
        warnings.warn(
            f"gap={gap} means {float(gap) * 100:g}%, so almost any solution ends the run; "
            f"for {gap}% give gap={float(gap) / 100:g}",
            stacklevel=3,
        )
    return native
