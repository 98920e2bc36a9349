"""Turns an encoding's linear rows into clauses, for the MaxSAT solvers."""

import itertools
from collections import defaultdict, deque
from pathlib import Path

from .encoding import Encoding, without_negations
from .reader import Row, Terms, read

MOST_PAIRWISE = 64  # terms of an at-most-one that gets a clause for each pair
MOST_NODES = 20_000  # of one row's diagram; adders propagate less but stay small


def clausal_encoding(path: Path) -> Encoding:
    encoding = Encoding(read(path), for_lp=False)
    for row in map(without_negations, encoding.rows):
        add_row(encoding, row)
    encoding.rows = []
    return encoding


def add_row(encoding: Encoding, row: Row) -> None:
    if row.upper is not None:
        add_at_most(encoding, row.terms, row.upper)
    if row.lower is not None:
        add_at_most(encoding, [(-weight, bit) for weight, bit in row.terms], -row.lower)


def add_at_most(encoding: Encoding, signed: Terms, bound: int) -> None:
    bound -= sum(weight for weight, _ in signed if weight < 0)
    terms = sorted(((abs(w), bit if w > 0 else -bit) for w, bit in signed), reverse=True)
    total = sum(weight for weight, _ in terms)
    negations = [-literal for _, literal in terms]
    if total <= bound:
        return
    if bound < 0:
        encoding.add_clause([])
    elif total - terms[-1][0] <= bound:
        encoding.add_clause(negations)
    elif len(terms) <= MOST_PAIRWISE and terms[0][0] <= bound < 2 * terms[-1][0]:
        encoding.hard += map(list, itertools.combinations(negations, 2))
    elif layers := diagram(terms, bound):
        add_diagram(encoding, terms, layers)
    else:
        add_adders(encoding, terms, bound)


def diagram(terms: Terms, bound: int) -> list[set[int]]:
    """Before each term, the slacks that the remaining terms could exceed. Empty if too many."""
    layers = [{bound}]
    remaining = sum(weight for weight, _ in terms)
    nodes = 0
    for weight, _ in terms:
        remaining -= weight
        slacks = layers[-1] | {slack - weight for slack in layers[-1]}
        layers.append({slack for slack in slacks if 0 <= slack < remaining})
        nodes += len(layers[-1])
        if nodes > max(MOST_NODES, 2 * len(terms)):
            return []
    return layers


def add_diagram(encoding: Encoding, terms: Terms, layers: list[set[int]]) -> None:
    """A node's bit says that the remaining terms fit its slack."""
    bits = [{slack: encoding.new_bit() for slack in layer} for layer in layers]
    encoding.add_clause(bits[0].values())
    for (weight, literal), (nodes, below) in zip(terms, itertools.pairwise(bits), strict=True):
        for slack, node in nodes.items():
            if slack in below:
                encoding.add_clause([-node, below[slack]])
            if slack < weight:
                encoding.add_clause([-node, -literal])
            elif slack - weight in below:
                encoding.add_clause([-node, -literal, below[slack - weight]])


def add_adder(encoding: Encoding, inputs: list[int]) -> tuple[int, int]:
    """Returns the sum and the carry of two or three literals."""
    low, carry = encoding.new_bit(), encoding.new_bit()
    for ones in itertools.product((False, True), repeat=len(inputs)):
        differs = [-literal if one else literal for literal, one in zip(inputs, ones, strict=True)]
        encoding.add_clause([*differs, low if sum(ones) % 2 else -low])
    for pair in itertools.combinations(inputs, 2):
        encoding.add_clause([-pair[0], -pair[1], carry])
    for others in itertools.combinations(inputs, len(inputs) - 1):
        encoding.add_clause([*others, -carry])
    return low, carry


def add_adders(encoding: Encoding, terms: Terms, bound: int) -> None:
    columns: defaultdict[int, deque[int]] = defaultdict(deque)
    for weight, literal in terms:
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(literal)
    zero = encoding.new_bit()
    encoding.add_clause([-zero])
    digits = []
    for place in range(sum(weight for weight, _ in terms).bit_length()):
        column = columns[place]
        while len(column) > 1:
            low, carry = add_adder(encoding, [column.popleft() for _ in range(min(3, len(column)))])
            column.append(low)
            columns[place + 1].append(carry)
        digits.append(column[0] if column else zero)
    # The sum is too large if it has a 1 where the bound has a 0, and all the bound's higher 1s.
    higher: list[int] = []
    for place, digit in reversed(list(enumerate(digits))):
        if bound >> place & 1:
            higher.append(-digit)
        else:
            encoding.add_clause([*higher, -digit])
