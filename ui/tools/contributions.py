"""What the tools add to the window."""

from collections.abc import Callable, Iterator
from functools import partial

from ..common.contributions import Action, Contribution, Entries, Submenu
from ..state.session import Session
from ..state.view import GIZMO_TOOLS
from ..style.glyphs import NODE_GLYPHS
from ..viewport.widget import Viewport
from . import aligning, sizing
from .atoms import AtomTool
from .blending import KINDS, BlendTool
from .faces import HollowTool, LayFlatTool, LidTool
from .inspecting import InspectTool
from .measuring import MeasureTool
from .placing import PlaceTool
from .selecting.tool import SelectTool
from .sketching.tool import SketchTool
from .splitting import SplitTool

_SHAPING = "tool_fillet tool_chamfer tool_edges tool_hollow tool_lid tool_clearance tool_split"
_LAYING = "tool_align distribute flip tool_lay_flat tool_size tool_box_around"


# fmt: off
def contribute(session: Session, viewport: Viewport) -> Iterator[Contribution]:
    view, document = session.view, session.document
    place, sketch, blend = PlaceTool(viewport), SketchTool(viewport), BlendTool(viewport)
    viewport.tools |= dict.fromkeys(GIZMO_TOOLS, SelectTool(viewport))
    viewport.tools |= {"place": place, "sketch": sketch, "blend": blend}

    def filled() -> bool:
        return bool(document.terms.leaves)

    def solid() -> bool:
        return filled() and document.terms.dimension == 3

    def chosen(name: str) -> Callable[[], bool]:
        return lambda: view.tool == name

    def blend_node() -> str | None:
        names = [name for name in document.selection if document.scene[name].type in KINDS]
        return names[0] if len(names) == 1 and solid() else None

    def pick_again() -> None:
        if name := blend_node():
            blend.start(document.scene[name].type, name)

    for name, kind, text, glyph, key, tip, enabled in (
        ("move", None, "Move", "cursor-move", "G", "Select solids, move them and resize them", None),
        ("turn", None, "Turn", "rotate-right", "R", "Select solids and turn them", None),
        ("scale", None, "Scale", "resize", "S", "Select solids and scale them", None),
        ("shape", AtomTool, "Pick Atoms", "cursor-default-click-outline", "A",
         "Click atoms into the result or out of it", None),
        ("inspect", InspectTool, "Inspect Face", "information-outline", "Q",
         "Click a face for its area, normal, position and atoms", None),
        ("measure", MeasureTool, "Measure", "ruler", "M", "Distances, angles, diameters and walls", None),
        ("hollow", HollowTool, "Hollow", "package-variant", "W", "Hollow the result, open at a face", solid),
        ("lid", LidTool, "Lid", "archive-outline", "", "Make a lid that fits an opening", solid),
        ("split", SplitTool, "Split", "arrow-split-horizontal", "X", "Split the result in two by a plane", solid),
        ("lay_flat", LayFlatTool, "Lay Flat", "arrow-collapse-down", "D", "Lay a face on the ground", solid),
        ("align", aligning.AlignTool, "Align", "align-horizontal-left", "L", "Line solids up", filled),
        ("size", sizing.SizeTool, "Scale to Size", "arrow-expand-all", "", "Scale to a size in millimetres", filled),
        ("box_around", sizing.BoxAroundTool, "Box Around, or Mould", "cube-scan", "",
         "Put a box around the selection, or make a mould of it", solid),
        ("clearance", sizing.ClearanceTool, "Clearance Copy", "arrow-expand-horizontal", "",
         "Cut room for a solid out of the others", filled),
    ):
        if kind:
            viewport.tools[name] = kind(viewport)
        yield Action(f"tool_{name}", text, partial(view.set_tool, name), glyph, (key,), tip, enabled, chosen(name),
                     labelled=name == "shape")
    yield Action("tool_sketch", "Sketch", sketch.start, "pencil-ruler", ("K",),
                 "Draw on a face or the ground, or edit the selected sketch", checked=chosen("sketch"))
    yield Action("tool_fillet", "Fillet Edges", partial(blend.start, "fillet"), "square-rounded-outline", ("C",),
                 "Click edges, and round or bevel them", solid, chosen("blend"))
    yield Action("tool_chamfer", "Chamfer Edges", partial(blend.start, "chamfer"), "octagon-outline", ("Shift+C",),
                 "Click edges, and bevel them", solid)
    yield Action("tool_edges", "Pick the Edges Again",
                 pick_again,
                 tip="Change the edges of the selected fillet or chamfer", enabled=blend_node)
    for shape in ("box", "cylinder", "cone", "sphere", "torus"):
        yield Action(f"add_{shape}", shape.capitalize(), partial(place.start, shape), NODE_GLYPHS[shape],
                     tip=f"Add a {shape}, as material or as a hole")
    yield Action("add_text", "Text", partial(place.start, "text"), "format-text", ("P",), "Raise or engrave text")
    yield Action("add_svg", "SVG on a Face…", partial(place.start, "svg"), NODE_GLYPHS["svg"],
                 tip="Raise or engrave a drawing")
    for axis, letter in enumerate("xyz"):
        yield Action(f"flip_{letter}", f"Mirror Along {letter}", partial(aligning.mirror, viewport, session, axis),
                     enabled=partial(lambda axis: document.selection and (axis < 2 or solid()), axis))
        yield Action(f"distribute_{letter}", f"Distribute Along {letter}",
                     partial(aligning.distribute, viewport, session, axis),
                     enabled=partial(lambda axis: len(document.selection) > 2 and (axis < 2 or solid()), axis))
    yield Submenu("flip", "Mirror in Place", "flip-horizontal")
    yield Submenu("distribute", "Distribute", "distribute-horizontal-center")
    yield Submenu("more_tools", "More Tools", "dots-horizontal", "More tools")
    yield from (Entries(place, "add_svg", after="add_text") for place in ("add_menu", "add"))
    yield Entries("section_buttons", "tool_split")
    yield Entries("flip", "flip_x flip_y flip_z")
    yield Entries("distribute", "distribute_x distribute_y distribute_z")
    yield Entries("more_tools", f"tool_chamfer tool_lid tool_clearance | {_LAYING} | tool_scale snap tool_inspect")
    yield Entries("tools_menu", f"tool_move tool_turn tool_scale snap | {_LAYING} | tool_sketch {_SHAPING} | "
                  "tool_shape tool_inspect tool_measure")
    yield Entries("toolbar", "| tool_move tool_turn | tool_sketch tool_fillet tool_hollow tool_split tool_measure "
                  "more_tools | tool_shape")
# fmt: on
