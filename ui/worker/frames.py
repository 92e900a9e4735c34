"""From previews to the frames that are sent. The window keeps what is far from the moving solid, and so does VTK."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from larviz.arrays import lookup, mask_of
from larviz.preview.follower import Preview
from larviz.preview.patches import MOVER
from larviz.preview.walls import Wall

from ..display.outlines import outline_solids
from ..display.skins import Skin
from .messages import Frame

# About so many triangles around the moving solid go into every frame. The rest is sent again when it leaves them.
NEARBY = 3000


class Framer:
    def __init__(self) -> None:
        self._skins: WeakKeyDictionary[Wall, Skin] = WeakKeyDictionary()
        self._sent: tuple[Wall, tuple[str, ...]] | None = None  # what the window has: the outside, and the names
        self._nearby: tuple[np.ndarray, Skin] | None = None  # some triangles of the outside, and their skin

    def of(self, number: int, preview: Preview) -> Frame:
        outside, patch = preview.outside, preview.patch
        whole, names = self._skin(outside), (*outside.names, *preview.inside.names, *preview.mover.wall.names)
        fresh = self._sent is None or self._sent[0] is not outside or self._sent[1] != names
        nearby = self._nearby
        if fresh or nearby is None or (lookup(nearby[0], patch.replaced) < 0).any():
            taken = _around(outside, patch.box) if len(patch.replaced) else patch.replaced
            nearby = taken, whole.without(np.flatnonzero(~mask_of(taken, len(whole.triangles)))).trimmed()
        moving = nearby[1].without(lookup(nearby[0], patch.replaced)).joined(self._patch(preview))
        outlined, outlines = [solid.name for solid in preview.moved], outline_solids(preview.moved)
        taken_now = None if nearby is self._nearby else nearby[0]
        self._sent, self._nearby = (outside, names), nearby
        return Frame(number, whole if fresh else None, names if fresh else None, taken_now, moving, outlined, outlines)

    def _skin(self, wall: Wall) -> Skin:
        if wall not in self._skins:
            self._skins[wall] = Skin.closed(wall.points, wall.triangles, wall.solid)
        return self._skins[wall]

    def _patch(self, preview: Preview) -> Skin:
        """Each piece is shaded as the wall that it was cut from."""
        patch, mover = preview.patch, preview.mover
        walls = preview.outside, preview.inside, mover.wall
        firsts = np.cumsum([0, *(len(wall.names) for wall in walls)])
        if patch.uncut:
            skin = self._skin(walls[MOVER]).carried(mover.matrix)
            return replace(skin, solid=skin.solid + firsts[MOVER])
        corners = patch.points.take(patch.triangles, axis=0)
        normals, solid = np.empty_like(corners), np.empty(len(corners), np.intp)
        detail = np.empty(len(corners), np.float32)
        for kind, wall in enumerate(walls):
            if len(rows := np.flatnonzero(patch.wall == kind)):
                skin, origin = self._skin(wall), patch.origin[rows]
                if kind == MOVER:
                    normals[rows] = skin.normals_at(origin, mover.within(corners[rows])) @ mover.inverse[:3, :3]
                else:
                    normals[rows] = skin.normals_at(origin, corners[rows])
                detail[rows] = skin.detail.take(skin.triangles.take(origin, axis=0)).max(axis=1)
                solid[rows] = wall.solid[origin] + firsts[kind]
        return Skin.patch(patch.points, patch.triangles, solid, normals, detail)


def _around(wall: Wall, box: np.ndarray) -> np.ndarray:
    """The triangles that meet a box, grown by as much as keeps them few."""
    room = 4 * (box[1] - box[0]).max()
    for _ in range(7):
        found = wall.meeting(box + [[-room], [room]])
        if len(found) <= NEARBY:
            break
        room /= 2
    return found
