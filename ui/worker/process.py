"""The worker process: requests on stdin, messages on stdout. It ends when its stdin does."""

import os
import pickle
import queue
import sys
import threading
import traceback
from typing import BinaryIO

from larviz.errors import LarvizError

from .job import arrange
from .messages import Ending, Failure, Message, Progress, Request


class Dropped(BaseException):
    """A newer request came. No `except Exception` in the kernel may catch this."""


def main() -> None:
    # Whatever a library prints must not get among the pickles.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(os.dup(0), "rb"), requests), daemon=True).start()

    def send(message: Message) -> None:
        if isinstance(message, Progress) and not requests.empty():
            raise Dropped
        output.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        output.flush()

    while True:
        request = requests.get()
        if request.scene is None:
            continue
        try:
            send(arrange(request.number, request.scene, send))
        except Dropped:
            send(Ending(request.number))
        except BrokenPipeError:
            os._exit(0)
        except LarvizError as error:
            send(Failure(request.number, str(error)))
        except MemoryError:
            send(
                Failure(request.number, "There is not enough memory to arrange this scene. Try fewer sides or solids.")
            )
        except Exception as error:
            send(Failure(request.number, f"The arrangement failed: {error!r}", traceback.format_exc()))


def _listen(source: BinaryIO, requests: "queue.SimpleQueue[Request]") -> None:
    try:
        while True:
            requests.put(pickle.load(source))
    except EOFError:
        os._exit(0)
    except BaseException:
        traceback.print_exc(file=sys.stderr)
        os._exit(1)


if __name__ == "__main__":
    main()
