"""The actions that work on the viewport: its camera and its picture."""

from collections.abc import Iterator
from functools import partial

from ..commands.exports import Exports
from ..common.contributions import Action
from ..viewport.widget import Viewport

SIDES = {"isometric": "0", "front": "5", "right": "6", "top": "7", "back": "8", "left": "9", "bottom": ""}


def viewport_actions(viewport: Viewport, exports: Exports) -> Iterator[Action]:
    def escape() -> None:
        viewport.session.spotlight.clear()
        viewport.escape()

    for side, digit in SIDES.items():
        look = partial(viewport.look_from, side)
        yield Action(f"from_{side}", side.capitalize(), look, keys=(digit,), enabled=lambda: not viewport.camera.flat)
    yield Action("fit", "&Fit", viewport.fit, "fit-to-screen-outline", ("F",), "Fit the model in the view")
    yield Action("escape", "Deselect", escape, keys=("Esc",))
    yield Action("picture", "Save &Picture…", lambda: exports.picture(viewport.image()), "camera-outline")
