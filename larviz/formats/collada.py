"""COLLADA 1.4 out."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import BinaryIO

from larviz.formats.markup import DECLARATION, as_name, quoted
from larviz.formats.part import NamedMesh, spelled


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    def each(element: Callable[[int, NamedMesh], str]) -> str:
        return "".join(element(k, part) + "\n" for k, part in enumerate(parts))

    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    file.write(
        f'{DECLARATION}<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">\n'
        "<asset><contributor><authoring_tool>larviz</authoring_tool></contributor>"
        f"<created>{now}</created><modified>{now}</modified>"
        '<unit name="millimeter" meter="0.001"/><up_axis>Z_UP</up_axis></asset>\n'.encode()
    )
    if parts:  # the schema allows no empty library
        for library, element in ("effects", _effect), ("materials", _material), ("geometries", _geometry):
            file.write(f"<library_{library}>\n{each(element)}</library_{library}>\n".encode())
    file.write(
        f'<library_visual_scenes><visual_scene id="scene">\n{each(_node) or "<node/>"}'
        "</visual_scene></library_visual_scenes>\n"
        '<scene><instance_visual_scene url="#scene"/></scene>\n</COLLADA>\n'.encode()
    )


def _effect(k: int, part: NamedMesh) -> str:
    color = " ".join(f"{channel / 255:.4f}" for channel in part.rgb)
    return (
        f'<effect id="effect{k}"><profile_COMMON><technique sid="common">'
        f"<lambert><diffuse><color>{color} 1</color></diffuse></lambert></technique></profile_COMMON></effect>"
    )


def _material(k: int, part: NamedMesh) -> str:
    return f'<material id="material{k}" name="{as_name(part.name)}"><instance_effect url="#effect{k}"/></material>'


def _geometry(k: int, part: NamedMesh) -> str:
    points = b"".join(spelled("%r %r %r\n", part.points)).decode()
    triangles = b"".join(spelled("%d %d %d\n", part.triangles)).decode()
    axes = "".join(f'<param name="{axis}" type="float"/>' for axis in "XYZ")
    return (
        f'<geometry id="geometry{k}" name="{as_name(part.name)}"><mesh>\n<source id="points{k}">'
        f'<float_array id="numbers{k}" count="{part.points.size}" digits="17">{points}</float_array>\n'
        f'<technique_common><accessor source="#numbers{k}" count="{len(part.points)}" stride="3">{axes}</accessor>'
        "</technique_common></source>\n"
        f'<vertices id="vertices{k}"><input semantic="POSITION" source="#points{k}"/></vertices>\n'
        f'<triangles count="{len(part.triangles)}" material="surface">'
        f'<input semantic="VERTEX" source="#vertices{k}" offset="0"/><p>{triangles}</p></triangles>\n</mesh></geometry>'
    )


def _node(k: int, part: NamedMesh) -> str:
    return (
        f'<node id="node{k}" name="{as_name(part.name)}"><instance_geometry url="#geometry{k}">'
        f'<bind_material><technique_common><instance_material symbol="surface" target="#material{k}"/>'
        "</technique_common></bind_material></instance_geometry>"
        # The schema allows no spaces or signs in a name, so the true one is noted beside it.
        f'<extra><technique profile="larviz"><name value={quoted(part.name)}/></technique></extra></node>'
    )
