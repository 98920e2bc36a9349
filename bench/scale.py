#!/usr/bin/env python3
"""Time and peak memory of `arbopt solve` on sparse problems of 100,000 and 1,000,000 variables."""

import json
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

COMMAND = Path(__file__).resolve().parents[1] / "build/arbopt"
Edges = Iterator[tuple[int, int]]


def chain(count: int) -> Edges:
    return ((i - 1, i) for i in range(1, count))


def star(count: int) -> Edges:
    return ((0, i) for i in range(1, count))


def narrow_grid(count: int) -> Edges:
    yield from ((i - 1, i) for i in range(count) if i % 5)
    yield from ((i - 5, i) for i in range(5, count))


def pieces(count: int) -> Edges:
    return ((j, i) for i in range(count) for j in range(i - i % 4, i))


def write(path: Path, shape: Callable[[int], Edges], count: int) -> None:
    chance = random.Random(1)
    tables = [
        " ".join(f"{a} {b} {chance.randrange(10)}" for a in range(2) for b in range(2))
        for _ in range(1000)
    ]
    with path.open("w") as file:
        file.write(
            f"scale {count} 2 {sum(1 for _ in shape(count))} {100 * count}\n{'2 ' * count}\n"
        )
        file.writelines(f"2 {x} {y} 0 4 {chance.choice(tables)}\n" for x, y in shape(count))


def measure(path: Path) -> str:
    start = time.perf_counter()
    command = [str(COMMAND), "solve", str(path), "--json", "--threads", "1", "--time-limit", "60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - start
    return f"{json.loads(output)['status']:9} {seconds:6.2f} s {usage.ru_maxrss / 1024:6.0f} MiB"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scale.wcsp"
        for shape in (chain, star, narrow_grid, pieces):
            for count in (100_000, 1_000_000):
                write(path, shape, count)
                print(f"{shape.__name__:12} {count:9,} {measure(path)}", flush=True)


if __name__ == "__main__":
    main()
