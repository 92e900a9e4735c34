"""One worker process, and the background thread that drives it. It knows neither Qt nor VTK."""

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from .inbox import framed
from .messages import Ending, Failure, Job, Message, Progress, Request

# Seconds that a job has to stop by itself before its process is killed. An edit waits longer than Cancel does,
# since a new process must read every mesh again.
CANCEL_GRACE = 0.1
REPLACE_GRACE = 2.0
# The least time that a job is given when the one before it was dropped, in seconds.
LEAST_PATIENCE = 0.25
DIED = "The background job stopped unexpectedly, most likely for lack of memory. The model is kept."

# "now" drops the running job, and "next" lets it finish. "idle" is as "now", but is itself dropped without patience.
Urgency = Literal["now", "next", "idle"]


class Lane:
    """Runs the newest request. `deliver` gets the messages, on the background thread.

    A new request drops the running job. But lest a stream of edits show nothing, the job after a dropped one is given
    time to finish, and twice as much after each further drop.
    """

    def __init__(self, background: bool = False) -> None:
        """A `background` process yields the cores, and is the first to go when memory runs out."""
        self.deliver: Callable[[Message], None] = lambda message: None
        self.number = 0  # of the newest request
        self.running: int | None = None  # the request that the process works on
        self._waiting: Request | None = None
        self._started = self._usual = 0.0  # when the running job began, and how long the last whole one took
        self._drops = 0  # in a row
        self._running_idle = self._waiting_idle = False
        self._drop_at = self._kill_at = math.inf
        self._background, self._closed = background, False
        self._events: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._sent_scene: object = None
        self.process = self._spawn()
        self._thread = threading.Thread(target=self._run, name="larviz driver", daemon=True)
        self._thread.start()

    def submit(self, job: Job, urgency: Urgency = "now") -> int:
        """Replace the waiting job, and give the request's number."""
        self.number += 1
        request = Request(self.number, job)
        self._events.put(lambda: self._replace(request, urgency))
        return self.number

    def stop(self, at_once: bool = False) -> None:
        self.number += 1
        self._events.put(lambda: self._stop(CANCEL_GRACE if at_once else REPLACE_GRACE))

    def close(self) -> None:
        self._closed = True
        _kill(self.process)  # frees the thread if it is writing
        self._events.put(lambda: None)
        self._thread.join()

    def _run(self) -> None:
        while not self._closed:
            wait = min(self._drop_at, self._kill_at) - time.monotonic()
            with contextlib.suppress(queue.Empty):
                self._events.get(timeout=None if wait == math.inf else max(wait, 0))()
            # Looked at after every event, since a job's own progress may never let the wait run out.
            if time.monotonic() >= self._drop_at:
                self._drops += 1
                self._drop(REPLACE_GRACE)
            if time.monotonic() >= self._kill_at:
                self._restart()
            if self.running is None and self._waiting and self._events.empty() and not self._closed:
                self._start(self._waiting)
        _reap(self.process)

    def _start(self, request: Request) -> None:
        if self.process.poll() is not None:
            self._restart()
        self._waiting, self.running, self._started = None, request.number, time.monotonic()
        job, self._running_idle = request.job, self._waiting_idle
        assert job
        # A gesture sends many jobs about one scene, and pickling a large one would take longer than a frame.
        known, self._sent_scene = job.scene is self._sent_scene, job.scene
        self._send(replace(request, job=replace(job, scene=None)) if known else request)

    def _replace(self, request: Request, urgency: Urgency) -> None:
        self._waiting, self._waiting_idle = request, urgency == "idle"
        if self.running is None or self._kill_at < math.inf or urgency == "next":
            return
        if self._running_idle:
            self._drop(REPLACE_GRACE)
        else:
            patience = max(self._usual, LEAST_PATIENCE) * 2 ** min(self._drops, 4) if self._drops else 0
            self._drop_at = self._started + patience

    def _stop(self, grace: float) -> None:
        self._waiting, self._drops = None, 0
        if self.running is not None:
            self._drop(grace)

    def _drop(self, grace: float) -> None:
        if self._kill_at == math.inf:
            self._send(Request(self.number, None))
        self._drop_at, self._kill_at = math.inf, min(self._kill_at, time.monotonic() + grace)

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
            self.running, self._drop_at, self._kill_at = None, math.inf, math.inf
            if type(message) is not Ending and not self._running_idle:
                self._drops, self._usual = 0, time.monotonic() - self._started
        if message.number == self.number or not isinstance(message, Progress):
            self.deliver(message)

    def _send(self, request: Request) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):  # the reader reports a dead process
            self.process.stdin.write(framed(request))
            self.process.stdin.flush()

    def _restart(self) -> None:
        _reap(self.process)
        self.process, self._sent_scene = self._spawn(), None
        self.running, self._drop_at, self._kill_at = None, math.inf, math.inf

    def _spawn(self) -> "subprocess.Popen[bytes]":
        # In a session of its own, it can be killed together with any processes that it starts.
        # -P keeps the current folder off the path: a stray numpy.py beside a scene must not run.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.process", *["--background"] * self._background],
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
