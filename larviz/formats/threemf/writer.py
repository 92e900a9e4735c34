"""3MF out: one object, in which each part has a material of its own.

Slicers drop each object to the bed, and PrusaSlicer makes an object of each component too. So the parts are runs of
triangles in one mesh, which PrusaSlicer's settings name and give an extruder each.
"""

import zipfile
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from larviz.formats.markup import DECLARATION, quoted
from larviz.formats.part import NamedMesh, spelled
from larviz.formats.threemf.package import MODEL
from larviz.formats.threemf.slicers import PRUSA_SETTINGS

_SCHEMAS = "http://schemas.openxmlformats.org/package/2006"
_TYPES = (
    f'<Types xmlns="{_SCHEMAS}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="config" ContentType="application/xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>\n'
)
_RELATIONSHIPS = (
    f'<Relationships xmlns="{_SCHEMAS}/relationships"><Relationship Id="model" Target="/{MODEL}" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>\n'
)


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("[Content_Types].xml", DECLARATION + _TYPES)
        archive.writestr("_rels/.rels", DECLARATION + _RELATIONSHIPS)
        archive.writestr(MODEL, b"".join(_model(parts)))
        if len(parts) > 1:
            archive.writestr(PRUSA_SETTINGS, "".join(_settings(parts)))


def _title(parts: Sequence[NamedMesh]) -> str:
    return quoted(" + ".join(part.name for part in parts[:3]) + f" + {len(parts) - 3} more" * (len(parts) > 3))


def _model(parts: Sequence[NamedMesh]) -> Iterator[bytes]:
    yield DECLARATION.encode()
    yield b'<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n<resources>\n'
    if not parts:
        yield b"</resources>\n<build>\n</build>\n</model>\n"
        return
    bases = "".join(f'<base name={quoted(part.name)} displaycolor="{part.hex_color}"/>\n' for part in parts)
    yield f'<basematerials id="1">\n{bases}</basematerials>\n'.encode()
    yield f'<object id="2" name={_title(parts)} type="model" pid="1" pindex="0">\n<mesh>\n<vertices>\n'.encode()
    for part in parts:
        yield from spelled('<vertex x="%r" y="%r" z="%r"/>\n', part.points)
    yield b"</vertices>\n<triangles>\n"
    first = 0
    for k, part in enumerate(parts):
        material = f' pid="1" p1="{k}"' * (len(parts) > 1)
        yield from spelled(f'<triangle v1="%d" v2="%d" v3="%d"{material}/>\n', part.triangles.astype(int) + first)
        first += len(part.points)
    yield b'</triangles>\n</mesh>\n</object>\n</resources>\n<build>\n<item objectid="2"/>\n</build>\n</model>\n'


def _settings(parts: Sequence[NamedMesh]) -> Iterator[str]:
    yield f'{DECLARATION}<config>\n<object id="2" instances_count="1">\n'
    yield f'<metadata type="object" key="name" value={_title(parts)}/>\n'
    first = 0
    for extruder, part in enumerate(parts, 1):
        yield f'<volume firstid="{first}" lastid="{first + len(part.triangles) - 1}">\n'
        for key, value in ("name", part.name), ("volume_type", "ModelPart"), ("extruder", str(extruder)):
            yield f'<metadata type="volume" key="{key}" value={quoted(value)}/>\n'
        yield "</volume>\n"
        first += len(part.triangles)
    yield "</object>\n</config>\n"
