"""An editor for each kind of field that the schema has."""

from collections.abc import Callable

from larviz.scene import schema

from .base import Change, Editor
from .choices import ChoiceEditor, ColorEditor, FlagEditor, FontEditor, OriginalEditor
from .numbers import NumbersEditor
from .texts import EdgesEditor, ListEditor, TextEditor, WordsEditor

__all__ = ["Change", "ColorEditor", "Editor", "NumbersEditor", "OriginalEditor", "editor_for"]

_BY_NAME: dict[str, Callable[[schema.Field], Editor]] = {
    "text": WordsEditor,
    "font": FontEditor,
    "edges": EdgesEditor,
    "of": OriginalEditor,
}
_BY_KIND: dict[str, Callable[[schema.Field], Editor]] = {
    "number": NumbersEditor,
    "integer": NumbersEditor,
    "vector": NumbersEditor,
    "flag": FlagEditor,
    "choice": ChoiceEditor,
    "text": TextEditor,
    "file": TextEditor,
    "color": ColorEditor,
}


def editor_for(field: schema.Field) -> Editor:
    return (_BY_NAME.get(field.name) or _BY_KIND.get(field.kind, ListEditor))(field)
