"""A worker process: requests on stdin, messages on stdout. It ends when its stdin does."""

import contextlib
import os
import pickle
import sys
import threading
import traceback
from pathlib import Path

from larviz.errors import LarvizError, TooManyAtoms

from ..common import tuning
from .inbox import Inbox, end_process
from .jobs import Jobs
from .messages import Ending, Failure, Message, Progress

NICENESS = 10


class Dropped(BaseException):
    """A newer request came. No `except Exception` in the kernel may catch this."""


def main() -> None:
    # The pipes move aside: what a library prints must not get among the pickles, and a program that it starts must
    # neither read the requests nor hold the pipes open.
    output, inbox = os.fdopen(os.dup(1), "wb"), Inbox(os.dup(0))
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tuning.keep_freed_memory()
    if "--background" in sys.argv:
        _stand_back()
    writing = threading.Lock()

    def send(message: Message) -> None:
        """Any thread of the library may report its progress, even after its job is over."""
        with writing:
            if isinstance(message, Progress) and (message.number != request.number or inbox.waiting()):
                raise Dropped
            output.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
            output.flush()

    jobs = Jobs(send)
    while True:
        request = inbox.take()
        if request.job is None:
            continue
        try:
            send(jobs.run(request.number, request.job))
        except Dropped:
            send(Ending(request.number))
        except BrokenPipeError:
            end_process()
        except Exception as error:
            send(_failure(request.number, error))


def _failure(number: int, error: Exception) -> Failure:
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


if __name__ == "__main__":
    main()
