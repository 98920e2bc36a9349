"""The results of race.py: as a TSV file, as a table by family, and as a plot."""

import csv
import json
import math
from dataclasses import astuple, dataclass, fields, replace
from html import escape
from pathlib import Path
from statistics import geometric_mean
from typing import Any

OURS = "arbopt"
FASTEST = "fastest peer"
NEAR = 0.01  # of the best objective
ROUNDING = 1e-4  # by which an optimum may be off where peers round logarithms
SHIFT = 0.01  # seconds added to both times of a ratio, so that trivial instances weigh little
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555"]
DASHES = ["none", "6 3", "2 2"]  # for when the colours run out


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
    maximises: bool | None = None  # unknown if arbopt failed, and in older files
    skipped: str = ""  # why the peer cannot take the file

    def gave_up(self) -> bool:
        """It crashed or did not take the file, which says nothing about its speed."""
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
    is_text = [field.type is str for field in fields(Run)]
    cells: list[list[Any]] = [
        [cell if is_text[i] else json.loads(cell) for i, cell in enumerate(row)] for row in rows
    ]
    return [Run(*row) for row in cells]


def solvers_of(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(run.solver for run in runs))


def heats_of(runs: list[Run]) -> list[list[Run]]:
    """The runs on each instance. Names may repeat, but arbopt always runs first."""
    heats: list[list[Run]] = []
    for run in runs:
        if run.solver == OURS:
            heats.append([])
        heats[-1].append(run)
    return heats


def fastest_peer(heat: list[Run]) -> Run:
    fastest = min(heat[1:], key=lambda run: (run.gave_up(), not run.proved, run.seconds))
    return replace(fastest, solver=FASTEST)


def best_objective(heat: list[Run]) -> float | None:
    found = [run.objective for run in heat if run.objective is not None]
    if not found or heat[0].maximises is None:
        return None
    return max(found) if heat[0].maximises else min(found)


def is_near(run: Run, best: float | None) -> bool:
    if best is None or run.objective is None:
        return False
    return abs(run.objective - best) <= NEAR * abs(best) + 1e-9  # a best of 0 may be inexact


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


def markdown(header: list[str], body: list[list[str]]) -> list[str]:
    rows = [header, ["---"] * len(header), *body]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]


def by_family(runs: list[Run]) -> list[str]:
    if len(solvers_of(runs)) > 2:
        runs = [run for heat in heats_of(runs) for run in (heat[0], fastest_peer(heat), *heat[1:])]
    header = ["family", "instances"]
    for solver in solvers_of(runs):
        name = f"each instance's {solver}" if solver == FASTEST else solver
        header += [f"{name} proves"] + ([] if solver == OURS else ["speed-up"])
    rows = [
        table_row(family, [run for run in runs if run.family == family])
        for family in sorted({run.family for run in runs})
    ]
    return markdown(header, [*rows, table_row("all", runs)])


def by_solver(runs: list[Run]) -> list[str]:
    scored = [(run, best_objective(heat)) for heat in heats_of(runs) for run in heat]
    knows_sense = any(run.maximises is not None for run in runs)
    rows = []
    for solver in solvers_of(runs):
        own = [(run, best) for run, best in scored if run.solver == solver and not run.skipped]
        proved = sum(run.proved for run, _ in own)
        near = sum(is_near(run, best) for run, best in own)
        rows.append([solver, str(len(own)), str(proved), str(near) if knows_sense else "-"])
    return markdown(["solver", "runs on", "proves", f"within {NEAR:.0%} of the best found"], rows)


def remarks(heat: list[Run]) -> list[str]:
    instance, best = heat[0].instance, best_objective(heat)
    lines = []
    for reason in dict.fromkeys(run.skipped for run in heat if run.skipped):
        solvers = ", ".join(run.solver for run in heat if run.skipped == reason)
        lines.append(f"Skipped on {instance} ({reason}): {solvers}.")
    for run in heat[1:]:
        if run.gave_up() and not run.skipped:
            lines.append(f"Left out of the speed-up: {run.solver} gave up on {instance}.")
        elif run.proved and best is not None:
            if run.objective is None:
                lines.append(f"{run.solver} claims a proof on {instance} without a valid solution.")
            elif abs(run.objective - best) > ROUNDING:
                lines.append(f"{run.solver} claims {run.objective} on {instance}, against {best}.")
    return lines


def table(runs: list[Run]) -> str:
    """In Markdown."""
    lines = [
        *by_family(runs),
        "",
        f"The speed-up is the geometric mean of (peer + {SHIFT} s) / (arbopt + {SHIFT} s) over",
        f"the instances that either proves. A run without proof counts as {runs[0].limit} s.",
        *(line for heat in heats_of(runs) for line in remarks(heat)),
        "",
        *by_solver(runs),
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
        dashes = DASHES[rank // len(COLOURS) % len(DASHES)]
        stroke = f'stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        parts.append(f'<path d="{path}" fill="none" {stroke}/>')
        parts.append(f'<path d="M{axes.left + 10} {axes.top + 20 * rank + 16}h24" {stroke}/>')
        label = f"{solver}: {len(times)}"
        style = f'fill="{colour}" font-weight="bold"'
        parts.append(text(axes.left + 40, axes.top + 20 * (rank + 1), label, "start", style))
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400"',
            'font-family="sans-serif" font-size="13">',
            '<rect width="720" height="400" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
