import json
import struct
import sys
import zipfile
from xml.etree import ElementTree

import collada
import collada.schema
import numpy as np
import pytest
import trimesh
from lxml import etree
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOPLY import vtkPLYReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import larviz
from larviz import nodes
from larviz.algebra.export import save_results
from larviz.errors import LarvizError
from larviz.formats import export, meshes

AWKWARD = 'Tür "A" <b> & end_header\nv 9 9 9\\'
SOLID = [suffix for suffix in export.SUFFIXES if suffix not in (".vtu", *export.FLAT_ONLY)]


@pytest.fixture
def parts(box):
    first = export.NamedMesh(AWKWARD, *box(1).turned().indexed(), (255, 0, 0), atom=3, solids=(AWKWARD, "B"))
    second = export.NamedMesh(
        "plain", *box(2, 5).turned().indexed(), np.array([0, 128, 255], np.uint8), atom=7, solids=("B",)
    )
    return [first, export.NamedMesh("nothing", np.empty((0, 3)), np.empty((0, 3), int)), second]


@pytest.fixture
def written(tmp_path, parts):
    def write(suffix, parts=parts):
        export.write(tmp_path / f"out{suffix}", parts)
        return tmp_path / f"out{suffix}"

    return write


def vtk_read(reader, path):
    faults = []
    reader.AddObserver("ErrorEvent", lambda *_: faults.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    assert not faults
    return reader.GetOutput()


def glb_document(path):
    data = path.read_bytes()
    assert struct.unpack_from("<I", data, 8)[0] == len(data) and len(data) % 4 == 0
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


def model_of(path):
    return ElementTree.fromstring(zipfile.ZipFile(path).read("3D/3dmodel.model"))


@pytest.mark.parametrize("suffix", SOLID)
def test_another_reader_finds_a_closed_mesh(written, suffix):
    mesh = trimesh.load_mesh(written(suffix))
    mesh.apply_scale(1000 if suffix == ".glb" else 1)
    mesh.merge_vertices(merge_norm=True)
    assert mesh.is_volume and mesh.volume == pytest.approx(9, rel=1e-6)


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".off", ".3mf"])
def test_doubles_read_back_unchanged(written, parts, suffix):
    assert np.array_equal(meshes.read_mesh(written(suffix)).points, np.vstack([part.points for part in parts]))


def test_names_stay_text(written):
    names = [AWKWARD, "plain"]
    assert meshes.part_names(written(".3mf")) == meshes.part_names(written(".glb")) == names
    assert [found.get("name") for found in model_of(written(".3mf")).findall(".//{*}base")] == names
    assert [found.get("value") for found in ElementTree.parse(written(".dae")).findall(".//{*}name")] == names
    assert collada.Collada(str(written(".dae"))).geometries[0].name == "Tür__A___b____end_header_v_9_9_9_"
    assert meshes.part_names(written(".obj")) == [AWKWARD.replace("\n", " ") + "_", "plain"]
    assert json.loads(written(".ply").read_bytes().split(b"\n")[2].removeprefix(b"comment part 0 ")) == AWKWARD


def test_colours(written):
    for suffix in ".ply", ".obj":
        colors = trimesh.load_mesh(written(suffix)).visual.face_colors[:, :3]
        assert np.unique(colors, axis=0).tolist() == [[0, 128, 255], [255, 0, 0]]
    assert [base.get("displaycolor") for base in model_of(written(".3mf")).findall(".//{*}base")] == [
        "#ff0000",
        "#0080ff",
    ]
    assert glb_document(written(".glb"))["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] == [1, 0, 0, 1]
    assert collada.Collada(str(written(".dae"))).effects[0].diffuse == (1, 0, 0, 1)


def test_vtu_holds_atoms_and_membership(written, parts):
    grid = vtk_read(vtkXMLUnstructuredGridReader(), written(".vtu"))
    data, names = grid.GetCellData(), grid.GetFieldData().GetAbstractArray("names")
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData()), np.vstack([part.points for part in parts]))
    assert vtk_to_numpy(grid.GetCells().GetConnectivityArray())[-3:].tolist() == (parts[2].triangles[-1] + 8).tolist()
    assert vtk_to_numpy(data.GetArray("atom")).tolist() == [3] * 12 + [7] * 12
    assert vtk_to_numpy(data.GetArray(f"in {AWKWARD}")).tolist() == [1] * 12 + [0] * 12
    assert vtk_to_numpy(data.GetArray("in B")).all()
    assert [names.GetValue(0), names.GetValue(1)] == [AWKWARD, "plain"]


def test_vtu_keeps_the_names_of_formulas(tmp_path):
    found = larviz.arrange([nodes.box("A", 2), nodes.box("B", 2, translate=[1, 0, 0])])
    save_results(tmp_path / "a.vtu", {"whole": found["A"], "lens é": found.evaluate("A & B")})
    grid = vtk_read(vtkXMLUnstructuredGridReader(), tmp_path / "a.vtu")
    names = grid.GetFieldData().GetAbstractArray("names")
    assert [names.GetValue(k) for k in range(names.GetNumberOfValues())] == ["whole", "lens é"]
    assert np.bincount(vtk_to_numpy(grid.GetCellData().GetArray("part"))).tolist() == [24, 12]


@pytest.mark.parametrize("names", [[], [AWKWARD, "1st", "a:b", "盖子 №½ 😀", "\udcff"]])
def test_collada_passes_its_schema(box, written, names):
    file = written(".dae", [export.NamedMesh(name, *box(1e-7).indexed()) for name in names])
    schema = collada.schema.ColladaValidator().COLLADA_SCHEMA_1_4_1_INSTANCE
    schema.assertValid(etree.parse(file))


def test_a_name_that_cannot_be_spelled_is_refused(tmp_path, parts):
    with pytest.raises(LarvizError, match="cannot be written: .*(locale|null)"):
        export.write(tmp_path / ("\0.stl" if sys.platform == "win32" else "\ud800.stl"), parts)


def test_vtk_reads_our_ply(written):
    assert vtk_read(vtkPLYReader(), written(".ply")).GetNumberOfCells() == 24


def test_empty_files_are_valid(written):
    for suffix in ".obj", ".ply", ".stl", ".glb", ".dae":
        assert not sum(
            len(getattr(mesh, "faces", ())) for mesh in trimesh.load_scene(written(suffix, [])).geometry.values()
        )
    assert [len(child) for child in model_of(written(".3mf", []))] == [0, 0]
    assert written(".off", []).read_text() == "OFF\n0 0 0\n"
    assert [] not in glb_document(written(".glb", [])).values()
    assert vtk_read(vtkXMLUnstructuredGridReader(), written(".vtu", [])).GetNumberOfCells() == 0
    assert len(ElementTree.parse(written(".svg", [])).getroot()) == 0


def test_stl_stays_closed_when_points_round_together(box, written, read):
    fine = export.NamedMesh(
        "fine", *(box(1, 100) + box([1e-7, 1, 1], [103, 100, 100]) + box(1, [101, 101, 100])).indexed()
    )
    assert read("back.stl", written(".stl", [fine]).read_bytes()).volume == pytest.approx(2)


@pytest.mark.parametrize(
    ("suffix", "message"), [(".stl", "single precision"), (".svg", "flat"), (".step", "use one of")]
)
def test_a_failed_export_leaves_the_old_file(box, saved, written, suffix, message):
    old = saved(f"out{suffix}", "old")
    with pytest.raises(LarvizError, match=f"out{suffix}: .*{message}"):
        written(suffix, [export.NamedMesh("huge", *box(1e50).indexed())])
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])
