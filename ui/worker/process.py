"""A worker process: requests on stdin, messages on stdout. It ends when its stdin does."""

import contextlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import BinaryIO, NoReturn

from .messages import Ending, Failure, Message, Progress, Request

NICENESS = 10


class Dropped(BaseException):
    """A newer request came. No `except Exception` in the kernel may catch this."""


def main() -> None:
    from .jobs import Jobs

    # The pipes move aside: what a library prints must not get among the pickles, and a process that it starts must
    # neither read the requests nor hold the pipes open.
    output, source = os.fdopen(os.dup(1), "wb"), os.fdopen(os.dup(0), "rb")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if "--background" in sys.argv:
        _stand_back()
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()
    writing, owner = threading.Lock(), os.getpid()

    def send(message: Message) -> None:
        """Any thread of the library may report its progress."""
        if isinstance(message, Progress) and (not requests.empty() or message.number != request.number):
            raise Dropped
        if os.getpid() == owner:
            data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
            with writing:
                output.write(data)
                output.flush()

    jobs = Jobs(send)
    while True:
        request = requests.get()
        if request.job is None:
            continue
        try:
            send(jobs.run(request.number, request.job))
        except Dropped:
            send(Ending(request.number))
        except BrokenPipeError:
            _end()
        except Exception as error:
            send(_failure(request.number, error))


def _failure(number: int, error: Exception) -> Failure:
    from larviz.errors import LarvizError, TooManyAtoms

    if isinstance(error, LarvizError):
        return Failure(number, str(error), too_many=isinstance(error, TooManyAtoms))
    if isinstance(error, MemoryError):
        return Failure(number, "There is not enough memory to arrange this scene.", too_many=True)
    return Failure(number, f"The arrangement failed: {error!r}", traceback.format_exc())


def _stand_back() -> None:
    """Leave the cores to the window and its results. If memory runs out, let Linux end this process before them."""
    if sys.platform != "win32":
        os.nice(NICENESS)
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def _listen(source: BinaryIO, requests: "queue.SimpleQueue[Request]") -> None:
    try:
        while True:
            requests.put(pickle.load(source))
    except EOFError:
        pass
    except BaseException:
        traceback.print_exc(file=sys.stderr)
    _end()


def _end() -> NoReturn:
    """At once, waiting for no pool, and leaving none behind."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main()
