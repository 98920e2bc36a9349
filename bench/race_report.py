"""The results of race.py: as a TSV file, as a table by family, and as a plot."""

import csv
import json
import math
from dataclasses import astuple, dataclass, fields
from html import escape
from pathlib import Path
from statistics import geometric_mean

OURS = "arbopt"
SHIFT = 0.01  # seconds added to both times of a ratio, so that trivial instances weigh little
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555"]


@dataclass
class Run:
    family: str
    instance: str
    solver: str
    proved: bool
    seconds: float
    cpu_seconds: float
    objective: float | None
    limit: float

    def gave_up(self) -> bool:
        """It crashed or refused the file, which says nothing about its speed."""
        return not self.proved and self.seconds < self.limit / 2

    def charged_seconds(self) -> float:
        return self.seconds if self.proved else self.limit


def save(runs: list[Run], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(field.name for field in fields(Run))
        for run in runs:
            writer.writerow(c if isinstance(c, str) else json.dumps(c) for c in astuple(run))


def load(path: Path) -> list[Run]:
    with path.open(newline="") as file:
        rows = list(csv.reader(file, delimiter="\t"))[1:]
    return [Run(row[0], row[1], row[2], *map(json.loads, row[3:])) for row in rows]


def solvers_of(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(run.solver for run in runs))


def speed_up(runs: list[Run], peer: str) -> str:
    ours = [run for run in runs if run.solver == OURS]
    theirs = [run for run in runs if run.solver == peer]
    ratios = [
        (other.charged_seconds() + SHIFT) / (own.charged_seconds() + SHIFT)
        for own, other in zip(ours, theirs, strict=True)
        if (own.proved or other.proved) and not other.gave_up()
    ]
    return f"{geometric_mean(ratios):.2f}" if ratios else "-"


def table_row(name: str, runs: list[Run]) -> list[str]:
    row = [name, str(sum(run.solver == OURS for run in runs))]
    for solver in solvers_of(runs):
        row.append(str(sum(run.proved for run in runs if run.solver == solver)))
        if solver != OURS:
            row.append(speed_up(runs, solver))
    return row


def table(runs: list[Run]) -> str:
    """In Markdown."""
    header = ["family", "instances"]
    for solver in solvers_of(runs):
        header += [f"{solver} proves"] + ([] if solver == OURS else ["speed-up"])
    rows = [header, ["---"] * len(header)]
    for family in sorted({run.family for run in runs}):
        rows.append(table_row(family, [run for run in runs if run.family == family]))
    rows.append(table_row("all", runs))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
    lines += [
        "",
        f"The speed-up is the geometric mean of (peer + {SHIFT} s) / (arbopt + {SHIFT} s) over",
        f"the instances that either proves. A run without proof counts as {runs[0].limit} s.",
    ]
    lines += [
        f"Left out of it: {run.solver} gave up on {run.instance}."
        for run in runs
        if run.solver != OURS and run.gave_up()
    ]
    return "\n".join(lines)


@dataclass
class Axes:
    """Seconds on a logarithmic scale, against a count."""

    last_second: float
    most: int
    first_second = 0.001
    left, right, top, bottom = 60, 700, 20, 350

    def x(self, seconds: float) -> float:
        span = math.log(self.last_second / self.first_second)
        share = math.log(max(seconds / self.first_second, 1)) / span
        return round(self.left + share * (self.right - self.left), 1)

    def y(self, count: int) -> float:
        return round(self.bottom - count / self.most * (self.bottom - self.top), 1)


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {more}>{escape(words)}</text>'


def grid(axes: Axes) -> list[str]:
    parts = []
    for power in range(-3, math.floor(math.log10(axes.last_second)) + 1):
        x = axes.x(10**power)
        parts.append(f'<path d="M{x} {axes.top}V{axes.bottom}" stroke="#ddd"/>')
        parts.append(text(x, axes.bottom + 18, f"{10**power:g}"))
    steps = (factor * 10**power for power in range(9) for factor in (1, 2, 5))
    for count in range(0, axes.most + 1, next(step for step in steps if 8 * step >= axes.most)):
        parts.append(f'<path d="M{axes.left} {axes.y(count)}H{axes.right}" stroke="#ddd"/>')
        parts.append(text(axes.left - 8, axes.y(count) + 4, str(count), "end"))
    middle = (axes.top + axes.bottom) / 2
    return [
        *parts,
        text((axes.left + axes.right) / 2, axes.bottom + 40, "seconds for each instance"),
        text(-middle, 18, f"instances proved, of {axes.most}", more='transform="rotate(-90)"'),
    ]


def plot(runs: list[Run]) -> str:
    """Instances proved against time, as SVG."""
    axes = Axes(runs[0].limit, sum(run.solver == OURS for run in runs))
    parts = grid(axes)
    for rank, solver in enumerate(solvers_of(runs)):
        colour = COLOURS[rank % len(COLOURS)]
        times = sorted(run.seconds for run in runs if run.solver == solver and run.proved)
        steps = "".join(f"H{axes.x(t)}V{axes.y(count)}" for count, t in enumerate(times, 1))
        path = f"M{axes.left} {axes.bottom}{steps}H{axes.right}"
        parts.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        label = f"{solver}: {len(times)}"
        style = f'fill="{colour}" font-weight="bold"'
        parts.append(text(axes.left + 10, axes.top + 20 * (rank + 1), label, "start", style))
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400"',
            'font-family="sans-serif" font-size="13">',
            '<rect width="720" height="400" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
