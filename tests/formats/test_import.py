import io
import json
import struct
import zipfile

import numpy as np
import pytest
import trimesh

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import meshes

# A pyramid of volume 4 over a square, so that its faces have two sizes.
POINTS = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [1, 1, 3]]
FACES = [[0, 1, 4], [3, 2, 1, 0], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
VERTEX_LINES = "".join(f"{x} {y} {z}\n" for x, y, z in POINTS)
FACE_LINES = "".join(f"{len(face)} {' '.join(map(str, face))}\n" for face in FACES)
OBJ = "".join(f"v {line}\n" for line in VERTEX_LINES.splitlines())
OBJ += "".join(f"f {' '.join(str(k + 1) for k in face)}\n" for face in FACES)
OFF = f"OFF\n5 5 0\n{VERTEX_LINES}{FACE_LINES}"


def ply_header(kind, faces=5, after=""):
    axes = "".join(f"property float {axis}\n" for axis in "xyz")
    face = f"element face {faces}\nproperty list uchar int vertex_indices\n{after}"
    return f"ply\nformat {kind} 1.0\nelement vertex 5\n{axes}{face}end_header\n"


def binary_ply(order, faces=5):
    header = ply_header("binary_big_endian" if order == ">" else "binary_little_endian", faces, "property short tag\n")
    body = b"".join(struct.pack(f"{order}B{len(face)}ih", len(face), *face, 7) for face in FACES)
    return header.encode() + np.array(POINTS, order + "f4").tobytes() + body


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def model(objects, items, unit="millimeter"):
    return f'<model unit="{unit}"><resources>{objects}</resources><build>{items}</build></model>'


def mesh_object(triangles):
    points, faces = triangles.indexed()
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in points)
    corners = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in faces)
    mesh = f"<mesh><vertices>{vertices}</vertices><triangles>{corners}</triangles></mesh>"
    return f'<object id="1" name="cube">{mesh}</object>'


def glb(triangles, change=lambda document: None):
    body = triangles.corners.astype("<f4").tobytes()
    document = {
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": len(body) // 12, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(body)}],
        "buffers": [{"byteLength": len(body)}],
    }
    change(document)
    text = json.dumps(document).encode()
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(body), b"BIN\0") + body
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


@pytest.fixture
def texts(box):
    stl = box([1, 2, 2]).text_stl()
    return {"obj": OBJ, "off": OFF, "ply": ply_header("ascii") + VERTEX_LINES + FACE_LINES, "stl": stl}


@pytest.mark.parametrize("suffix", ["obj", "off", "ply", "stl"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text,
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace(" ", "\t").replace("\n", " \n\n  "),
        lambda text: text.upper().rstrip(),
    ],
)
def test_text_as_people_save_it(read, texts, suffix, resave):
    got = read(f"pièce 1.{suffix.upper()}", resave(texts[suffix]))
    assert (got.volume, got.warnings) == (pytest.approx(4), [])


@pytest.mark.parametrize("suffix", ["stl", "obj", "ply", "off", "3mf", "glb"])
def test_files_of_another_program(read, suffix):
    ring = trimesh.creation.torus(5, 2)
    assert read(f"ring.{suffix}", ring.export(file_type=suffix)).volume == pytest.approx(ring.volume, rel=1e-6)


@pytest.mark.parametrize("padding", [b"", b"\0" * 70, b"\r\n"])
def test_binary_stl_whose_header_starts_with_solid(box, read, padding):
    assert read("a.stl", box(2).binary_stl(b"solid cube\n") + padding).volume == pytest.approx(8)


def test_stl_on_one_line(box, read):
    assert read("a.stl", box().text_stl().replace("\n", " ")).volume == pytest.approx(1)


def test_the_solids_of_an_stl_are_its_parts(box, read, saved):
    text = box().text_stl(name="Left é") + box(2, 5).text_stl(name="vertex") + box(3, 9).text_stl(name="vertex")
    assert meshes.part_names(saved("a.stl", text)) == ["Left é", "vertex", "vertex_2"]
    assert (read("a.stl", text).volume, read("a.stl", text, "vertex_2").volume) == pytest.approx((36, 27))
    with pytest.raises(LarvizError, match="a.stl: there is no object 'Left'; the nearest is 'Left é'"):
        read("a.stl", text, "Left")


@pytest.mark.parametrize("keyword", ["o", "g"])
def test_obj_parts_negative_indices_and_continued_lines(read, saved, keyword):
    faces = "".join("f " + " \\\n ".join(f"{k - 5}/1/1" for k in face) + " # a face\n" for face in FACES)
    text = ""
    for name, scale in ("small", 1), ("large one", 2):
        points = "".join(f"v {x * scale + 9 * scale} {y} {z} 1 0 0\nvn 0 0 1\n" for x, y, z in POINTS)
        text += f"{keyword} {name}\n# from C:\\models\\\n{points}{faces}"
    assert meshes.part_names(saved("a.obj", text)) == ["small", "large one"]
    got = read("a.obj", text, "large one")
    assert (got.volume, got.mesh.face_sizes.tolist()) == (pytest.approx(8), [3, 4, 3, 3, 3])


def test_obj_faces_of_too_few_corners_do_no_harm(read):
    assert read("a.obj", OBJ.replace("f 2 3 5", "f 1 2\nf\nf 2 3 5")).volume == pytest.approx(4)


@pytest.mark.parametrize("order", "<>")
def test_binary_ply_with_faces_of_mixed_sizes(read, order):
    assert read("a.ply", binary_ply(order)).volume == pytest.approx(4)


def test_off_with_colours_and_counts_after_the_keyword(read):
    text = "# pyramid\nOFF5 5 8\n" + VERTEX_LINES + FACE_LINES.replace("\n", " 0.5 0.5 1.0 # blue\n")
    assert read("a.off", text).volume == pytest.approx(4)


@pytest.mark.parametrize(
    "text",
    [
        OFF.replace("\n", " "),
        OFF.replace(" ", "\n"),
        "OFF\n5 5\n0\n" + VERTEX_LINES.replace("\n", " ", 3) + FACE_LINES.replace("\n", " 255 0 0\n"),
        "OFF 5 5\n" + VERTEX_LINES + FACE_LINES.replace("\n", " ", 2),
        "OFF 5 5 0\n" + VERTEX_LINES.replace("\n", " 0 0 1\n") + FACE_LINES + "2 0 1\nThe end\n",
        "COFF 5 5 0 " + VERTEX_LINES.replace("\n", " 9 9 9 255 ") + FACE_LINES,
    ],
)
def test_off_is_free_form(read, text):
    got = read("a.off", text)
    assert (got.volume, got.warnings) == (pytest.approx(4), [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.off", OFF.replace("5 5 0", "5 3 0")),
        ("a.off", OFF.replace("5 5 0", "5 3 0").replace("\n", " ")),
        ("a.ply", ply_header("ascii", 3) + VERTEX_LINES + FACE_LINES),
        ("a.ply", binary_ply(">", 3) + b"\n"),
    ],
    ids=["off", "free off", "text ply", "binary ply"],
)
def test_faces_beyond_the_count_are_read_and_told_of(read, name, content):
    got = read(name, content)
    assert got.volume == pytest.approx(4)
    assert got.warnings == [f"{name}: the header counts 3 faces, but the file holds 5; all were read"]


def test_other_data_beyond_the_counts_of_a_ply_is_told_of(read):
    assert read("a.ply", binary_ply("<") + b"\r\n").warnings == []
    assert "faces may be missing" in read("a.ply", binary_ply("<") + b"\x09abcdef").warnings[0]


@pytest.mark.parametrize(
    ("change", "warnings"),
    [
        (lambda text: text.replace("part", "part" + "\0" * 70), 0),
        (lambda text: text.replace("part\n", "part\0\0", 1) + "\0" * 9, 0),
        (lambda text: text.removesuffix("endsolid part\n"), 1),
        (lambda text: text.removesuffix("\nendfacet\nendsolid part\n"), 1),
    ],
)
def test_odd_ends_of_a_text_stl(box, read, change, warnings):
    got = read("a.stl", change(box(2).text_stl()))
    assert (got.volume, len(got.warnings)) == (pytest.approx(8), warnings)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_obj_with_too_many_faces_is_refused_before_it_is_parsed(read, monkeypatch, encoding):
    monkeypatch.setattr(limits, "FACES", 5)
    assert read("a.obj", (OBJ + "# off, and fine\n").encode(encoding)).volume == pytest.approx(4)
    with pytest.raises(limits.LimitError, match="a.obj: too many faces: at least 6"):
        read("a.obj", (OBJ + "\tF\tnot a number\n").encode(encoding))


def test_3mf_units_components_and_mirrors_across_files(box, read, saved):
    component = '<component p:path="/3D/Parts/a.model" objectid="1" transform="{} 0 0 0 1 0 0 0 1 {} 0 0"/>'
    components = component.format(1, 0) + component.format(-2, 9)
    pair = f'<object id="2" name="pair"><components>{components}</components></object>'
    items = '<item objectid="2"/><item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>'
    data = zipped(
        {"3D/3dmodel.model": model(pair, items, "centimeter"), "3D/Parts/a.model": model(mesh_object(box()), "")}
    )
    assert meshes.part_names(saved("a.3mf", data)) == ["pair", "pair_2"]
    got = read("a.3mf", data, "pair_2")
    assert (got.volume, got.warnings) == (pytest.approx(3000), [])
    assert [*got.mesh.points.min(axis=0), *got.mesh.points.max(axis=0)] == [-10, 0, 50, 0, 90, 60]


def test_glb_nodes_place_their_meshes(box, read, saved):
    child = {"mesh": 0, "name": "arm", "scale": [-2, 1, 1], "rotation": [0, 0, 0.5**0.5, 0.5**0.5]}
    data = glb(box(), lambda d: d.update(nodes=[{"children": [1], "translation": [0, 0, 7]}, child]))
    got = read("a.glb", data)
    assert (got.volume, got.warnings, meshes.part_names(saved("a.glb", data))) == (pytest.approx(2), [], ["arm"])
    assert got.mesh.points.min(axis=0) == pytest.approx([-1, -2, 7])


@pytest.mark.parametrize(
    ("number", "error"), [("{:g}", 5e-5), ("{:.6f}", 2e-6), ("{:.3f}", 5e-4), ("{:e}", 7e-6), ("{:.17g}", 5e-15)]
)
def test_precision_bounds_the_rounding_of_text(box, read, number, error):
    exact = box(20, 1).turned(3)
    mesh = read("a.stl", exact.text_stl(number)).mesh
    moves = np.linalg.norm(mesh.points[:, None] - exact.indexed()[0], axis=2).min(axis=1)
    assert moves.max() <= mesh.precision <= 3 * error


def test_precision_sees_the_rounding_of_an_earlier_file(box, read):
    single, six_digits = box(20, 1).turned(3), box(20, 1).turned(3)
    single.corners = single.corners.astype(np.float32).astype(float)
    six_digits.corners = np.char.mod("%g", six_digits.corners).astype(float)
    for content in single.binary_stl(), single.text_stl(), single.text_stl("{:.9g}"):
        assert 1e-6 < read("a.stl", content).mesh.precision < 4e-6
    assert 5e-5 < read("a.stl", six_digits.binary_stl()).mesh.precision < 1e-4


def test_round_numbers_are_not_taken_for_coarse_ones(box, read):
    assert read("a.stl", box(2.5).text_stl("{:g}")).mesh.precision < 1e-5
    assert read("a.stl", box(100).text_stl("{:f}")).mesh.precision < 1e-5
    assert read("a.stl", box(100).binary_stl()).mesh.precision < 1e-5


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.obj", "", "empty"),
        ("a.obj", "hello\n", "no faces"),
        ("a.obj", OBJ.replace("v 2 2 0", "v 2,5 2 0"), "line 3: '2,5' is not a number"),
        ("a.obj", OBJ.replace("v 2 2 0", "v 2 nan 0"), "line 3: .* not finite"),
        ("a.obj", OBJ.replace("v 2 2 0", "v 2 2"), "line 3: .* three coordinates"),
        ("a.obj", OBJ + "f 1 2 9\n", "line 11: .* not among"),
        ("a.obj", OBJ + "f 0 1 2\n", "line 11: .* not among"),
        ("a.obj", OBJ + "f 1 2", "line 11: truncated"),
        ("a.off", OFF.replace("5 5 0", "5000000000 5 0"), "truncated"),
        ("a.off", OFF.replace("3 3 0 4", "3 3 0 5"), "face 5 uses a vertex"),
        ("a.ply", binary_ply("<")[:-3], "truncated"),
        ("a.ply", binary_ply("<", 10**15), "truncated: the header promises 1,000,000,000,000,000"),
        ("a.ply", ply_header("ascii") + VERTEX_LINES + FACE_LINES[:-4], "truncated"),
        ("a.stl", b"solid".ljust(80) + b"\xff" * 4 + bytes(100), "truncated: the header promises 4,294,967,295"),
        ("a.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1", "truncated"),
        ("a.3mf", zipped({"a.txt": "a"})[:-9], "truncated"),
        ("a.3mf", zipped({"3D/3dmodel.model": model("", '<item objectid="4"/>')}), "no object '4'"),
        ("a.glb", b"glTF" + struct.pack("<II", 2, 5000) + bytes(40), "truncated"),
        ("a.iges", "ISO", "use one of .stl"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_files_are_refused_with_the_cause(read, name, content, message):
    with pytest.raises(LarvizError, match=f"^{name}: .*{message}"):
        read(name, content)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d["accessors"][0].update(count=10**12), "promises"),
        (lambda d: d["buffers"][0].update(uri="other.bin"), "never fetched"),
        (lambda d: d["nodes"][0].update(children=[0]), "holds itself"),
        (lambda d: d["nodes"][0].update(scale=[0, 1, 1]), "no faces; node 0 is scaled flat"),
        (lambda d: d.update(extensionsRequired=["KHR_draco_mesh_compression"]), "draco"),
        (lambda d: d.update(nodes=[*({"children": [k + 1] * 10} for k in range(12)), {"mesh": 0}]), "too many"),
        (lambda d: d.update(nodes=[*({"children": [k + 1]} for k in range(5000)), {"mesh": 0}]), "nesting"),
    ],
)
def test_bad_glb(box, read, change, message):
    with pytest.raises(LarvizError, match=message):
        read("a.glb", glb(box(), change))


@pytest.mark.parametrize(("levels", "copies", "message"), [(100, 1, None), (12, 10, "too many"), (900, 1, "nesting")])
def test_3mf_components_within_and_past_the_limits(box, read, levels, copies, message):
    nested = "".join(
        f'<object id="{k + 1}"><components>' + f'<component objectid="{k}"/>' * copies + "</components></object>"
        for k in range(1, levels)
    )
    data = zipped({"3D/3dmodel.model": model(mesh_object(box()) + nested, f'<item objectid="{levels}"/>')})
    if message is None:
        assert read("a.3mf", data).volume == pytest.approx(1)
    else:
        with pytest.raises(limits.LimitError, match=message):
            read("a.3mf", data)


@pytest.mark.parametrize(
    ("limit", "what"), [("FILE_BYTES", "in one file"), ("UNPACKED_BYTES", "unpacked"), ("FACES", "faces")]
)
def test_limits(box, read, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(limits.LimitError, match=f"a.3mf: too many .*{what}.*the limit is 10"):
        read("a.3mf", zipped({"3D/3dmodel.model": model(mesh_object(box()), '<item objectid="1"/>')}))


@pytest.mark.parametrize("kind", ["obj", "off", "ply", "stl", "binary.stl", "binary.ply", "glb", "zip.3mf", "xml.3mf"])
def test_damaged_files_are_refused_or_closed(box, read, texts, damage, kind):
    xml = model(mesh_object(box()), '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 2"/>')
    samples = texts | {"binary.stl": box().binary_stl(), "binary.ply": binary_ply("<"), "glb": glb(box())}
    samples |= {"xml.3mf": xml, "zip.3mf": zipped({"3D/3dmodel.model": xml})}
    refused = 0
    for data in damage(samples[kind]):
        try:
            got = read(f"a.{kind}", zipped({"3D/3dmodel.model": data}) if kind == "xml.3mf" else data)
        except LarvizError as error:
            assert str(error).startswith(f"a.{kind}: ")
            refused += 1
        else:
            assert np.isfinite(got.mesh.points).all() and np.isfinite(got.mesh.precision)
            assert all(text.startswith(f"a.{kind}: ") for text in got.warnings)
    assert refused
