"""Keep the edges that a fillet or a chamfer has picked through an edit that moves them."""

import math
import warnings
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

from larviz.errors import LarvizError
from larviz.scene import edit
from larviz.scene.build import Builder
from larviz.scene.leaves import Leaf, booleans_key, placed_key
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms
from larviz.scene.values import resolve
from larviz.shapes.blends import SharpEdges
from larviz.shapes.blends.matching import counterparts


def follow_picks(before: Scene, after: Scene) -> Scene:
    """The scene after an edit, with each point of `edges` moved to where its edge has gone.

    Only plain numbers are changed: an expression says for itself how it follows. A node is left as it is if the edit
    set its `edges`, or if its children cannot be built.
    """
    if not any(_has_picks(node) for node in after.walk()):
        return after
    with suppress(LarvizError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the build that follows will give them
        old = _picking(before)
        # Inner nodes come first, since the body of an outer one is made of them.
        for name in _picking(after):
            if name in old and before[name].fields["edges"] == after[name].fields["edges"]:
                with suppress(LarvizError):
                    if _body_key(old[name]) != _body_key(_picking(after)[name]):
                        after = _followed(before, after, name)
    return after


def _has_picks(node: Node) -> bool:
    return node.type in ("fillet", "chamfer") and bool(node.fields.get("edges"))


def _picking(scene: Scene) -> dict[str, Leaf]:
    return {leaf.name: leaf for leaf in terms(scene).every if leaf.inner and _has_picks(leaf.node)}


def _body_key(leaf: Leaf) -> Hashable:
    assert leaf.inner
    return placed_key(leaf.inner.leaves), booleans_key(leaf.inner)


def _followed(before: Scene, after: Scene, name: str) -> Scene:
    old, new = (SharpEdges.of(Builder(scene, remember=False).body(name)) for scene in (before, after))
    if not (paired := counterparts(old, new)):
        return after
    digits = 6 - math.ceil(math.log10(new.surface.diagonal))
    written, points = after[name].fields["edges"], []
    for point, was, now in zip(written, *(resolve(scene, scene[name]).own["edges"] for scene in (before, after))):
        own = old.nearest(was)
        if (chain := paired.get(own)) is not None:
            strayed = new.chains[chain].distance(now) > old.chains[own].distance(was) + 10.0**-digits
            anchor = [round(float(x), digits) + 0.0 for x in new.chains[chain].anchor]
            if (strayed or new.nearest(now) != chain) and new.nearest(_mixed(point, now, anchor)) == chain:
                point = tuple(_mixed(point, point, [int(x) if x.is_integer() else x for x in anchor]))
        points.append(point)
    return after if tuple(points) == tuple(written) else edit.set_fields(after, name, edges=points)


def _mixed(written: Sequence[Any], kept: Sequence[Any], anchor: Sequence[float]) -> list[Any]:
    """From `kept` where the point is written as an expression, and else from the anchor."""
    mixed = [own if isinstance(text, str) else new for text, own, new in zip(written, kept, anchor)]
    return mixed + [z for z in anchor[len(mixed) :] if z]
