"""python -m peers NAME MODEL SECONDS FOLDER: one run of one peer, for race.py.

It leaves outcome.json in FOLDER, and `solution` if there is one. Standard output would not do,
because the solvers write there too. If the peer overruns, SIGALRM ends the process instead.
"""

import importlib
import json
import os
import sys
from pathlib import Path

from . import PEERS
from .run import Answer, Clock, Unsupported


def main() -> None:
    name, model, limit, folder = sys.argv[1:]
    peer = PEERS[name]
    driver = importlib.import_module(f"peers.{peer.driver}")
    path = Path(model).resolve()
    os.chdir(folder)
    clock = Clock(int(limit))
    outcome: dict[str, object]
    try:
        answer: Answer = driver.solve(path, clock, **peer.settings)
    except Unsupported as reason:
        outcome = {"skipped": str(reason)}
    else:
        outcome = {"proved": answer.proved, "seconds": clock.seconds}
        if answer.values is not None:
            Path("solution").write_text(" ".join(map(str, answer.values)))
    Path("outcome.json").write_text(json.dumps(outcome))


if __name__ == "__main__":
    main()
