"""The nodes `fillet` and `chamfer`."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from larviz import limits
from larviz.arrangement.core.solid import Shape
from larviz.errors import LarvizError, LarvizWarning
from larviz.shapes.blends.chains import Chain, SharpEdges
from larviz.shapes.blends.corners import close_corners
from larviz.shapes.blends.ends import cap
from larviz.shapes.blends.layout import Layout
from larviz.shapes.blends.plane import footprint, prism
from larviz.shapes.blends.profile import Misfit, Profile
from larviz.shapes.blends.room import check_room
from larviz.shapes.blends.runs import cover, make_runs
from larviz.shapes.blends.site import Site
from larviz.shapes.blends.skin import Skin
from larviz.shapes.blends.stitching import Stitched, stitch
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import norm

Picks = Sequence[Sequence[Fraction]] | None

MOST_FACES = 2_000_000
_SMALLEST = 50  # in tolerances: below this, a blend's points would be welded to each other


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
    job = _Job(sharp.surface, chains, rounded=profile.sides is not None)
    if profile.size < job.smallest:
        raise LarvizError(f"{_named(profile)} is too small for this body: it must be over {1.05 * job.smallest:.2g}")
    limits.check(job.faces(profile), MOST_FACES, "faces in the blends")
    try:
        stitched = job.attempt(profile)
    except Misfit as misfit:
        raise job.refusal(profile, misfit) from None
    blended = stitched.shape(solid)
    return footprint(blended) if body.dimension == 2 else blended


class _Job:
    """Some chains of one surface, to be blended at any size."""

    def __init__(self, surface: Surface, chains: list[Chain], rounded: bool) -> None:
        self.surface, self.chains, self.smallest = surface, chains, _SMALLEST * surface.tolerance
        self.layout = Layout.of(surface, chains, fade_out=rounded)

    def faces(self, profile: Profile) -> int:
        """About as many as the blends will have."""
        steps = profile.steps(math.pi / 2)
        return steps * int(self.layout.picked.sum()) // 2 + 2 * self.layout.meetings * steps**2

    def attempt(self, profile: Profile) -> Stitched:
        """Raises Misfit."""
        layout, surface = self.layout, self.layout.surface
        if profile.size > 4 * surface.diagonal:
            raise Misfit(self.chains[0].edges[0])
        site = Site(surface, profile, layout.picked, Skin())
        runs = make_runs(surface, layout.paths + layout.stubs, profile)
        runs, stubs = runs[: len(layout.paths)], [run.arms[0] for run in runs[len(layout.paths) :]]
        close_corners(site, [arm for run in runs for arm in run.arms] + stubs)
        for stub in stubs:
            cap(site, stub)
        for run in runs:
            cover(site.skin, run, surface.tolerance)
        stitched = stitch(surface, site.skin, layout.picked, profile.size)
        check_room(stitched)
        return stitched

    def refusal(self, profile: Profile, misfit: Misfit) -> DoesNotFit:
        """With the most that fits, found by trying: first its power of ten, then its three digits by halving."""
        blamed = misfit.edge

        def fits(size: float) -> bool:
            nonlocal blamed
            try:
                self.attempt(replace(profile, size=size))
            except Misfit as smaller:
                blamed = smaller.edge
                return False
            return True

        power = math.floor(math.log10(min(profile.size, 4 * self.surface.diagonal)))
        while 10.0**power >= self.smallest and not fits(10.0**power):
            power -= 1
        most = 0.0
        if 10.0**power >= self.smallest:
            low, high = 100, math.ceil(min(1000, profile.size / 10.0 ** (power - 2)))
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if fits(float(f"{middle}e{power - 2}")) else (low, middle)
            most = float(f"{low}e{power - 2}")
        advice = f"the most that fits is {most:g}" if most else "none fits there, so pick the edges without it"
        error = DoesNotFit(f"{_named(profile)} does not fit {self._described(blamed)}: {advice}")
        error.most = most
        return error

    def _described(self, edge: int) -> str:
        surface, owners = self.surface, np.repeat(np.arange(len(self.chains)), [len(c.edges) for c in self.chains])
        # The edge may be a stub or a fading crease, which is of no chain; the nearest one stands for it.
        edges = np.concatenate([[edge], *(chain.edges for chain in self.chains)])
        middles = surface.xyz[surface.tails[edges]] + surface.xyz[surface.heads[edges]]
        chain = self.chains[owners[norm(middles[1:] - middles[0]).argmin()]]
        digits = 5 - math.ceil(math.log10(self.surface.diagonal))

        def shown(point: np.ndarray) -> str:
            return "(" + ", ".join(f"{round(x, digits) + 0.0:g}" for x in point) + ")"

        if len(chain.points) == 1:
            return f"the corner at {shown(chain.points[0, :2])}"
        if (chain.points[0] == chain.points[-1]).all():
            return f"the rim through {shown(chain.anchor)}"
        return f"the edge from {shown(chain.points[0])} to {shown(chain.points[-1])}"


def _named(profile: Profile) -> str:
    return f"the {'radius' if profile.sides else 'distance'} {profile.size:g}"
