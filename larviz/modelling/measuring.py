"""Distances, angles, diameters and wall thicknesses, of points, edges and faces."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from larviz.modelling.frames import Frame, unit
from larviz.modelling.seeing.sight import Eye, Sight, Spot
from larviz.modelling.seeing.surface import Face, Surface, crossings

_PARALLEL = 1e-4  # radians: the sides of an imported mesh are no truer
_NOISE = 1e-12  # of a coordinate: what rounding leaves of a distance of 0
_ROUND = 2e-3  # of the radius: how far the corners of a round face may lie off it


class Figure(NamedTuple):
    value: float | np.ndarray  # or a (3,) vector
    unit: Literal["mm", "mm²", "°", ""] = "mm"


@dataclass(frozen=True, eq=False)
class Feature:
    """Something to measure. Distances run to its `point`, or to the line or the plane through that."""

    name: str
    point: np.ndarray
    figures: dict[str, Figure]
    along: np.ndarray | None = None  # of an edge, or of the axis of a round face
    normal: np.ndarray | None = None  # of a flat face
    radius: float = 0.0
    strokes: np.ndarray = field(default_factory=lambda: np.zeros((0, 2, 3)))  # (k, 2, 3) to show it by
    span: np.ndarray | None = None  # (2, 3) across its wall


def feature_at(sight: Sight, eye: Eye, position: np.ndarray) -> Feature | None:
    """The point, else the edge, else the face that the mouse is at."""
    spot = sight.point_near(eye, position) or sight.edge_near(eye, position) or sight.under(eye, position)
    if spot is None:
        return None
    if spot.edge is not None:
        arc = spot.edge if spot.mark == "centre" else sight.edges.line_arc[spot.edge]
        return _line(sight, spot) if arc < 0 else _arc(sight, arc)
    if spot.mark != "free" or spot.face is None:
        name = "Point" if spot.mark == "free" else spot.mark.capitalize()
        return Feature(name, spot.point, {"At": Figure(spot.point)})
    wall = wall_at(sight.surface, spot.point, -spot.normal)
    return _round_face(spot.face, spot.point, wall) or _flat_face(spot.face, spot.point, wall)


def wall_at(surface: Surface, point: np.ndarray, inward: np.ndarray) -> np.ndarray | None:
    """(2, 3) from a point of the surface straight through the material, if that is what lies this way."""
    depths, _, leaving = crossings(surface.points, surface.triangles, point, inward)
    # The face that the point is on may be a rounding away from it.
    ahead = np.flatnonzero(depths > 1e-6 * np.abs(depths).max(initial=0))
    return np.array([point, point + depths[ahead[0]] * inward]) if len(ahead) and leaving[ahead[0]] else None


def between(first: Feature, second: Feature) -> tuple[dict[str, Figure], np.ndarray | None]:
    """The figures of a pair, and the (2, 3) ends of their distance if they have one."""
    simple, other = sorted((first, second), key=lambda each: (each.normal is not None, each.along is not None))
    figures: dict[str, Figure] = {}
    start, end = simple.point, other.point
    own = simple.along if simple.normal is None else simple.normal
    theirs = other.along if other.normal is None else other.normal
    if own is not None and theirs is not None:
        angle = float(np.arctan2(np.linalg.norm(np.cross(own, theirs)), own @ theirs))
        acute = min(angle, np.pi - angle)
        off = np.pi / 2 - acute if simple.normal is None and other.normal is not None else acute
        if off > _PARALLEL:
            # Between faces it is the angle of the wedge that they bound, as a protractor would give it.
            figures["Angle"] = Figure(float(np.degrees(off if simple.normal is None else np.pi - angle)), "°")
            if other.normal is not None:
                return figures, None
            start = start + own * np.linalg.solve(np.array([own, theirs, np.cross(own, theirs)]).T, end - start)[0]
    noise = _NOISE * np.abs([start, end]).max()
    if other.normal is not None:
        end = end if in_one_plane(simple, other) else start + other.normal * ((end - start) @ other.normal)
    elif other.along is not None:
        end = end + other.along * ((start - end) @ other.along)
    end = end if np.linalg.norm(end - start) > noise else start
    step = (end - start) * (1 if simple is first else -1)
    distance = float(np.linalg.norm(step))
    figures |= {"Distance": Figure(distance), "Offset": Figure(step)}
    if gap := _gap(first, second, distance):
        figures["Gap"] = Figure(gap)
    return figures, np.array([start, end])


def in_one_plane(first: Feature, second: Feature) -> bool:
    """Whether both are flat faces, and flush. Then the way between their two points is what is measured."""
    if first.normal is None or second.normal is None:
        return False
    height, reach = (second.point - first.point) @ second.normal, np.abs([first.point, second.point]).max()
    return bool(np.linalg.norm(np.cross(first.normal, second.normal)) <= _PARALLEL and abs(height) <= _NOISE * reach)


def _gap(first: Feature, second: Feature, distance: float) -> float:
    """From rim to rim, where the distance runs from a centre and square to its axis. Else 0."""
    if not first.radius and not second.radius:
        return 0.0
    small, large = sorted((first.radius, second.radius))
    return max(distance - large - small, large - distance - small, 0.0)


def _thickness(wall: np.ndarray | None) -> dict[str, Figure]:
    return {} if wall is None else {"Wall": Figure(float(np.linalg.norm(wall[1] - wall[0])))}


def _line(sight: Sight, spot: Spot) -> Feature:
    ends = sight.edges.lines[spot.edge]
    along, wall = unit(ends[1] - ends[0]), None
    if spot.face is None:  # on the section, a wall is measured within the plane
        across = np.cross(spot.normal, along)
        walls = (wall_at(sight.surface, spot.point, way * across) for way in (1, -1))
        wall = next((each for each in walls if each is not None), None)
    figures = {"Length": Figure(float(np.linalg.norm(ends[1] - ends[0]))), **_thickness(wall)}
    return Feature("Edge", spot.point, figures, along=along, strokes=ends[None], span=wall)


def _arc(sight: Sight, arc: int) -> Feature:
    edges, radius = sight.edges, float(sight.edges.radii[arc])
    figures = {"Diameter": Figure(2 * radius), "Radius": Figure(radius), "Centre": Figure(edges.centres[arc])}
    return Feature("Circle", edges.centres[arc], figures, radius=radius, strokes=edges.lines[edges.line_arc == arc])


def _flat_face(face: Face, point: np.ndarray, wall: np.ndarray | None) -> Feature:
    figures = {"Area": Figure(face.area, "mm²"), "Normal": Figure(face.frame.normal, ""), **_thickness(wall)}
    strokes = np.concatenate([np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for loop in face.loops])
    return Feature("Face", point, figures, normal=face.frame.normal, strokes=strokes, span=wall)


def _round_face(face: Face, point: np.ndarray, wall: np.ndarray | None) -> Feature | None:
    """The cylinder or the sphere that a face is a facet of, if its whole patch is one."""
    surface = face.surface
    own = surface.patch == surface.patch[face.triangles[0]]
    sides = own[surface.edge_triangles]
    inner = surface.edges[sides.all(axis=1) & ~surface.sharp]
    if len(inner) < 3:
        return None
    # The corners of the facets lie on the true face; the middles of the facets do not.
    corners = surface.points[np.unique(inner)]
    spread, directions = np.linalg.eigh(surface.normals[own].T @ surface.normals[own])
    cylinder = spread[0] < _PARALLEL * spread[2]
    frame = Frame.facing(directions[:, 0], point)
    local = frame.local(corners)[:, : 2 if cylinder else 3]
    *doubled, _ = np.linalg.lstsq(np.column_stack([local, np.ones(len(local))]), (local**2).sum(axis=1))[0]
    radii = np.linalg.norm(local - np.array(doubled) / 2, axis=1)
    radius, centre = float(np.median(radii)), frame.world(np.array(doubled) / 2)
    if np.abs(radii - radius).max() > _ROUND * radius or np.ptp(face.bounds, axis=0)[:2].min() > 0.6 * radius:
        return None
    figures = {"Diameter": Figure(2 * radius), "Radius": Figure(radius), **_thickness(wall)}
    rim = surface.points[surface.edges[sides.any(axis=1) & surface.sharp]]
    name, along = ("Cylinder", frame.normal) if cylinder else ("Sphere", None)
    return Feature(name, centre, figures, along=along, radius=radius, strokes=rim, span=wall)
