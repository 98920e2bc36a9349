"""What the runs of all peers share: the clock, and the ways in which they end."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

BUILD_SECONDS = 60  # for reading and encoding in Python
OVERRUN_SECONDS = 2  # for a solver with a limit of its own to hand over its best solution


class Unsupported(Exception):
    """The peer cannot take this file. The message goes into the report."""


@dataclass
class Answer:
    proved: bool  # optimal or, without values, infeasible
    values: list[int] | None


def stop_building(*_: object) -> None:
    raise Unsupported(f"building the model takes over {BUILD_SECONDS} s")


class Clock:
    """Times the solver alone, and bounds the building of its model apart from that."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.seconds = 0.0
        signal.signal(signal.SIGALRM, stop_building)
        signal.alarm(BUILD_SECONDS)

    @contextmanager
    def running(self, stops_itself: bool = True) -> Iterator[None]:
        # Native code would never reach a handler in Python, and the default action kills.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(self.limit + (OVERRUN_SECONDS if stops_itself else 0))
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds = time.perf_counter() - start
            signal.alarm(0)
