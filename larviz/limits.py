"""How large an input may be. Each limit is far above real use, and is checked before memory is taken."""

from larviz.errors import LarvizError

FILE_BYTES = 2 * 2**30
UNPACKED_BYTES = 2 * 2**30
NESTING = 128
SIDES = 1_000_000
CELLS = 1_000_000
FACES = 20_000_000
POINTS = 3 * FACES
ELEMENTS = 2_000_000
PLACEMENTS = 200_000
"""How many things one file may place, with each reuse counted."""


class LimitError(LarvizError):
    """An input is past one of the limits."""


def check(count: int, limit: int, what: str) -> None:
    """Refuse more than `limit` of `what`, a plural such as "faces" or "levels of nesting"."""
    if count > limit:
        shown = f"{count:,}" if count < 10**18 else "over 10^18"
        raise LimitError(f"too many {what}: {shown}, and the limit is {limit:,}")


def check_so_far(count: int, limit: int, what: str) -> None:
    """As `check`, while they are still being counted."""
    if count > limit:
        raise LimitError(f"too many {what}: at least {count:,}, and the limit is {limit:,}")
