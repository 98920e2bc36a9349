"""The size and shape of a model."""

from dataclasses import dataclass, field

from ._variables import Name


@dataclass(frozen=True)
class EliminationForecast:
    """What the method "bucket" would take, on what is left after a first simplification."""

    variables: int
    width: int
    seconds: float
    bytes: float
    fits: bool
    """Within the memory limit."""


@dataclass(frozen=True)
class Analysis:
    """What `arbopt info` tells."""

    largest_domain: int
    largest_arity: int
    entries: int
    components: int
    largest_component: int
    width: int
    """Of `order`: an upper bound on the treewidth."""
    height: int
    """Of the pseudo-tree of `order`."""
    order: list[Name] = field(repr=False)
    """A good elimination order."""
    elimination: EliminationForecast
