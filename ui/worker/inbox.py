"""The requests that reach a worker process."""

import ctypes
import os
import pickle
import queue
import select
import signal
import sys
import threading
from typing import NoReturn

from .messages import Request

_PR_SET_PDEATHSIG = 1
_HEADER = 8  # bytes, that give the length of a request


def framed(request: Request) -> bytes:
    data = pickle.dumps(request, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(_HEADER, "little") + data


class Inbox:
    """Reads requests from a pipe. The process ends when the pipe does, even in the middle of a job.

    On Linux the library shares its work by forking, which it does only in a process with one thread. So there the
    pipe is polled, and the system ends the process with its parent. Elsewhere a thread listens.
    """

    def __init__(self, descriptor: int, polled: bool = sys.platform == "linux") -> None:
        self._descriptor = descriptor
        self._heard: queue.SimpleQueue[bytes] | None = None if polled else queue.SimpleQueue()
        if polled:
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        else:
            threading.Thread(target=self._listen, daemon=True).start()

    def waiting(self) -> bool:
        if self._heard:
            return not self._heard.empty()
        return bool(select.select([self._descriptor], [], [], 0)[0])

    def take(self) -> Request:
        return pickle.loads(self._heard.get() if self._heard else self._next())

    def _listen(self) -> None:
        while self._heard:
            self._heard.put(self._next())

    def _next(self) -> bytes:
        return self._read(int.from_bytes(self._read(_HEADER), "little"))

    def _read(self, size: int) -> bytes:
        """Unbuffered, or polling would miss what lay in the buffer."""
        data = bytearray()
        while len(data) < size:
            data += os.read(self._descriptor, size - len(data)) or end_process()
        return bytes(data)


def end_process() -> NoReturn:
    """At once, waiting for no pool, and leaving none behind."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
