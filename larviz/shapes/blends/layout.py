"""From picked chains to the paths that blends follow. None of this depends on their size."""

from dataclasses import dataclass

import numpy as np

from larviz.arrays import mask_of
from larviz.shapes.blends.chains import Chain, leaving, paths
from larviz.shapes.blends.surface import SHARP, Surface
from larviz.shapes.blends.vectors import angle

Path = tuple[np.ndarray, bool]  # half-edges in order, and whether they close


@dataclass(frozen=True)
class Layout:
    surface: Surface  # on which all blended edges count as sharp
    picked: np.ndarray  # (h,) bool
    paths: list[Path]  # each goes on along its chain until another sharp edge comes in
    stubs: list[Path]  # edges that are not picked, but that a blend from the corner at their start leads onto
    meetings: int  # corners of three or more picked edges

    @staticmethod
    def of(surface: Surface, chains: list[Chain], fade_out: bool) -> "Layout":
        """With `fade_out`, an edge that flattens is followed for as long as it does, past where it is sharp."""
        lines = [chain.edges for chain in chains]
        if fade_out:
            taken = set(surface.corner[surface.sharp].tolist())
            lines = [_lengthened(surface, line, taken) for line in lines]
        edges = np.concatenate(lines)
        picked = mask_of(np.append(edges, surface.twin[edges]), len(surface.twin))
        surface = surface.with_sharp(picked)
        partners = {}
        for chain, line in zip(chains, lines):
            for before, after in zip(line.tolist(), np.roll(line, -1)[: None if chain.closed else -1].tolist()):
                if _alone(surface, before, after):
                    partners[back := int(surface.twin[before])] = after
                    partners[after] = back
        groups = list(leaving(surface, edges))
        stubs = [stub for group in groups if len(group) == 2 and (stub := _stub(surface, group))]
        return Layout(surface, picked, paths(surface, edges, partners), stubs, sum(len(group) > 2 for group in groups))


def _alone(surface: Surface, before: int, after: int) -> bool:
    """Whether no third sharp edge meets two that follow each other."""
    return surface.next_sharp[before] == after and surface.next_sharp[surface.twin[after]] == surface.twin[before]


def _lengthened(surface: Surface, line: np.ndarray, taken: set[int]) -> np.ndarray:
    before = surface.twin[_fading(surface, surface.twin[line[0]], taken)][::-1]
    return np.concatenate([before, line, _fading(surface, line[-1], taken)])


def _fading(surface: Surface, edge: int, taken: set[int]) -> np.ndarray:
    """The ever flatter creases that go on from a sharp half-edge which ends alone. They keep off `taken` corners."""
    found: list[int] = []
    going = surface.next_sharp[edge] == surface.twin[edge]
    while going:
        others = np.array(list(surface.fan(int(surface.twin[edge])))[1:], dtype=np.intp)
        others = others[surface.crease[others] & (surface.convex[others] == surface.convex[edge])]
        bends = angle(surface.direction(edge), surface.xyz[surface.heads[others]] - surface.xyz[surface.tails[others]])
        if not len(others := others[bends <= SHARP]):
            break
        after = int(others[surface.turn[others].argmax()])
        corner = int(surface.corner[surface.twin[after]])
        if going := surface.turn[edge] / 3 < surface.turn[after] < 0.97 * surface.turn[edge] and corner not in taken:
            taken.add(corner)
            found.append(edge := after)
    return np.array(found, dtype=np.intp)


def _stub(surface: Surface, pair: list[int]) -> Path | None:
    """The third edge at a corner of three, where the two picked ones are one convex and one concave."""
    others = [edge for edge in surface.fan(pair[0]) if surface.sharp[edge] and edge not in pair]
    if surface.convex[pair[0]] == surface.convex[pair[1]] or len(others) != 1:
        return None
    while _alone(surface, last := others[-1], after := int(surface.next_sharp[last])) and after != surface.twin[last]:
        if angle(surface.direction(last), surface.direction(after)) > SHARP:
            break
        others.append(after)
    return np.array(others), False
