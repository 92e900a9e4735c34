"""Open a scene file, or any file that can be imported, by its suffix."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from larviz.errors import LarvizError
from larviz.formats import meshes
from larviz.formats.text import FilePath, read_text
from larviz.scene import sources, storage
from larviz.scene.build import as_scene
from larviz.scene.check import arrangeable, check
from larviz.scene.model import Node, Scene, blaming, file_key

SCENE_SUFFIXES = (storage.SUFFIX, ".json")
IMPORT_SUFFIXES = (*meshes.SUFFIXES, ".svg", ".dxf", ".csg", ".scad")
SUFFIXES = (*SCENE_SUFFIXES, *IMPORT_SUFFIXES)


def load(path: FilePath, *, parts: bool = False) -> Scene:
    """Open a scene, or a mesh, STEP, SVG, DXF or OpenSCAD file as a scene whose one formula is `result`.

    With `parts`, a mesh file gives a solid for each of its objects.
    """
    scene = open_scene(path, parts=parts)
    for leaf in arrangeable(scene).every:
        if leaf.node.type != "unknown" and not file_key(leaf.node):
            continue
        with blaming(scene.path, leaf.node):
            sources.require_file(scene, leaf.node)
            if leaf.node.type == "unknown":
                raise LarvizError(leaf.values.own["what"])
    return scene


def open_scene(path: FilePath, *, parts: bool = False) -> Scene:
    """As `load`, but a scene opens even if it cannot be arranged as it is, so that it can be mended."""
    file = Path(path)
    if not file.is_file():
        raise LarvizError(f"{file}: {'this is not a file' if file.exists() else 'file not found'}")
    suffix = file.suffix.lower()
    if suffix in SCENE_SUFFIXES:
        return storage.read_scene(file)
    if suffix in (".csg", ".scad"):
        return _openscad(file)
    if suffix in meshes.SUFFIXES:
        nodes = [_mesh(file, parts)]
    elif suffix == ".svg":
        shapes = [name for name, outline in sources.outlines(file.absolute()).items() if not outline.hidden]
        nodes = _parts(file, "svg", shapes, set())
    elif suffix == ".dxf":
        nodes = [Node(_name(file.stem, set()), "dxf", {"file": file.name})]
    else:
        raise LarvizError(f"{file.name}: larviz cannot open this kind of file. It opens {', '.join(SUFFIXES)}.")
    return check(Scene(nodes, path=file))


def save(scene: Scene | Node | Iterable[Node], path: FilePath) -> Scene:
    """Write a scene, or some nodes, as a scene file, whole or not at all. Gives the scene as it is at that path."""
    if Path(path).suffix.lower() in IMPORT_SUFFIXES:
        raise LarvizError(f"{Path(path).name}: a scene is saved as {storage.SUFFIX}. To export a shape, save a result.")
    return storage.write_scene(as_scene(scene), Path(path))


def _openscad(file: Path) -> Scene:
    from larviz.files.openscad import program, tree  # Here, to keep it out of every other start.

    if file.suffix.lower() == ".csg":
        return tree.read_csg(read_text(file), file)
    return tree.read_csg(program.flatten(file), file, lines_of=" of its CSG export")


def _mesh(file: Path, parts: bool) -> Node:
    taken: set[str] = set()
    node = Node(_name(file.stem, taken), "mesh", {"file": file.name})
    if not parts or len(meshes.part_names(file)) == 1:
        return node
    objects = meshes.objects(file)
    if len(objects) == 1:
        children = _parts(file, "mesh", meshes.part_names(file), taken)
    else:
        # A slicer's object is a group of its parts, so that a formula can name either.
        children = [
            whole if held == [name] else Node(whole.name, "group", {}, _parts(file, "mesh", held, taken))
            for whole, (name, held) in zip(_parts(file, "mesh", list(objects), taken), objects.items())
        ]
    return replace(node, type="group", fields={}, children=children)


def _parts(file: Path, kind: str, names: list[str], taken: set[str]) -> list[Node]:
    return [Node(_name(name, taken), kind, {"file": file.name, "part": name}) for name in names]


def _name(wanted: str, taken: set[str]) -> str:
    taken.add("result")
    name = sources.free_name(wanted.encode(errors="replace").decode().strip() or "Part", taken)
    taken.add(name)
    return name
