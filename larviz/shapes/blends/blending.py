"""The nodes `fillet` and `chamfer`."""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from larviz import limits
from larviz.arrangement.core.solid import Shape
from larviz.errors import LarvizError, LarvizWarning
from larviz.shapes.blends.chains import Chain, SharpEdges
from larviz.shapes.blends.fitting import Job
from larviz.shapes.blends.plane import footprint, prism
from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.surface import Surface

Picks = Sequence[Sequence[Fraction]] | None

MOST_FACES = 2_000_000


class DoesNotFit(LarvizError):
    """A radius or a distance is too large."""

    most: float = 0.0  # the largest that fits, to three digits; 0 if none does


def fillet(body: Shape, radius: Fraction, edges: Picks, sides: int) -> Shape:
    """Round the chains of sharp edges that are nearest to some points, or all. `body` is as `solve` gives it."""
    return _blended(body, edges, Profile(float(radius), sides))


def chamfer(body: Shape, distance: Fraction, edges: Picks) -> Shape:
    """As `fillet`, but flat. The distance is measured along each face."""
    return _blended(body, edges, Profile(float(distance)))


def _blended(body: Shape, picks: Picks, profile: Profile) -> Shape:
    if not len(body.faces):
        return body
    solid = prism(body) if body.dimension == 2 else body
    sharp = SharpEdges(Surface.of(solid), upright=body.dimension == 2)
    if not sharp.chains:
        place = "corner" if body.dimension == 2 else "edge"
        if picks:
            raise LarvizError(f"its children have no sharp {place} to pick: none turns by more than 30°")
        text = f"{_named(profile)} changes nothing, since no {place} turns by more than 30°"
        warnings.warn(text, LarvizWarning, stacklevel=3)
        return body
    chains = [sharp.chains[index] for index in sorted(set(map(sharp.nearest, picks)))] if picks else sharp.chains
    job = Job(solid, sharp, chains)
    if profile.size < job.smallest:
        raise LarvizError(f"{_named(profile)} is too small for this body: it must be over {1.05 * job.smallest:.2g}")
    limits.check(_faces(sharp.surface, chains, profile), MOST_FACES, "faces in the blends")
    if isinstance(found := job.attempt(profile), Chain):
        most, chain = job.most(profile, found)
        advice = f"the most that fits is {most:g}" if most else "none fits there, so pick the edges without it"
        error = DoesNotFit(f"{_named(profile)} does not fit {_described(chain, sharp.surface.diagonal)}: {advice}")
        error.most = most
        raise error
    return footprint(found.shape()) if body.dimension == 2 else found.shape()


def _faces(surface: Surface, chains: list[Chain], profile: Profile) -> int:
    """About as many as the blends will have: a band for each edge, and a patch where three meet."""
    edges, steps = np.concatenate([chain.edges for chain in chains]), profile.steps(math.pi / 2)
    corners = np.bincount(np.append(surface.tails[edges], surface.heads[edges])) > 2
    return steps * len(edges) + 2 * steps**2 * int(corners.sum())


def _described(chain: Chain, diagonal: float) -> str:
    digits = 5 - math.ceil(math.log10(diagonal))

    def shown(point: np.ndarray) -> str:
        return "(" + ", ".join(f"{round(x, digits) + 0.0:g}" for x in point) + ")"

    if len(chain.points) == 1:
        return f"the corner at {shown(chain.points[0, :2])}"
    if (chain.points[0] == chain.points[-1]).all():
        return f"the rim through {shown(chain.anchor)}"
    return f"the edge from {shown(chain.points[0])} to {shown(chain.points[-1])}"


def _named(profile: Profile) -> str:
    return f"the {'radius' if profile.sides else 'distance'} {profile.size:g}"
