#!/usr/bin/env python3
"""Race arbopt against other solvers on any folder of instances.

  bench/race.py FOLDER --limit 20                      beside toulbar2 without flags
  bench/race.py FOLDER --peer= --peer='-B=1 -O=-3'     beside two sets of toulbar2 flags
  bench/race.py FOLDER --with all --match celar        beside every peer, on some instances
  bench/race.py FOLDER --alone --with highs --with rc2   beside those two, without toulbar2
  bench/race.py --again build/race/results.tsv         only redo the table and the plot

An instance's family is the folder that holds it. Runs are one at a time, on unpacked files, and
peers have one thread. Times are wall times of the whole process; for the peers that run in this
Python they leave out its start and the building of the model. A peer is skipped on a file that it
cannot take. Each solution is evaluated by `arbopt check`. The exit status is 1 if arbopt fails or a
solution refutes its answer.
"""

import argparse
import bz2
import gzip
import importlib.util
import json
import lzma
import math
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peers import PEERS
from peers.run import BUILD_SECONDS, Unsupported
from peers.toulbar2_files import in_our_order, readable
from race_report import OURS, Run, load, plot, save, table

FORMATS = {".wcsp", ".cfn", ".uai", ".lg", ".cnf", ".wcnf", ".qpbo", ".opb", ".lp", ".qubo"}
UNPACKERS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
    ".xz": lzma.decompress,
}
GRACE_SECONDS = 10  # after the limit, before a run is killed
BENCH = Path(__file__).resolve().parent


@dataclass
class Process:
    output: str
    status: int
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def execute(command: list[str], folder: Path, limit: float, errors: int | None = None) -> Process:
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=errors
        )
        watchdog = threading.Timer(limit + GRACE_SECONDS, child.kill)
        watchdog.daemon = True
        watchdog.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        watchdog.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Process(output.read(), child.returncode, seconds, cpu_seconds, usage.ru_maxrss << 10)


def plain_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix in UNPACKERS else path


def find_instances(roots: list[Path], patterns: list[str]) -> list[Path]:
    found = [path for root in roots for path in (root.rglob("*") if root.is_dir() else [root])]
    return sorted(
        path.resolve()
        for path in found
        if plain_name(path).suffix.lower() in FORMATS
        and (not patterns or any(pattern in str(path) for pattern in patterns))
    )


def unpacked(path: Path, folder: Path) -> Path:
    if path.suffix not in UNPACKERS:
        return path
    copy = folder / plain_name(path).name
    copy.write_bytes(UNPACKERS[path.suffix](path.read_bytes()))
    evidence = path.with_name(copy.name + ".evid")
    if evidence.exists():
        shutil.copy(evidence, folder)
    return copy


class Heat:
    """All the runs on one instance."""

    def __init__(self, options: argparse.Namespace, instance: Path, folder: Path) -> None:
        self.options = options
        self.instance = instance
        self.folder = folder
        self.model = str(unpacked(instance, folder))
        self.solution = folder / "solution"
        self.runs: list[Run] = []

    def start(self, *command: str) -> Process:
        self.solution.unlink(missing_ok=True)
        return execute(list(command), self.folder, self.options.limit)

    def worth_of_solution(self) -> float | None:
        if not self.solution.exists():
            return None
        command = [self.options.arbopt, "check", self.model, str(self.solution), "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return json.loads(done.stdout)["objective"] if done.returncode == 0 else None

    def record(self, solver: str, process: Process, proved: bool, skipped: str = "") -> None:
        run = Run(
            family=self.instance.parent.name,
            instance=plain_name(self.instance).name,
            solver=solver,
            proved=proved and process.seconds <= self.options.limit,
            seconds=round(process.seconds, 4),
            cpu_seconds=round(process.cpu_seconds, 4),
            objective=self.worth_of_solution(),
            limit=self.options.limit,
            skipped=skipped,
        )
        self.runs.append(run)

    def run_arbopt(self) -> dict[str, Any] | None:
        limits = ["--time-limit", str(self.options.limit), "--threads", str(self.options.threads)]
        extra = shlex.split(self.options.args)
        process = self.start(self.options.arbopt, "solve", self.model, "--json", *limits, *extra)
        answer = json.loads(process.output) if process.status == 0 else None
        if answer and answer["assignment"] is not None:
            self.solution.write_text(process.output)
        self.record(OURS, process, bool(answer and answer["status"] in ("optimal", "infeasible")))
        return answer

    def skip(self, solver: str, reason: str) -> None:
        self.solution.unlink(missing_ok=True)
        self.record(solver, Process("", 0, 0, 0, 0), False, reason)

    def run_toulbar2(self, flags: str) -> None:
        solver = f"toulbar2 {flags}".strip()
        try:
            model = readable(Path(self.model), self.folder)
        except Unsupported as reason:
            self.skip(solver, str(reason))
            return
        is_opb = model.suffix.lower() == ".opb"
        arguments = [f"-timer={self.options.limit}", "-w=solution", *(["-w=3"] if is_opb else [])]
        process = self.start(self.options.toulbar2, str(model), *arguments, *shlex.split(flags))
        if is_opb and self.solution.exists():
            reorder_solution(model, self.solution)
        self.record(solver, process, peer_proved(process.output))

    def run_in_python(self, name: str) -> None:
        solver, limit = PEERS[name].label, self.options.limit
        report = self.folder / "outcome.json"
        report.unlink(missing_ok=True)
        self.solution.unlink(missing_ok=True)
        command = [sys.executable, "-m", "peers", name, self.model, str(limit), str(self.folder)]
        process = execute(command, BENCH, BUILD_SECONDS + limit)
        outcome = json.loads(report.read_text()) if report.exists() else {}
        if "skipped" in outcome:
            self.skip(solver, outcome["skipped"])
            return
        if process.status == -signal.SIGALRM:
            process.seconds = limit
        process.seconds = outcome.get("seconds", process.seconds)
        self.record(solver, process, outcome.get("proved", False))

    def run(self) -> str | None:
        """Returns what is wrong with arbopt's answer."""
        answer = self.run_arbopt()
        for flags in self.options.peer:
            self.run_toulbar2(flags)
        for name in self.options.python_peers:
            self.run_in_python(name)
        for run in self.runs:
            run.maximises = answer["sense"] == "max" if answer else None
        return refutation(answer, self.runs) if answer else "arbopt failed"


def reorder_solution(opb: Path, solution: Path) -> None:
    """From the pairs that toulbar2 writes, such as x7=v1."""
    pairs = (word.rpartition("=") for word in solution.read_text().split())
    values = {name: int(value.endswith("1")) for name, _, value in pairs}
    if values:
        solution.write_text(" ".join(map(str, in_our_order(opb, values))))


def peer_proved(output: str) -> bool:
    finished = "\nOptimum: " in output or "\nNo solution in " in output
    return finished and "Time limit expired" not in output


def refutation(answer: dict[str, Any], runs: list[Run]) -> str | None:
    if answer["objective"] != runs[0].objective:
        return f"arbopt reports {answer['objective']} for a solution worth {runs[0].objective}"
    sign = -1 if answer["sense"] == "max" else 1
    bound = -math.inf if answer["bound"] is None else sign * answer["bound"] - answer["tolerance"]
    for run in runs:
        if run.objective is None:
            continue
        if answer["status"] == "infeasible" or sign * run.objective < bound:
            return f"{run.solver} found {run.objective}, which arbopt rules out"
    return None


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    build = BENCH.parent / "build"
    add = parser.add_argument
    add("instances", nargs="*", type=Path, help="folders or files")
    add("--match", action="append", default=[], help="only paths that hold this; may be repeated")
    add("--limit", type=int, default=20, help="seconds for each run")
    add("--threads", type=int, default=1, help="of arbopt")
    add("--args", default="", help="more arguments for arbopt solve")
    add("--peer", action="append", metavar="FLAGS", help="for toulbar2; may be repeated")
    add("--alone", action="store_true", help="do not run toulbar2, unless --with names it")
    names = ["toulbar2", *PEERS, "all"]
    add(
        "--with",
        dest="names",
        action="append",
        default=[],
        choices=names,
        metavar="NAME",
        help=f"also run this peer; may be repeated: {', '.join(names)}",
    )
    for name in ("pytoulbar2", "cpsat"):
        add(f"--{name}", dest="names", action="append_const", const=name, help=f"--with {name}")
    add("--arbopt", default=str(build / "arbopt"), help="the command")
    add("--toulbar2", default="toulbar2", help="the command")
    add("--out", type=Path, default=build / "race", help="folder for results.tsv and proved.svg")
    add("--again", type=Path, metavar="TSV", help="report on earlier results")
    options = parser.parse_args()
    has_toulbar2 = "toulbar2" in options.names or not options.alone
    options.peer = (options.peer or [""]) if has_toulbar2 else []
    options.python_peers = [name for name in PEERS if {name, "all"} & set(options.names)]
    return options


def located(command: str) -> str:
    return os.path.abspath(shutil.which(command) or sys.exit(f"cannot find the command {command}"))


def progress(run: Run) -> str:
    if run.skipped:
        return f"{run.solver} skipped"
    return f"{run.solver} {'proved' if run.proved else 'open'} {run.seconds:.3f} s"


def race(options: argparse.Namespace) -> tuple[list[Run], int]:
    """Returns the runs and the number of wrong answers."""
    instances = find_instances(options.instances, options.match)
    if not instances:
        sys.exit("no instances; see --help")
    options.arbopt = located(options.arbopt)
    if options.peer:
        options.toulbar2 = located(options.toulbar2)
    peers = [PEERS[name] for name in options.python_peers]
    if missing := {peer.package for peer in peers if not importlib.util.find_spec(peer.module)}:
        sys.exit(f"install the peers with: pip install {' '.join(sorted(missing))}")
    runs: list[Run] = []
    wrong = 0
    for instance in instances:
        with tempfile.TemporaryDirectory() as folder:
            heat = Heat(options, instance, Path(folder))
            fault = heat.run()
        runs += heat.runs
        wrong += fault is not None
        save(runs, options.out / "results.tsv")
        times = "  ".join(map(progress, heat.runs))
        print(
            f"{runs[-1].instance:32} {times}", f"WRONG: {fault}" if fault else "", file=sys.stderr
        )
    return runs, wrong


def main() -> int:
    options = parse_options()
    options.out.mkdir(parents=True, exist_ok=True)
    runs, wrong = (load(options.again), 0) if options.again else race(options)
    (options.out / "proved.svg").write_text(plot(runs))
    print(table(runs))
    if wrong:
        print(f"\n{wrong} answers of arbopt are wrong")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
