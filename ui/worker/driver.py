"""The background thread that drives the worker process. It knows neither Qt nor VTK."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from .messages import Ending, Failure, Message, Request

if TYPE_CHECKING:
    from larviz.scene.model import Scene

# Seconds that a job has to stop by itself before its process is killed. An edit waits longer than Cancel does,
# since a new process must read every mesh again.
CANCEL_GRACE = 0.1
REPLACE_GRACE = 2.0
DIED = "The background job stopped unexpectedly, most likely for lack of memory. The model is kept."


class Driver:
    """Runs the newest request. `deliver` gets its messages, on the background thread."""

    def __init__(self) -> None:
        self.deliver: Callable[[Message], None] = lambda message: None
        self.number = 0  # of the newest request
        self.running: int | None = None  # the request that the process works on
        self._waiting: Request | None = None
        self._deadline: float | None = None
        self._closed = False
        self._events: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self.process = self._spawn()
        self._thread = threading.Thread(target=self._run, name="larviz driver", daemon=True)
        self._thread.start()

    def submit(self, scene: "Scene | None", patient: bool = False) -> None:
        """Replace the running job. With None only stop it: at once, unless `patient`."""
        self.number += 1
        request = Request(self.number, scene)
        grace = CANCEL_GRACE if scene is None and not patient else REPLACE_GRACE
        self._events.put(lambda: self._replace(request, grace))

    def close(self) -> None:
        self._closed = True
        _kill(self.process)  # frees the thread if it is writing
        self._events.put(lambda: None)
        self._thread.join()

    def _run(self) -> None:
        while not self._closed:
            try:
                wait = None if self._deadline is None else max(self._deadline - time.monotonic(), 0)
                self._events.get(timeout=wait)()
            except queue.Empty:
                self._restart()
            if self.running is None and self._waiting and self._events.empty() and not self._closed:
                if self.process.poll() is not None:
                    self._restart()
                request, self._waiting = self._waiting, None
                self.running = request.number
                self._send(request)
        _reap(self.process)

    def _replace(self, request: Request, grace: float) -> None:
        self._waiting = None if request.scene is None else request
        if self.running is not None:
            if self._deadline is None:
                self._send(Request(request.number, None))
            deadline = time.monotonic() + grace
            self._deadline = min(deadline, self._deadline or deadline)

    def _receive(self, process: "subprocess.Popen[bytes]", message: Message | None) -> None:
        """None says that the process is gone. It is started again only for the next job, lest it die in a loop."""
        if process is not self.process:
            return
        if message is None:
            _reap(process)
            if self.running is None:
                return
            message = Failure(self.running, DIED)
        if isinstance(message, Ending):
            self.running = self._deadline = None
        if message.number == self.number:
            self.deliver(message)

    def _send(self, request: Request) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):  # the reader reports a dead process
            self.process.stdin.write(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            self.process.stdin.flush()

    def _restart(self) -> None:
        _reap(self.process)
        self.process = self._spawn()
        self.running = self._deadline = None

    def _spawn(self) -> "subprocess.Popen[bytes]":
        # -P keeps the current folder off the path: a stray numpy.py beside a scene must not run.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        threading.Thread(target=self._read, args=(process,), name="larviz reader", daemon=True).start()
        return process

    def _read(self, process: "subprocess.Popen[bytes]") -> None:
        def post(message: Message | None) -> None:
            self._events.put(lambda: self._receive(process, message))

        assert process.stdout
        # Unpickling straight from the pipe frees the GIL at each read, so a large answer never stalls the window.
        with process.stdout, contextlib.suppress(Exception):
            while True:
                post(pickle.load(process.stdout))
        post(None)


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """End the process, with any pool that it started."""
    if process.returncode is None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)


def _reap(process: "subprocess.Popen[bytes]") -> None:
    _kill(process)
    process.wait()
    if process.stdin:
        with contextlib.suppress(OSError):
            process.stdin.close()
