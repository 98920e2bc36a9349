"""Reads wcsp, uai, cnf, wcnf and linear opb, with the variables numbered as arbopt does.

It shares no code with arbopt's readers, so that a race also tests those.
"""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .run import Unsupported

Values = tuple[int, ...]
Cost = int | float  # a whole number, or infinity to forbid
Clause = list[int]  # literal j says that variable j - 1 is 1, and -j that it is 0
Terms = list[tuple[int, int]]  # coefficients and literals

LOG_SCALE = 10**7  # the precision at which toulbar2 holds logarithms
OPB_NAME = r"[A-Za-z_$][\w$\[\]]*"
OPB_TERM = re.compile(rf"\s*([+-]?)\s*(\d+)\s+(~?)({OPB_NAME})")
OPB_COMMENT = re.compile(r"^\s*\*.*", re.MULTILINE)


@dataclass
class Table:
    scope: list[int]
    listed: dict[Values, Cost]
    default: Cost = 0


@dataclass
class Row:
    terms: Terms
    lower: int | None
    upper: int | None


@dataclass
class Problem:
    """Always minimised."""

    sizes: list[int]
    scale: int = 1  # costs for each unit of the file's objective
    tables: list[Table] = field(default_factory=list)
    clauses: list[tuple[Cost, Clause]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def tuples(self, scope: list[int]) -> Iterator[Values]:
        return itertools.product(*(range(self.sizes[variable]) for variable in scope))


def take(words: Iterator[str], count: int) -> list[int]:
    return [int(next(words)) for _ in range(count)]


def read_wcsp(path: Path) -> Problem:
    words = iter(path.read_text().split()[1:])
    count, _, functions, top = take(words, 4)
    problem = Problem([abs(size) for size in take(words, count)])
    shared: list[Table] = []
    for _ in range(functions):
        arity = int(next(words))
        scope = take(words, abs(arity))
        default = int(next(words))
        if default == -1:
            raise Unsupported("a keyword function")
        table = Table(scope, {}, default if default < top else math.inf)
        length = int(next(words))
        if length < 0:
            original = shared[-length - 1]
            table.listed = original.listed
            if len(scope) <= 3:
                table.default = original.default
        for _ in range(length):
            *values, cost = take(words, len(scope) + 1)
            table.listed[tuple(values)] = cost if cost < top else math.inf
        if arity < 0:
            shared.append(table)
        problem.tables.append(table)
    return problem


def read_evidence(path: Path) -> list[Table]:
    numbers = [int(word) for word in path.read_text().split()] if path.exists() else []
    # An even length means that the number of samples comes before that of the pairs.
    pairs = numbers[1 if len(numbers) % 2 else 2 :]
    observed = zip(pairs[::2], pairs[1::2], strict=True)
    return [Table([variable], {(value,): 0}, math.inf) for variable, value in observed]


def read_uai(path: Path) -> Problem:
    words = iter(re.sub("#.*", "", path.read_text()).split()[1:])
    problem = Problem(take(words, int(next(words))), LOG_SCALE)
    for scope in [take(words, int(next(words))) for _ in range(int(next(words)))]:
        factors = [float(next(words)) for _ in range(int(next(words)))]
        costs = [round(-LOG_SCALE * math.log(factor)) if factor else math.inf for factor in factors]
        problem.tables.append(Table(scope, dict(zip(problem.tuples(scope), costs, strict=True))))
    problem.tables += read_evidence(path.with_name(path.name + ".evid"))
    return problem


def clausal_lines(path: Path) -> Iterator[list[str]]:
    with path.open() as file:
        yield from (words for line in file if (words := line.split()) and words[0][0] != "c")


def lacks_header(path: Path) -> bool:
    return path.suffix.lower() in (".cnf", ".wcnf") and next(clausal_lines(path), [""])[0] != "p"


def read_clauses(path: Path) -> Problem:
    lines = list(clausal_lines(path))
    count, top = 0, math.inf
    if lacks_header(path):
        is_weighted = path.suffix.lower() == ".wcnf" or any(line[0] == "h" for line in lines)
    else:
        header = lines.pop(0)
        is_weighted, count = header[1] == "wcnf", int(header[2])
        top = int(header[4]) if len(header) > 4 else math.inf
    words = itertools.chain.from_iterable(lines)
    clauses: list[tuple[Cost, Clause]] = []
    for first in words:
        weight = (math.inf if first == "h" else int(first)) if is_weighted else 1
        if weight < 0:
            raise Unsupported("a negative weight")
        rest = words if is_weighted else itertools.chain([first], words)
        clause = list(itertools.takewhile(bool, map(int, rest)))
        count = max([count, *map(abs, clause)])
        clauses.append((weight if weight < top else math.inf, clause))
    return Problem([2] * count, clauses=clauses)


def opb_names(text: str) -> list[str]:
    """Those that the header announces, then the others as they are met."""
    announced = re.search(r"#variable=\s*(\d+)", text)
    first = [f"x{j + 1}" for j in range(int(announced[1]) if announced else 0)]
    met = re.findall(OPB_NAME, re.sub(r"min:|max:|@\S+", "", OPB_COMMENT.sub("", text)))
    return list(dict.fromkeys(first + met))


def opb_terms(text: str, numbers: dict[str, int]) -> Terms:
    if OPB_TERM.sub("", text).strip():
        raise Unsupported("opb that is not linear with whole coefficients")
    return [
        (int(sign + digits), -numbers[name] if negated else numbers[name])
        for sign, digits, negated, name in OPB_TERM.findall(text)
    ]


def read_opb(path: Path) -> Problem:
    text = path.read_text()
    numbers = {name: number for number, name in enumerate(opb_names(text), 1)}
    problem = Problem([2] * len(numbers))
    for statement in map(str.strip, OPB_COMMENT.sub("", text).split(";")):
        if statement.startswith(("min:", "max:")):
            sign = 1 if statement.startswith("min:") else -1
            for weight, literal in opb_terms(statement[4:], numbers):
                problem.tables.append(
                    Table([abs(literal) - 1], {(int(literal > 0),): sign * weight})
                )
        elif statement:
            left, relation, right = re.split("([<>]=?|=)", statement)
            bound = int(right) + {">": 1, "<": -1}.get(relation, 0)
            lower, upper = (None if side in relation else bound for side in "<>")
            problem.rows.append(Row(opb_terms(left, numbers), lower, upper))
    return problem


READERS = {
    ".wcsp": read_wcsp,
    ".uai": read_uai,
    ".cnf": read_clauses,
    ".wcnf": read_clauses,
    ".opb": read_opb,
}


def read(path: Path) -> Problem:
    reader = READERS.get(path.suffix.lower())
    if not reader:
        raise Unsupported(f"no reader for {path.suffix}")
    try:
        return reader(path)
    except (ValueError, IndexError, OverflowError, StopIteration) as fault:
        raise Unsupported(f"not plain {path.suffix[1:]} ({fault!r:.80})") from fault
