"""Other engines, asked for all atoms. Each makes its input, and gives a job to time and a way to measure it."""

from importlib.util import find_spec

import numpy as np

import larviz
from larviz import nodes
from larviz.algebra.algebra import arrange_solids
from larviz.scene import build


def parts(scene):
    """The name and the result of each solid alone. A grid goes to the peers as its boxes."""
    for solid in build.solids(scene):
        node = scene[solid.name]
        if node.type == "grid":
            step = np.divide(node.fields["size"], node.fields["cells"])
            cell = larviz.arrange(nodes.box("Cell", [1, 1, 1]))
            for place in np.ndindex(*node.fields["cells"]):
                yield solid.name, cell, lambda points, place=place, step=step: (points + place) * step
        else:
            yield solid.name, arrange_solids([solid]), lambda points: points


def meshes(scene):
    for name, algebra, place in parts(scene):
        points, triangles = algebra[algebra.solids[0]].mesh()
        yield name, place(points), triangles


def manifolds(scene):
    from manifold3d import Manifold, Mesh64

    return [(name, Manifold(Mesh64(points, triangles.astype(np.uint64)))) for name, points, triangles in meshes(scene)]


def manifold(scene):
    """It has no arrangement: each solid minus the earlier ones, split by the later ones that its box meets."""
    from manifold3d import Manifold, OpType

    solids = [solid for _, solid in manifolds(scene)]

    def job():
        boxes = np.array([solid.bounding_box() for solid in solids])
        meet = (boxes[:, None, :3] < boxes[None, :, 3:]).all(axis=2)
        meet &= meet.T & ~np.eye(len(solids), dtype=bool)
        atoms = []
        for index, solid in enumerate(solids):
            others = np.flatnonzero(meet[index])
            earlier, later = others[others < index], others[others > index]
            pieces, cutters = (
                [Manifold.batch_boolean([solid, *(solids[k] for k in earlier)], OpType.Subtract)],
                [solids[k] for k in later],
            )
            if len(later) > 1 and not meet[np.ix_(later, later)].any():
                cutters = [Manifold.batch_boolean(cutters, OpType.Add)]
            for cutter in cutters:
                pieces = [half for piece in pieces for half in piece.split(cutter) if not half.is_empty()]
            atoms += [atom for piece in pieces for atom in piece.decompose()]
        for atom in atoms:
            atom.to_mesh()
        return atoms

    return job, lambda atoms: [atom.volume() for atom in atoms]


def trueform(scene):
    import trueform as tf

    arrays = [(triangles.astype(np.int32), points) for _, points, triangles in meshes(scene)]

    def volumes(cells):
        return [abs(np.linalg.det(points[faces] - points[0]).sum()) / 6 for faces, points in cells]

    return lambda: tf.CsgGraph([tf.Mesh(*pair) for pair in arrays]).domains()[0], volumes


def opencascade(scene):
    from OCP.BOPAlgo import BOPAlgo_MakerVolume
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon, BRepBuilderAPI_Sewing
    from OCP.BRepGProp import BRepGProp
    from OCP.gp import gp_Pnt
    from OCP.GProp import GProp_GProps
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    shells = []
    for _, algebra, place in parts(scene):
        cells, sewing = algebra.complex, BRepBuilderAPI_Sewing()
        for face in range(cells.counts[2]):
            outline = BRepBuilderAPI_MakePolygon()
            for point in place(cells.points[cells.loops(face)[0]]):
                outline.Add(gp_Pnt(*point))
            outline.Close()
            sewing.Add(BRepBuilderAPI_MakeFace(outline.Wire(), True).Face())
        sewing.Perform()
        shells.append(sewing.SewedShape())

    def job():
        maker = BOPAlgo_MakerVolume()
        for shell in shells:
            maker.AddArgument(shell)
        maker.SetRunParallel(True)
        maker.SetNonDestructive(True)
        maker.Perform()
        return maker.Shape()

    def volumes(shape):
        walk, found = TopExp_Explorer(shape, TopAbs_SOLID), []
        while walk.More():
            BRepGProp.VolumeProperties_s(walk.Current(), measures := GProp_GProps())
            found.append(measures.Mass())
            walk.Next()
        return found

    return job, volumes


def geos(scene):
    import shapely

    lines = shapely.linestrings(np.array(scene.nodes[0].fields["lines"]))
    return lambda: shapely.polygonize([shapely.union_all(lines)]), lambda rooms: shapely.area(shapely.get_parts(rooms))


def installed(dimension):
    known = {"shapely": geos} if dimension == 2 else {"trueform": trueform, "manifold3d": manifold, "OCP": opencascade}
    return [peer for module, peer in known.items() if find_spec(module)]


def manifold_formula(scene):
    """A function from a formula to Manifold's result and its triangles, worked out afresh."""
    from manifold3d import Manifold, OpType

    solids = manifolds(scene)

    def evaluate(text):
        def union(name):
            below = {node.name for node in scene[name].walk()}
            return Manifold.batch_boolean([solid for owner, solid in solids if owner in below], OpType.Add)

        first, *rest = text.split()
        result = union(first)
        for sign, name in zip(rest[::2], rest[1::2]):
            result = {"|": Manifold.__add__, "&": Manifold.__xor__, "-": Manifold.__sub__}[sign](result, union(name))
        result.to_mesh()
        return result

    return evaluate


def manifold_tree(scene):
    """Manifold's result of a scene of boxes, cylinders, hulls and plain extrusions, with its triangles made."""
    from manifold3d import CrossSection, Manifold, OpType

    operations = {"union": OpType.Add, "difference": OpType.Subtract, "intersection": OpType.Intersect}

    def made(node):
        fields = node.fields
        if node.type == "box":
            shape = Manifold.cube(np.broadcast_to(fields["size"], 3), fields.get("center", False))
        elif node.type == "cylinder":
            shape = Manifold.cylinder(
                fields["height"], fields["radius"], -1, fields["sides"], fields.get("center", False)
            )
        elif node.type == "extrude":
            shape = CrossSection([np.array(node.children[0].fields["points"], dtype=float)]).extrude(fields["height"])
        elif node.type == "hull":
            shape = Manifold.batch_hull(list(map(made, node.children)))
        else:
            shape = Manifold.batch_boolean(list(map(made, node.children)), operations[fields.get("op", "union")])
        return shape.rotate(fields.get("rotate", (0, 0, 0))).translate(fields.get("translate", (0, 0, 0)))

    result = Manifold.batch_boolean(list(map(made, scene.nodes)), OpType.Add)
    result.to_mesh64()
    return result
