"""From picked chains to the paths that blends follow."""

from dataclasses import dataclass

import numpy as np

from larviz.arrays import NO_IDS, mask_of
from larviz.shapes.blends.chains import Chain, leaving, paths
from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.strips import NARROW
from larviz.shapes.blends.surface import SHARP, Surface
from larviz.shapes.blends.vectors import angle

Path = tuple[np.ndarray, bool]  # half-edges in order, and whether they close


@dataclass(frozen=True)
class Layout:
    surface: Surface  # on which all blended edges count as sharp, and no other wrinkles
    picked: np.ndarray  # (h,) bool
    paths: list[Path]  # each goes on along its chain until another sharp edge comes in
    stubs: list[Path]  # edges that are not picked, but that a blend from the corner at their start leads onto

    @staticmethod
    def of(surface: Surface, chains: list[Chain], profile: Profile) -> "Layout":
        lines = [chain.edges for chain in chains]
        surface = surface.with_sharp(surface.sharp & ~surface.wrinkle | picked_mask(surface, np.concatenate(lines)))
        if profile.sides:
            # A fillet narrows as its edge flattens, so it can follow the edge past where that is sharp.
            taken = set(surface.corner[surface.sharp].tolist())
            lines = [_lengthened(surface, line, taken) for line in lines]
        edges = np.concatenate(lines)
        picked = picked_mask(surface, edges)
        surface = surface.with_sharp(surface.sharp | picked)
        before = np.concatenate([line[: None if chain.closed else -1] for chain, line in zip(chains, lines)])
        after = np.concatenate(
            [np.roll(line, -1)[: None if chain.closed else -1] for chain, line in zip(chains, lines)]
        )
        alone = _alone(surface, before, after)
        back, on = surface.twin[before[alone]].tolist(), after[alone].tolist()
        partners = dict(zip(back + on, on + back))
        groups = list(leaving(surface, edges))
        pairs, short = [group for group in groups if len(group) == 2], min(3 * profile.size, NARROW * surface.diagonal)
        brief = picked_mask(surface, np.concatenate([NO_IDS, *(x for x in lines if surface.lengths[x].sum() < short)]))
        for first, second in pairs:
            # A blend may have no room on a very short chain. As part of a longer run, it shrinks to a point there.
            if (brief[first] or brief[second]) and _even(surface, first, second):
                partners[first], partners[second] = second, first
        stubs = [stub for pair in pairs if (stub := _stub(surface, pair))]
        return Layout(surface, picked, paths(surface, edges, partners), stubs)


def picked_mask(surface: Surface, edges: np.ndarray) -> np.ndarray:
    """(h,) bool: these half-edges and their twins."""
    return mask_of(np.append(edges, surface.twin[edges]), len(surface.twin))


def _even(surface: Surface, first: int, second: int) -> bool:
    """Whether two half-edges from one corner have a face in common and the same angle, and so mitre in one plane."""
    faces = surface.face[np.array([first, second, surface.twin[second], surface.twin[first]]) // 3]
    alike = surface.convex[first] == surface.convex[second] and abs(surface.turn[first] - surface.turn[second]) < 1e-4
    return alike and (faces[:2] == faces[2:]).any() and surface.sharp[list(surface.fan(first))].sum() == 3


def _alone(surface: Surface, before: np.ndarray | int, after: np.ndarray | int) -> np.ndarray:
    """Whether no third sharp edge meets two that follow each other."""
    return (surface.next_sharp[before] == after) & (surface.next_sharp[surface.twin[after]] == surface.twin[before])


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
