"""Share blocks of work among threads. No pool is kept, so a fork finds nothing half alive."""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_blocks(
    work: Callable[[int, int], Result], size: int, length: int, threads: int
) -> list[Result]:
    """work(start, stop) for each block of range(size). The earliest block's error is raised."""
    starts = list(range(0, size, length))[::-1]
    results: list[Result] = []
    failures: dict[int, BaseException] = {}
    taking = threading.Lock()

    def run() -> None:
        while not failures:
            with taking:
                if not starts:
                    return
                start = starts.pop()
            try:
                results.append(work(start, min(start + length, size)))
            except BaseException as failure:
                failures[start] = failure

    helpers = [threading.Thread(target=run) for _ in range(min(threads, len(starts)) - 1)]
    for helper in helpers:
        helper.start()
    try:
        run()
    finally:
        with taking:
            starts.clear()
        for helper in helpers:
            helper.join()
    if failures:
        raise failures[min(failures)]
    return results
