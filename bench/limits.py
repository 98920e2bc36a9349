#!/usr/bin/env python3
"""How closely `arbopt solve` keeps to its limits, for each method on problems that strain them.

Each run that passes --time-limit by more than 0.2 s, or --memory-limit by more than 10%, is marked,
and makes the exit status 1. A refusal for lack of memory keeps to the limit.
"""

import argparse
import itertools
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from race import execute

METHODS = [
    "auto",
    "hbfs",
    "local",
    "bb",
    "bb --bound first-choice",
    "bb --bound mini-bucket",
    "bb --bound mini-cluster",
    "bb --bound assignment",
    "bb --bound semidefinite",
    "bb --bound cycles",
    "and-or",
    "and-or --bound mini-bucket",
    "btd",
    "or-decomp",
    "russian-doll",
    "csp-sequence",
    "dynamic-bb",
    "core",
    "lp",
    "cliques",
    "packing",
    "blocks",
    "bucket",
    "cluster-tree",
    "set-btd",
    "best-first",
    "best-first --bound mini-cluster",
    "auto --best 100",
    "auto --valuation possibilistic",
]
LATE_SECONDS = 0.2
MEMORY_EXCESS = 1.1
FORBIDDEN = 10**9
Writer = Callable[[str, Path], Path]


def generated(arguments: str) -> Writer:
    def write(arbopt: str, folder: Path) -> Path:
        path = folder / "model.wcsp"
        subprocess.run([arbopt, "generate", *arguments.split(), "-o", str(path)], check=True)
        return path

    return write


def clauses(_arbopt: str, folder: Path) -> Path:
    variables, count = 100_000, 500_000
    chance = random.Random(1)
    path = folder / "model.wcnf"
    with path.open("w") as file:
        file.write(f"p wcnf {variables} {count} {100 * count}\n")
        for _ in range(count):
            scope = chance.sample(range(1, variables + 1), 3)
            literals = " ".join(str(variable * chance.choice((-1, 1))) for variable in scope)
            file.write(f"{chance.randint(1, 9)} {literals} 0\n")
    return path


def wcsp(folder: Path, sizes: list[int], functions: int, lines: Iterable[tuple]) -> Path:
    """Line by line, since the peak memory of this process would count as each run's."""
    path = folder / "model.wcsp"
    with path.open("w") as file:
        header = ("model", len(sizes), max(sizes), functions, FORBIDDEN)
        for line in itertools.chain([header, sizes], lines):
            file.write(" ".join(map(str, line)) + "\n")
    return path


def free(_arbopt: str, folder: Path) -> Path:
    """Vast domains that no function mentions."""
    return wcsp(folder, [10_000_000] * 200, 0, [])


def listed(variables: int, values: int, tuples: int) -> Writer:
    """Large domains, of which sparse tables on random pairs list a few values."""

    def lines() -> Iterator[tuple]:
        chance = random.Random(1)
        for index in range(3 * variables):
            scope = [index] if index < variables else chance.sample(range(variables), 2)
            yield len(scope), *scope, 9, tuples
            for _ in range(tuples):
                yield *(chance.randrange(values) for _ in scope), chance.randrange(9)

    return lambda _arbopt, folder: wcsp(folder, [values] * variables, 3 * variables, lines())


def priced(variables: int, values: int) -> Writer:
    """One shared table gives every value a cost, and neighbours compete for the cheapest."""

    def lines() -> Iterator[tuple]:
        chance = random.Random(1)
        yield -1, 0, 0, values
        for value in range(values):
            yield value, value + 1 if value < 3 else chance.randrange(10, 1000)
        yield -2, 0, 1, 0, 3
        yield from ((value, value, 500) for value in range(3))
        yield from ((1, variable, 0, -1) for variable in range(1, variables))
        for _ in range(3 * variables - 1):
            yield 2, *chance.sample(range(variables), 2), 0, -2

    return lambda _arbopt, folder: wcsp(folder, [values] * variables, 4 * variables, lines())


def tasks(_arbopt: str, folder: Path) -> Path:
    """Start times in the seconds of a day, for tasks that must not overlap."""
    count, day, length = 8, 86_400, 9000
    chance = random.Random(1)
    wishes = [(1, task, 1, 1, chance.randrange(length), 0) for task in range(count)]
    pairs = itertools.combinations(range(count), 2)
    gaps = [(2, *pair, -1, "disj", length, length, FORBIDDEN) for pair in pairs]
    return wcsp(folder, [day] * count, len(wishes + gaps), wishes + gaps)


def rows(variables: int, count: int, length: int) -> Writer:
    """Items to choose under many capacities."""

    def write(_arbopt: str, folder: Path) -> Path:
        chance = random.Random(1)

        def terms(scope: Iterable[int]) -> str:
            return " ".join(f"-{chance.randint(1, 99)} x{variable + 1}" for variable in scope)

        path = folder / "model.opb"
        with path.open("w") as file:
            file.write(f"min: {terms(range(variables))} ;\n")
            for _ in range(count):
                scope = chance.sample(range(variables), length)
                file.write(f"{terms(scope)} >= -{15 * length} ;\n")
        return path

    return write


PROBLEMS: dict[str, Writer] = {
    "hard": generated("grid --rows 40 --columns 40 --values 4"),
    "functions": generated("grid --rows 450 --columns 450 --values 3"),
    "tables": generated("grid --rows 15 --columns 15 --values 200"),
    "clauses": clauses,
    "free": free,
    "listed": listed(300, 86_400, 20),
    "many": listed(5000, 5000, 5),
    "priced": priced(200, 20_000),
    "long": priced(4, 2_000_000),
    "tasks": tasks,
    "rows": rows(10_000, 5000, 30),
    "wide": rows(20_000, 50, 10_000),
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--problem", action="append", choices=PROBLEMS, help="default: all")
    add("--method", action="append", help="with its flags; default: all")
    add("--seconds", type=float, nargs="+", default=[1, 2, 3], help="time limits")
    add("--mib", type=int, nargs="+", default=[300, 600, 1200], help="one for each time limit")
    add("--threads", default="1")
    add("--arbopt", default=str(Path(__file__).resolve().parents[1] / "build/arbopt"))
    return parser.parse_args()


def measure(command: list[str], folder: Path, seconds: float, mib: int) -> tuple[str, bool]:
    """A cell of the table, and whether the run kept to its limits."""
    limits = ["--time-limit", str(seconds), "--memory-limit", f"{mib}M"]
    run = execute([*command, *limits], folder, seconds, errors=subprocess.DEVNULL)
    late, share = run.seconds - seconds, run.peak_bytes / (mib << 20)
    kept = late <= LATE_SECONDS and share <= MEMORY_EXCESS and run.status in (0, 2)
    outcome = "refused" if run.status == 2 else f"exit {run.status}"
    if found := re.search(r'"status": "(\w+)"', run.output):
        outcome = found[1]
    return f"{outcome:>9} {late:+5.2f} s {share:4.0%} {' ' if kept else '!'}", kept


def main() -> int:
    options = parse_options()
    kept: list[bool] = []
    for problem in options.problem or PROBLEMS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            model = PROBLEMS[problem](options.arbopt, folder)
            solve = [options.arbopt, "solve", str(model), "--json", "--threads", options.threads]
            for method in options.method or METHODS:
                command = [*solve, "--method", *shlex.split(method)]
                limits = zip(options.seconds, options.mib, strict=True)
                cells = [measure(command, folder, seconds, mib) for seconds, mib in limits]
                kept += [is_kept for _, is_kept in cells]
                print(f"{problem:9} {method:30}", *(text for text, _ in cells), flush=True)
    print(f"{sum(kept)} of {len(kept)} runs kept to their limits")
    return int(not all(kept))


if __name__ == "__main__":
    sys.exit(main())
