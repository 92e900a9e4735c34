"""Share jobs with forked copies of this process. A copy starts in milliseconds and has the jobs' input already.

Threads would not do: big integers hold the interpreter's lock.
"""

import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import BinaryIO, TypeVar

from larviz.arrangement.pipeline import Progress, silent

Answer = TypeVar("Answer")
Job = Callable[[Progress], Answer]

_MOST = 4  # processes; the levels near the root have few steps to share


def ways() -> int:
    """How many processes can share work. Forking is safe only on Linux, and only while no other thread holds a lock."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return 1
    return min(len(os.sched_getaffinity(0)), _MOST)


def run(jobs: Sequence[Job[Answer]], processes: int, progress: Progress) -> list[Answer]:
    """The answer of each job, from so many processes, this one included."""
    processes = min(processes, len(jobs))
    shares = [jobs[len(jobs) * k // processes : len(jobs) * (k + 1) // processes] for k in range(processes)]
    children = [_started(share) for share in shares[1:]]
    try:
        answers = _answers(shares[0], progress)
        for child, share in zip(children, shares[1:]):
            # If a copy could not start or has failed, its jobs are done here, where any error reaches the caller.
            answers += (child and _received(child[1])) or _answers(share, silent)
        return answers
    finally:
        for pid, pipe in filter(None, children):
            pipe.close()
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def _answers(jobs: Sequence[Job[Answer]], progress: Progress) -> list[Answer]:
    answers: list[Answer] = []
    for job in jobs:
        answers.append(job(lambda stage, done: progress(stage, (len(answers) + done) / len(jobs))))
    return answers


def _started(jobs: Sequence[Job[Answer]]) -> tuple[int, BinaryIO] | None:
    reader, writer = os.pipe()
    try:
        with warnings.catch_warnings():
            # Python warns of the idle threads of NumPy's BLAS, which looks after them when the process forks.
            warnings.simplefilter("ignore", DeprecationWarning)
            pid = os.fork()
    except OSError:
        os.close(reader)
        os.close(writer)
        return None
    if pid:
        os.close(writer)
        return pid, os.fdopen(reader, "rb")
    try:
        os.close(reader)
        with os.fdopen(writer, "wb") as pipe:
            pipe.write(pickle.dumps(_answers(jobs, silent), pickle.HIGHEST_PROTOCOL))
    finally:
        os._exit(0)


def _received(pipe: BinaryIO) -> list | None:
    try:
        return pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        return None
