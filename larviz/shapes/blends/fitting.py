"""Try a blend on a body; and if it has no room, find the most that has."""

import math
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.arrays import components
from larviz.shapes.blends.chains import Chain, SharpEdges
from larviz.shapes.blends.corners import close_corners
from larviz.shapes.blends.ends import cap
from larviz.shapes.blends.layout import Layout, picked_mask
from larviz.shapes.blends.profile import Misfit, Profile
from larviz.shapes.blends.room import check_room
from larviz.shapes.blends.runs import add_bands, make_runs
from larviz.shapes.blends.site import Site
from larviz.shapes.blends.skin import Skin
from larviz.shapes.blends.stitching import Stitched, stitch
from larviz.shapes.blends.strips import closed_up, narrow_strips
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import norm

_SMALLEST = 50  # in tolerances: below this, a blend's points would be welded to each other
_MANY = 40  # chains
_LARGEST = 4  # in diagonals: beyond this, even the bluntest sharp edge needs more than the whole body


@dataclass(frozen=True)
class Job:
    """Some chains of a solid body, to be blended at any size."""

    body: Shape
    edges: SharpEdges
    chains: list[Chain]

    @property
    def smallest(self) -> float:
        return _SMALLEST * self.edges.surface.tolerance

    def attempt(self, profile: Profile) -> Stitched | Chain:
        """The blended body, or a chain that has no room."""
        if profile.size > _LARGEST * self.edges.surface.diagonal:
            return self.chains[0]
        job = self._without_strips(profile)
        try:
            return job._blended(profile)
        except Misfit as misfit:
            # The edge may be a stub or a fading crease, which is of no chain; the nearest one stands for it.
            place, owners = _middles(job.edges.surface, np.array([misfit.edge])), self._owners()
            return self.chains[owners[norm(_middles(self.edges.surface, self._half_edges()) - place).argmin()]]

    def most(self, profile: Profile, blamed: Chain) -> tuple[float, Chain]:
        """The largest size below the profile's that fits, or 0; and the chain that allows no more."""
        # A few chains are far quicker to try than all: first those joined to the one at fault, then its neighbours.
        for reach in (0, 3, 3) if len(self.chains) > _MANY else ():
            few = replace(self, chains=self._near(blamed, reach * profile.size))
            if 2 * len(few.chains) < len(self.chains) and isinstance(few.attempt(profile), Chain):
                most, blamed = few._search(profile, blamed)
                profile = replace(profile, size=most)
                if not most or not isinstance(found := self.attempt(profile), Chain):
                    return most, blamed
                blamed = found
        return self._search(profile, blamed)

    def _near(self, chain: Chain, reach: float) -> list[Chain]:
        """The chains whose boxes come within reach of this one's, with all that are joined to them at corners."""
        surface, edges = self.edges.surface, self._half_edges()
        group = components(len(surface.xyz), surface.tails[edges], surface.heads[edges])[1]
        groups = group[surface.tails[[other.edges[0] for other in self.chains]]]
        low, high = chain.points.min(axis=0) - reach, chain.points.max(axis=0) + reach
        near = [((c.points.max(axis=0) >= low) & (c.points.min(axis=0) <= high)).all() for c in self.chains]
        return list(compress(self.chains, np.isin(groups, groups[near])))

    def _search(self, profile: Profile, blamed: Chain) -> tuple[float, Chain]:
        """By trying: first the power of ten, then three digits by halving."""

        def fits(size: float) -> bool:
            nonlocal blamed
            if isinstance(found := self.attempt(replace(profile, size=size)), Chain):
                blamed = found
            return not isinstance(found, Chain)

        power = math.floor(math.log10(min(0.9999 * profile.size, _LARGEST * self.edges.surface.diagonal)))
        while 10.0**power >= self.smallest and not fits(10.0**power):
            power -= 1
        if 10.0**power < self.smallest:
            return 0.0, blamed
        low, high = 100, math.ceil(min(1000, profile.size / 10.0 ** (power - 2) - 1e-6))
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if fits(float(f"{middle}e{power - 2}")) else (low, middle)
        return float(f"{low}e{power - 2}"), blamed

    def _blended(self, profile: Profile) -> Stitched:
        layout = Layout.of(self.edges.surface, self.chains, profile)
        surface = layout.surface
        site = Site(surface, profile, layout.picked, Skin())
        runs = make_runs(surface, layout.paths + layout.stubs, profile)
        runs, stubs = runs[: len(layout.paths)], [run.arms[0] for run in runs[len(layout.paths) :]]
        close_corners(site, [arm for run in runs for arm in run.arms] + stubs)
        for stub in stubs:
            cap(site, stub)
        for run in runs:
            add_bands(site.skin, run, surface.tolerance)
        stitched = stitch(self.body, surface, site.skin, layout.picked, profile.size)
        check_room(stitched)
        return stitched

    def _without_strips(self, profile: Profile) -> "Job":
        surface = self.edges.surface
        picked = picked_mask(surface, self._half_edges())
        if not len(strips := narrow_strips(surface, picked, profile)):
            return self
        body, numbers = closed_up(self.body, surface, strips)
        edges, width = SharpEdges(Surface.of(body), self.edges.upright), len(numbers)
        keys = numbers[surface.tails[picked]] * width + numbers[surface.heads[picked]]
        picked = np.isin(edges.surface.tails * width + edges.surface.heads, keys)
        return Job(body, edges, [chain for chain in edges.chains if picked[chain.edges].any()])

    def _half_edges(self) -> np.ndarray:
        return np.concatenate([chain.edges for chain in self.chains])

    def _owners(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.chains)), [len(chain.edges) for chain in self.chains])


def _middles(surface: Surface, edges: np.ndarray) -> np.ndarray:
    return (surface.xyz[surface.tails[edges]] + surface.xyz[surface.heads[edges]]) / 2
