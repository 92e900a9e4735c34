import math
import sys
from dataclasses import replace

import numpy as np
import pytest

import larviz
from larviz.errors import LarvizError
from larviz.formats import meshes, step

pytest.importorskip("cascadio")


def assembly(unit=".MILLI."):
    """A pin of radius 2 and height 10 on the z axis, and twice a disc of radius 30 and height 1, on its side."""
    lines = []

    def add(text):
        lines.append(f"#{len(lines) + 1}={text};")
        return f"#{len(lines)}"

    def triple(kind, values):
        return add(f"{kind}('',({','.join(map(str, map(float, values)))}))")

    def frame(origin, axis=(0, 0, 1)):
        x = triple("DIRECTION", (1, 0, 0))
        return add(f"AXIS2_PLACEMENT_3D('',{triple('CARTESIAN_POINT', origin)},{triple('DIRECTION', axis)},{x})")

    def face(surface, outward, *edges):
        sides = ",".join(add(f"ORIENTED_EDGE('',*,*,{edge},.{way}.)") for edge, way in edges)
        bound = add("FACE_BOUND(''," + add(f"EDGE_LOOP('',({sides}))") + ",.T.)")
        return add(f"ADVANCED_FACE('',({bound}),{add(surface)},.{outward}.)")

    def cylinder(radius, height):
        spots = [triple("CARTESIAN_POINT", (radius, 0, z)) for z in (0, height)]
        corners, frames = [add(f"VERTEX_POINT('',{spot})") for spot in spots], [frame((0, 0, z)) for z in (0, height)]
        circles = [add(f"CIRCLE('',{place},{radius}.)") for place in frames]
        low, high = (add(f"EDGE_CURVE('',{v},{v},{circle},.T.)") for v, circle in zip(corners, circles))
        up = add(f"VECTOR('',{triple('DIRECTION', (0, 0, 1))},1.)")
        line = add(f"LINE('',{spots[0]},{up})")
        seam = add(f"EDGE_CURVE('',{corners[0]},{corners[1]},{line},.T.)")
        faces = [
            face(f"CYLINDRICAL_SURFACE('',{frames[0]},{radius}.)", "T", *zip([low, seam, high, seam], "TTFF")),
            face(f"PLANE('',{frames[0]})", "F", (low, "F")),
            face(f"PLANE('',{frames[1]})", "T", (high, "T")),
        ]
        return add("MANIFOLD_SOLID_BREP(''," + add(f"CLOSED_SHELL('',({','.join(faces)}))") + ")")

    def product(name, kind, items):
        made = add(f"PRODUCT('{name}','{name}','',({mechanical}))")
        formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{made})")
        definition = add(f"PRODUCT_DEFINITION('design','',{formation},{design})")
        shape = add(f"{kind}('',({','.join([origin, *items])}),{context})")
        add("SHAPE_DEFINITION_REPRESENTATION(" + add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})") + f",{shape})")
        return definition, shape

    application = add("APPLICATION_CONTEXT('automotive design')")
    mechanical = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    design = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    length = add(f"(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({unit},.METRE.))")
    angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    units = f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))"
    context = add(f"(GEOMETRIC_REPRESENTATION_CONTEXT(3){units}REPRESENTATION_CONTEXT('',''))")
    origin, places = frame((0, 0, 0)), [frame((0, 0, 0)), frame((0, 20, 0), (0, 1, 0)), frame((0, 40, 0), (0, 1, 0))]
    top = product("Top", "SHAPE_REPRESENTATION", places)
    pin = product("Pin", "ADVANCED_BREP_SHAPE_REPRESENTATION", [cylinder(2, 10)])
    disc = product("Disc", "ADVANCED_BREP_SHAPE_REPRESENTATION", [cylinder(30, 1)])
    for k, (part, place) in enumerate(zip([pin, disc, disc], places)):
        use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{k}','NAUO{k}','',{top[0]},{part[0]},$)")
        move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{origin},{place})")
        link = add(
            f"(REPRESENTATION_RELATIONSHIP('','',{part[1]},{top[1]})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link}," + add(f"PRODUCT_DEFINITION_SHAPE('','',{use})") + ")")
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    return "\n".join(["ISO-10303-21;HEADER;", header, "ENDSEC;DATA;", *lines, "ENDSEC;END-ISO-10303-21;\n"])


@pytest.mark.filterwarnings("error")
def test_parts_by_name_in_their_places(saved):
    file = saved("a.STP", assembly())
    found = larviz.arrange(larviz.load(file, parts=True))
    volumes = [found[name].volume for name in ("Pin", "Disc", "Disc_2")]
    assert volumes == pytest.approx([40 * math.pi, 900 * math.pi, 900 * math.pi], rel=2e-3)
    assert found["Pin"].bounds[:, 2].tolist() == [0, 10]
    assert found["Disc_2"].bounds[:, 1] == pytest.approx([40, 41])


def test_other_units_and_the_fineness(saved):
    file = saved("a.step", assembly(".CENTI."))
    for fineness in 0.1, 1:
        disc = meshes.read_pieces(file, "Disc", fineness=fineness)[0].material
        sides = len(disc.points) // 2
        assert np.ptp(disc.points[:, 1]) == pytest.approx(10)
        assert fineness / 5 < 300 * (1 - math.cos(math.pi / sides)) <= fineness


def test_a_part_that_comes_out_open_is_tried_again(saved, monkeypatch):
    def with_a_face_lost_at_first(text, gap, turn, real=step._parts):
        parts = real(text, gap, turn)
        pin = parts["Pin"]
        return parts | {"Pin": replace(pin, faces=pin.faces.take(np.arange(20 * (gap == 0.01), len(pin.faces))))}

    monkeypatch.setattr(step, "_parts", with_a_face_lost_at_first)
    found = larviz.arrange(larviz.load(saved("a.step", assembly())))
    assert found["result"].volume == pytest.approx(1840 * math.pi, rel=2e-3)


def test_damage_is_told_of_and_nothing_is_printed(saved, capfd):
    with pytest.raises(LarvizError, match="a.step: truncated"):
        meshes.read_mesh(saved("a.step", assembly()[:900]))
    with pytest.raises(LarvizError, match=r"a.step: it is damaged \(Line"):
        meshes.read_mesh(saved("a.step", assembly().replace("DATA;", "")))
    with pytest.warns(larviz.LarvizWarning, match="damaged .* may be missing"):
        meshes.read_mesh(saved("a.step", assembly().replace("#9=", "#9=((")))
    assert capfd.readouterr() == ("", "")


def test_without_the_extra_the_message_says_how_to_install_it(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "cascadio", None)
    with pytest.raises(LarvizError, match=r'pip install "larviz\[step\]"'):
        meshes.read_mesh(saved("a.step", assembly()))
