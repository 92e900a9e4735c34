"""What slicers note beside a model: the parts of each object, their names, and which of them are material."""

from dataclasses import dataclass
from typing import Literal

from larviz.formats.markup import Element
from larviz.formats.threemf.package import Package

PRUSA_SETTINGS = "Metadata/Slic3r_PE_model.config"
_BAMBU_SETTINGS = "Metadata/model_settings.config"  # OrcaSlicer's too

Role = Literal["part", "negative"]
# PrusaSlicer's words, then Bambu Studio's. None is what only guides the slicing.
_ROLES: dict[str, Role | None] = {
    "ModelPart": "part",
    "NegativeVolume": "negative",
    "ParameterModifier": None,
    "SupportBlocker": None,
    "SupportEnforcer": None,
    "normal_part": "part",
    "negative_part": "negative",
    "modifier_part": None,
    "support_blocker": None,
    "support_enforcer": None,
}


@dataclass(frozen=True)
class Volume:
    """One entry of a slicer's object: a run of the object's own `triangles`, or else its `component` of that id."""

    name: str
    role: Role | None
    triangles: range | None
    component: str


@dataclass(frozen=True)
class Project:
    """By the ids of the main model's objects. `notes` tell of what was not understood."""

    names: dict[str, str]
    volumes: dict[str, list[Volume]]
    notes: list[str]


def read_project(package: Package) -> Project:
    project = Project({}, {}, [])
    for path in PRUSA_SETTINGS, _BAMBU_SETTINGS:
        settings = package.optional(path)
        for source in settings.find("object") if settings else []:
            project.names[source.get("id")] = _values(source).get("name", "")
            entries = [child for child in source.children if child.tag in ("volume", "part")]
            if entries:
                project.volumes[source.get("id")] = [_volume(entry, project.notes) for entry in entries]
    return project


def _values(element: Element) -> dict[str, str]:
    return {entry.get("key"): entry.get("value") for entry in element.find("metadata")}


def _volume(entry: Element, notes: list[str]) -> Volume:
    values = _values(entry)
    # Before there were several kinds, a flag marked the modifiers.
    flagged = "ParameterModifier" if values.get("modifier") == "1" else "ModelPart"
    name, kind = values.get("name", ""), entry.get("subtype") or values.get("volume_type") or flagged
    if kind not in _ROLES:
        notes.append(f"left out the slicer's part {name!r}, which is of the unknown kind {kind!r}")
    triangles = None
    if entry.get("lastid"):
        try:
            triangles = range(int(entry.get("firstid")), int(entry.get("lastid")) + 1)
        except ValueError:
            raise entry.error("in the slicer's settings, firstid and lastid must be whole numbers") from None
    return Volume(name, _ROLES.get(kind), triangles, entry.get("id"))
