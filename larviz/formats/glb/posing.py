"""Where the points of a glTF mesh stand when nothing is played: placements, morph weights and skins."""

from collections.abc import Sequence
from functools import cached_property
from itertools import count, takewhile

import numpy as np

from larviz import limits
from larviz.formats.glb.container import Container, Json


def placement(node: Json) -> np.ndarray:
    """(4, 4) from a node to its parent."""
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    quaternion = np.array(node.get("rotation", [0, 0, 0, 1]), float)
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * np.array(node.get("scale", [1, 1, 1]), float)
    matrix[:3, 3] = node.get("translation", [0, 0, 0])
    return matrix


def morphed(container: Container, primitive: Json, weights: Sequence[float]) -> np.ndarray:
    """(n, 3) the points of a primitive, with its morph targets added by their weights."""
    points = container.floats(primitive["attributes"]["POSITION"], 3)
    for weight, target in zip(weights, primitive.get("targets", [])):
        if weight and "POSITION" in target:
            points += weight * container.floats(target["POSITION"], 3).reshape(points.shape)
    return points


class Skins:
    """The skeletons of a file."""

    def __init__(self, container: Container) -> None:
        self._container = container
        self._joints: dict[int, np.ndarray] = {}

    def posed(self, skin: int, primitive: Json, points: np.ndarray) -> np.ndarray:
        """(n, 3) in the scene's coordinates: joints alone place a skinned mesh, not the node that holds it."""
        attributes, joints = primitive["attributes"], self._joint_matrices(skin)
        posed, total = np.zeros_like(points), np.zeros((len(points), 1))
        for number in takewhile(lambda k: not k or f"JOINTS_{k}" in attributes, count()):
            ids = self._container.indices(attributes[f"JOINTS_{number}"], 4)
            weights = self._container.floats(attributes[f"WEIGHTS_{number}"], 4)
            for joint, weight in zip(ids.T, weights.T[:, :, None]):
                moves = joints[np.where(weight[:, 0] != 0, joint, 0)]
                posed += weight * (np.einsum("nij,nj->ni", moves[:, :3, :3], points) + moves[:, :3, 3])
                total += weight
        # Weights stored as bytes do not quite add up to one.
        return np.where(total > 0, posed / total, points)

    def _joint_matrices(self, index: int) -> np.ndarray:
        """(j, 4, 4) from the mesh as it was bound to where each joint has it now."""
        if index not in self._joints:
            skin = self._container.entry("skins", index)
            matrices = np.array([self._in_scene(joint) for joint in skin["joints"]])
            if "inverseBindMatrices" in skin:
                unbound = self._container.floats(skin["inverseBindMatrices"], 16)[: len(matrices)]
                matrices = matrices @ unbound.reshape(matrices.shape).transpose(0, 2, 1)
            self._joints[index] = matrices
        return self._joints[index]

    def _in_scene(self, node: int, depth: int = 1) -> np.ndarray:
        limits.check(depth, limits.NESTING, "levels of nesting")
        own = placement(self._container.entry("nodes", node))
        return self._in_scene(self._parents[node], depth + 1) @ own if node in self._parents else own

    @cached_property
    def _parents(self) -> dict[int, int]:
        nodes = self._container.document["nodes"]
        return {child: parent for parent, node in enumerate(nodes) for child in node.get("children", [])}
