"""What the tools add to the window."""

from collections.abc import Iterator
from functools import partial

from ..common.contributions import Action, Contribution, Entries
from ..state.session import Session
from ..state.view import GIZMO_TOOLS
from ..viewport.widget import Viewport
from .atoms import ShapeTool
from .inspecting import InspectTool, MeasureTool
from .select import SelectTool


def contribute(session: Session, viewport: Viewport) -> Iterator[Contribution]:
    view = session.view
    viewport.tools |= dict.fromkeys(GIZMO_TOOLS, SelectTool(viewport))
    viewport.tools |= {"shape": ShapeTool(viewport), "inspect": InspectTool(viewport), "measure": MeasureTool(viewport)}
    for tool, text, glyph, key, tip in (
        ("move", "Move", "cursor-move", "G", "Select solids and move them"),
        ("turn", "Turn", "rotate-right", "R", "Select solids and turn them"),
        ("scale", "Scale", "resize", "S", "Select solids and scale them"),
        ("shape", "Pick Atoms", "cursor-default-click-outline", "A", "Click atoms into the result or out of it"),
        ("inspect", "Inspect Face", "information-outline", "Q", "Click a face for its area, loops and atoms"),
        ("measure", "Measure", "ruler", "M", "The distance between two vertices"),
    ):
        yield Action(
            f"tool_{tool}",
            text,
            partial(view.set_tool, tool),
            glyph,
            (key,),
            tip,
            checked=partial(lambda tool: view.tool == tool, tool),
            labelled=tool == "shape",
        )
    yield Entries("tools_menu", "tool_move tool_turn tool_scale snap | tool_shape tool_inspect tool_measure")
    yield Entries("toolbar", "| tool_move tool_turn tool_scale snap | tool_shape tool_inspect tool_measure")
