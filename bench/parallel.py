#!/usr/bin/env python3
"""Solve each model with one thread and then with more threads or ranks, all on this machine."""

import argparse
import json
import subprocess
import time
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[1] / "build"
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader -n"


def run(launcher: list[str], arguments: list[str]) -> tuple[float, dict[str, Any]]:
    start = time.perf_counter()
    command = [*launcher, "solve", *arguments, "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return time.perf_counter() - start, result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--threads", type=int, action="append", default=[])
    parser.add_argument("--ranks", type=int, action="append", default=[], help="with rank 0")
    options = parser.parse_args()
    alone = [str(BUILD / "arbopt")]
    setups = [(f"{count} threads", alone, count) for count in options.threads]
    for count in options.ranks:
        setups.append(
            (f"{count} ranks", [*MPIRUN.split(), str(count), str(BUILD / "arbopt-mpi")], 1)
        )

    for model in options.models:
        arguments = [model, "--method", options.method, "--threads"]
        base_seconds, base = run(alone, [*arguments, "1"])
        print(f"{Path(model).name}: {base_seconds:.2f} s, {base['stats']['nodes']} nodes")
        for name, launcher, threads in setups:
            seconds, result = run(launcher, [*arguments, str(threads)])
            if result["objective"] != base["objective"]:
                raise SystemExit(f"{name} found {result['objective']}, not {base['objective']}")
            stats = result["stats"]
            traffic = ("messages", "subproblems_lent", "coordinator_microseconds")
            print(
                f"  {name}: {seconds:.2f} s, {base_seconds / seconds:.2f} times as fast,",
                f"{stats['nodes'] / base['stats']['nodes']:.2f} times the nodes",
                *(f"{key}={stats[key]}" for key in traffic if key in stats),
                flush=True,
            )


if __name__ == "__main__":
    main()
