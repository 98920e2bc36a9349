"""A problem on bits: hard clauses, soft clauses and linear rows. Bits count from 1."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from .reader import Clause, Cost, Problem, Row, Table, Terms, Values
from .run import Unsupported

MOST_TUPLES = 5_000_000  # beyond which Python needs gigabytes


def without_negations(row: Row) -> Row:
    """The same row with each bit at most once, and never negated."""
    weights: Counter[int] = Counter()
    constant = 0
    for weight, literal in row.terms:
        weights[abs(literal)] += weight if literal > 0 else -weight
        constant += 0 if literal > 0 else weight
    lower, upper = (None if side is None else side - constant for side in (row.lower, row.upper))
    return Row([(weight, bit) for bit, weight in weights.items() if weight], lower, upper)


class Encoding:
    """It drops constant costs, since `arbopt check` evaluates the solutions.

    With `for_lp`, a dense table gets a bit for each tuple, whose relaxation is the local polytope.
    Otherwise each costly tuple is a clause, whose relaxation says next to nothing.
    """

    def __init__(self, problem: Problem, for_lp: bool) -> None:
        self.problem = problem
        self.for_lp = for_lp
        self.bits = 0
        self.hard: list[Clause] = []
        self.soft: Counter[tuple[int, ...]] = Counter()
        self.tuples_seen = 0
        # Bits come first in the order of the variables, so the file's literals stay valid.
        self.rows = list(problem.rows)
        self.literals = [self.add_variable(size) for size in problem.sizes]
        for cost, clause in problem.clauses:
            self.add_clause(clause, cost)
        for table in problem.tables:
            self.add_table(table)

    def new_bit(self) -> int:
        self.bits += 1
        return self.bits

    def add_variable(self, size: int) -> list[int]:
        """Returns the literal of each value."""
        if size == 2:
            bit = self.new_bit()
            return [-bit, bit]
        bits = [self.new_bit() for _ in range(size)]
        self.rows.append(Row([(1, bit) for bit in bits], 1, 1))
        return bits

    def add_clause(self, clause: Iterable[int], cost: Cost = math.inf) -> None:
        literals = dict.fromkeys(clause)
        if not cost or any(-literal in literals for literal in literals):
            return
        if cost < math.inf:
            if literals:
                self.soft[tuple(literals)] += int(cost)
        elif literals:
            self.hard.append(list(literals))
        else:  # not every solver takes an empty clause
            bit = self.new_bit()
            self.hard += [[bit], [-bit]]

    def all_costs(self, table: Table) -> dict[Values, Cost]:
        return {t: table.listed.get(t, table.default) for t in self.problem.tuples(table.scope)}

    def add_table(self, table: Table) -> None:
        cells = math.prod(self.problem.sizes[variable] for variable in table.scope)
        unlisted = [table.default] if len(table.listed) < cells else []
        least = min([*table.listed.values(), *unlisted])
        if least == math.inf:
            self.add_clause([])
            return
        is_default_free = table.default == least
        self.tuples_seen += len(table.listed) if is_default_free else cells
        if self.tuples_seen > MOST_TUPLES:
            raise Unsupported(f"over {MOST_TUPLES:,} tuples to encode")
        costs = table.listed if is_default_free else self.all_costs(table)
        priced = sum(least < cost < math.inf for cost in costs.values())
        allowed = cells - sum(cost == math.inf for cost in costs.values())
        if self.for_lp and len(table.scope) > 1 and priced > 1 and 2 * priced >= allowed:
            self.add_tuple_bits(table, least)
            return
        choices = [self.literals[variable] for variable in table.scope]
        for values, cost in costs.items():
            clause = (-choice[value] for choice, value in zip(choices, values, strict=True))
            self.add_clause(clause, cost - least)

    def add_tuple_bits(self, table: Table, least: Cost) -> None:
        """Each value of the scope equals the sum of the tuples that hold it."""
        sums = [[[(-1, literal)] for literal in self.literals[v]] for v in table.scope]
        for values, cost in self.all_costs(table).items():
            if cost < math.inf:
                bit = self.new_bit()
                self.add_clause([-bit], cost - least)
                for by_value, value in zip(sums, values, strict=True):
                    by_value[value].append((1, bit))
        self.rows += [Row(terms, 0, 0) for by_value in sums for terms in by_value]

    def linear_objective(self) -> Terms:
        """On bits without negation. It adds a bit and a hard clause for each longer soft clause."""
        for clause in [clause for clause in self.soft if len(clause) > 1]:
            broken = self.new_bit()
            self.hard.append([*clause, broken])
            self.soft[-broken,] = self.soft.pop(clause)
        terms = [(weight, -literal) for (literal,), weight in self.soft.items()]
        return without_negations(Row(terms, None, None)).terms

    def rows_and_clauses(self) -> Iterator[Row]:
        yield from map(without_negations, self.rows)
        for clause in self.hard:
            yield without_negations(Row([(1, literal) for literal in clause], 1, None))

    def values(self, true_bits: Iterable[int]) -> list[int]:
        true = set(true_bits)
        return [
            [(abs(literal) in true) == (literal > 0) for literal in choice].index(True)
            for choice in self.literals
        ]
