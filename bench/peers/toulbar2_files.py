"""Bridges what toulbar2, as a command or in Python, reads and writes differently from arbopt."""

import math
from pathlib import Path

from .reader import lacks_header, opb_names, read


def readable(path: Path, folder: Path) -> Path:
    """The file itself or, for clauses without a header, a copy with one."""
    if not lacks_header(path):
        return path
    problem = read(path)
    top = 1 + sum(cost for cost, _ in problem.clauses if cost < math.inf)
    lines = [f"p wcnf {len(problem.sizes)} {len(problem.clauses)} {top}"]
    lines += [" ".join(map(str, [min(cost, top), *clause, 0])) for cost, clause in problem.clauses]
    copy = folder / "with-header.wcnf"
    copy.write_text("\n".join(lines) + "\n")
    return copy


def in_our_order(opb: Path, values: dict[str, int]) -> list[int]:
    """toulbar2 may number the variables of opb in another order, and leave out the unused."""
    return [values.get(name, 0) for name in opb_names(opb.read_text())]
