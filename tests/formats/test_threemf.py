"""3MF as slicers save it."""

import io
import warnings
import zipfile

import numpy as np
import pytest

import larviz
from larviz import limits, nodes
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import meshes
from larviz.formats.threemf import reader

pytestmark = pytest.mark.filterwarnings("error")

CORE = 'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"'
BAMBU_WORDS = {
    "ModelPart": "normal_part",
    "NegativeVolume": "negative_part",
    "ParameterModifier": "modifier_part",
    "SupportBlocker": "support_blocker",
    "SupportEnforcer": "support_enforcer",
}


def mesh_of(*bodies):
    vertices, triangles = [], []
    for points, faces in (body.indexed() for body in bodies):
        triangles += [f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in faces + len(vertices)]
        vertices += [f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in points]
    return f"<mesh><vertices>{''.join(vertices)}</vertices><triangles>{''.join(triangles)}</triangles></mesh>"


def package(resources, items='<item objectid="1"/>', attributes="", files=None):
    model = f"<model {CORE} {attributes}><resources>{resources}</resources><build>{items}</build></model>"
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {"3D/3dmodel.model": model, **(files or {})}.items():
            archive.writestr(name, content)
    return data.getvalue()


def named(name):
    return f'<metadata key="name" value="{name}"/>'


def prusa(objects):
    """From {object's name: [(part's name, kind, triangles)]}."""
    resources = items = settings = ""
    for k, (name, volumes) in enumerate(objects.items(), 1):
        resources += f'<object id="{k}" type="model">{mesh_of(*(body for *_, body in volumes))}</object>'
        items += f'<item objectid="{k}"/>'
        entries = "".join(
            f'<volume firstid="{12 * n}" lastid="{12 * n + 11}">{named(part)}'
            f'<metadata type="volume" key="volume_type" value="{kind}"/></volume>'
            for n, (part, kind, _) in enumerate(volumes)
        )
        settings += f'<object id="{k}">{named(name)}{entries}</object>'
    return package(resources, items, files={"Metadata/Slic3r_PE_model.config": f"<config>{settings}</config>"})


def bambu(objects):
    resources = items = settings = ""
    files = {}
    for k, (name, volumes) in enumerate(objects.items(), 1):
        bodies = components = entries = ""
        for n, (part, kind, body) in enumerate(volumes, 1):
            bodies += f'<object id="{n}" type="{"model" if kind == "ModelPart" else "other"}">{mesh_of(body)}</object>'
            components += f'<component p:path="/3D/Objects/{k}.model" objectid="{n}"/>'
            entries += f'<part id="{n}" subtype="{BAMBU_WORDS[kind]}">{named(part)}</part>'
        files[f"3D/Objects/{k}.model"] = f"<model><resources>{bodies}</resources><build/></model>"
        resources += f'<object id="{k}" type="model"><components>{components}</components></object>'
        items += f'<item objectid="{k}"/>'
        settings += f'<object id="{k}">{named(name)}{entries}</object>'
    production = 'xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06" requiredextensions="p"'
    return package(
        resources, items, production, files | {"Metadata/model_settings.config": f"<config>{settings}</config>"}
    )


@pytest.fixture
def volume(saved):
    return lambda data, **fields: larviz.arrange([nodes.mesh("M", saved("a.3mf", data), **fields)])["M"].volume


@pytest.mark.parametrize("slicer", [prusa, bambu])
def test_negative_volumes_cut_the_parts_of_their_own_object(box, saved, volume, slicer):
    bracket = [
        ("left", "ModelPart", box(4)),
        ("right", "ModelPart", box(4, [3, 0, 0])),
        ("slot", "NegativeVolume", box([9, 1, 1], [-1, 1, 1])),
        ("wider slot", "NegativeVolume", box([2, 2, 1], 1)),
        *((kind, kind, box(3, -1)) for kind in ("ParameterModifier", "SupportBlocker", "SupportEnforcer")),
    ]
    data = slicer({"Bracket": bracket, "Key": [("key.stl", "ModelPart", box([1, 1, 1], [5, 1, 1]))]})
    assert volume(data) == pytest.approx(112 - 7 - 2 + 1)
    found = larviz.arrange(larviz.load(saved("b.3mf", data), parts=True))
    assert meshes.part_names(saved("b.3mf", data)) == ["left", "right", "Key"]
    assert [found[name].volume for name in ("left", "right", "Key")] == pytest.approx([58, 60, 1])
    assert volume(data, part="object_1") == pytest.approx(103), "the name that earlier scenes hold"


def test_only_prusaslicer_spares_a_part_that_follows_the_negative(box, volume):
    parts = [("a", "ModelPart", box(4)), ("b", "NegativeVolume", box(2, 1)), ("c", "ModelPart", box(1, 1.5))]
    assert volume(bambu({"A": parts})) == pytest.approx(56)
    with pytest.warns(LarvizWarning, match="'c' is listed after a negative volume"):
        assert volume(prusa({"A": parts})) == pytest.approx(57)


def test_further_instances_are_cut_too(box, volume):
    data = prusa({"A": [("a", "ModelPart", box(4)), ("b", "NegativeVolume", box(2, 3))]})
    settings = {
        "Metadata/Slic3r_PE_model.config": zipfile.ZipFile(io.BytesIO(data)).read("Metadata/Slic3r_PE_model.config")
    }
    resources = f'<object id="1">{mesh_of(box(4), box(2, 3))}</object>'
    resources += '<object id="2"><components><component objectid="1"/></components></object>'
    items = '<item objectid="1"/><item objectid="2" transform="-2 0 0 0 1 0 0 0 1 12 0 0"/>'
    assert volume(package(resources, items, files=settings)) == pytest.approx(63 * 3)


def test_faults_in_a_slicers_parts_are_named(box, saved):
    def pieces(*volumes):
        return meshes.read_pieces(saved("a.3mf", prusa({"A": [("a", "ModelPart", box(4)), *volumes]})))

    with pytest.raises(meshes.OpenMeshError, match="a.3mf: negative volume 'b': the mesh is not closed"):
        pieces(("b", "NegativeVolume", box(2)[[*range(11), 0]]))
    with pytest.raises(LarvizError, match="'b' lists triangles that object 1 does not have"):
        pieces(("b", "NegativeVolume", box(2)[:6]))
    with pytest.warns(LarvizWarning, match="'b', which is of the unknown kind 'Seam'"):
        assert len(pieces(("b", "Seam", box(2)))[0].material.points) == 8


@pytest.mark.parametrize("kind", ["support", "solidsupport", "other"])
def test_a_dropped_object_is_told_of_once(box, saved, kind):
    resources = f'<object id="3" name="prop" type="{kind}">{mesh_of(box(1, 9))}</object>'
    resources += "".join(f'<object id="{k}">{mesh_of(box(1, 2 * k))}</object>' for k in (1, 2))
    file = saved("a.3mf", package(resources, "".join(f'<item objectid="{k}"/>' for k in (1, 2, 3))))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert larviz.arrange(larviz.load(file, parts=True))["result"].volume == pytest.approx(2)
    assert [f"the {kind} object 'prop'" in str(warning.message) for warning in caught] == [True]


def test_only_an_extension_that_is_required_is_refused(box, read):
    cube, space = f'<object id="1">{mesh_of(box())}</object>', 'xmlns:p="http://example.com/carving"'
    assert read("a.3mf", package(cube, attributes=space)).volume == pytest.approx(1)
    with pytest.raises(LarvizError, match="requires the extension http://example.com/carving"):
        read("a.3mf", package(cube, attributes=space + ' requiredextensions="p"'))


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: xml.replace('"', "'"),
        lambda xml: xml.replace(" x=", " t=").replace(" y=", " x=").replace(" z=", " y=").replace(" t=", " z="),
        lambda xml: xml.replace("<", "<m:").replace("<m:/", "</m:"),
        lambda xml: xml.replace("<triangles>", '<triangles><!-- <triangle v1="0" v2="1" v3="7"/> -->'),
        lambda xml: "<!-- <vertices> -->" + xml,
        lambda xml: xml.replace("/><triangle ", ' paint_color="4"></triangle>\r\n\t<triangle '),
    ],
)
def test_lists_in_any_spelling(box, read, respell):
    got = read("a.3mf", package(f'<object id="1">{respell(mesh_of(box([1, 2, 3])))}</object>'))
    assert (got.volume, got.warnings) == (pytest.approx(6), [])


def test_many_parts_are_read_once(box, saved, monkeypatch):
    readings = []
    monkeypatch.setattr(reader, "read", lambda data, real=reader.read: readings.append(1) or real(data))
    file = saved("a.3mf", prusa({f"n{k}": [("a", "ModelPart", box(1, 2 * k))] for k in range(30)}))
    lowest = [meshes.read_mesh(file, name).points.min() for name in meshes.part_names(file)]
    assert (lowest, len(readings)) == (list(range(0, 60, 2)), 1)
    saved("a.3mf", prusa({"n0": [("a", "ModelPart", box(1, 5))]}))
    assert np.min(meshes.read_mesh(file, "n0").points) == 5


@pytest.mark.parametrize(
    ("copies", "limit", "most", "message"),
    [
        (1, "FACES", 11, "faces: at least 12"),
        (9, "FACES", 100, "faces: 108"),
        (9, "PLACEMENTS", 8, "placed objects: at"),
    ],
)
def test_too_much_is_refused_before_a_mesh_is_parsed(box, read, monkeypatch, copies, limit, most, message):
    monkeypatch.setattr(limits, limit, most)
    unreadable = mesh_of(box()).replace('x="', 'x="not a number')
    with pytest.raises(limits.LimitError, match=f"too many {message}"):
        read("a.3mf", package(f'<object id="1">{unreadable}</object>', '<item objectid="1"/>' * copies))


@pytest.mark.parametrize("slicer", [prusa, bambu])
def test_with_parts_a_formula_can_name_an_object_or_its_parts(box, saved, slicer):
    data = slicer({"P": [("u", "ModelPart", box(2)), ("v", "ModelPart", box(3))], "Q": [("w", "ModelPart", box(4))]})
    found = larviz.arrange(larviz.load(saved("a.3mf", data), parts=True))
    assert found.solids == ("u", "v", "Q")
    assert (found["object_1"], found["object_2"]) == (found["u"] | found["v"], found["Q"])
