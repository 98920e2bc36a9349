"""From names and labels to the library's indices, and back."""

from __future__ import annotations

import difflib
import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from ._core import Error

Name: TypeAlias = Any
"""Of a variable: anything hashable."""
Label: TypeAlias = Any
"""Of a value: anything hashable."""

_MOST_VALUES = 2**31 - 1


def listed(items: Iterable[Any]) -> list[Any]:
    """As a list of plain Python objects. A string is one item, not its letters."""
    if isinstance(items, str):
        return [items]
    return list(items.tolist() if isinstance(items, np.ndarray) else items)


def suggestion(word: object, choices: Iterable[object]) -> str:
    close = difflib.get_close_matches(str(word), [c for c in choices if isinstance(c, str)], 1)
    return f"; did you mean {close[0]!r}?" if close else ""


def _repeated(items: Iterable[Hashable]) -> Hashable:
    return Counter(items).most_common(1)[0][0]


class Domain:
    """The labels of a variable's values."""

    def __init__(self, values: int | Iterable[Label]) -> None:
        self.labels: Sequence[Label]
        self._positions: dict[Label, int] | None = None
        if isinstance(values, int | Integral):
            values = range(values)
        if isinstance(values, str):
            raise Error(f"the values are a number or a list of labels, not the string {values!r}")
        self.labels = values if isinstance(values, range) else tuple(listed(values))
        if not 1 <= len(self.labels) <= _MOST_VALUES:
            raise Error(f"a variable needs 1 to {_MOST_VALUES} values, not {len(self.labels)}")
        if not isinstance(values, range):
            self._positions = {label: i for i, label in enumerate(self.labels)}
            if len(self._positions) < len(self.labels):
                raise Error(f"the label {_repeated(self.labels)!r} is given twice")
        self.size = len(self.labels)

    @property
    def is_plain(self) -> bool:
        """Whether each label is its own index."""
        if isinstance(self.labels, range):
            return self.labels == range(self.size)
        return all(type(label) is int and label == i for i, label in enumerate(self.labels))

    def find(self, label: Label) -> int | None:
        if self._positions is not None:
            return self._positions.get(label)
        return self.labels.index(label) if label in self.labels else None


class Variables:
    """Only grows, so a result can go on using the variables of a model that has changed."""

    def __init__(self) -> None:
        self.names: list[Name] = []
        self.domains: list[Domain] = []
        self._indices: dict[Name, int] = {}

    def copy(self) -> Variables:
        other = Variables()
        other.names, other.domains = self.names.copy(), self.domains.copy()
        other._indices = self._indices.copy()
        return other

    def add(self, names: Sequence[Name], domain: Domain) -> None:
        indices = {name: i for i, name in enumerate(names, len(self.names))}
        if len(indices) < len(names):
            raise Error(f"the variable {_repeated(names)!r} is given twice")
        for name in names:
            if name in self._indices:
                raise Error(f"there is a variable called {name!r} already")
        self._indices |= indices
        self.names += names
        self.domains += [domain] * len(names)

    def index(self, name: Name) -> int:
        return self.indices([name])[0]

    def indices(self, names: Iterable[Name]) -> list[int]:
        try:
            return list(map(self._indices.__getitem__, listed(names)))
        except KeyError as unknown:
            name = unknown.args[0]
            hint = suggestion(name, self.names[:10_000])
            raise Error(f"no variable is called {name!r}{hint}") from None

    def value(self, variable: int, label: Label) -> int:
        domain = self.domains[variable]
        value = domain.find(label)
        if value is None:
            raise Error(
                f"variable {self.names[variable]!r} has no value {label!r}: "
                f"its values are {reprlib.repr(domain.labels)}"
            )
        return value

    def partial(self, values: Mapping[Name, Label]) -> dict[int, int]:
        pairs = zip(self.indices(values), values.values(), strict=True)
        return {variable: self.value(variable, label) for variable, label in pairs}

    def assignment(self, values: Mapping[Name, Label]) -> list[int]:
        given = self.partial(values)
        try:
            return [given[variable] for variable in range(len(self.names))]
        except KeyError as missing:
            raise Error(f"variable {self.names[missing.args[0]]!r} is given no value") from None

    def named(self, pairs: Iterable[Sequence[int]]) -> dict[Name, Label]:
        """From pairs of indices of a variable and a value."""
        return {self.names[v]: self.domains[v].labels[value] for v, value in pairs}
