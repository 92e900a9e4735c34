"""XML: a small tree that knows its lines and never looks outside the file, and quoting for the writers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.text import decode_name, narrow

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ENTITY_CHARACTERS = 10_000_000
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)


def quoted(text: str) -> str:
    """An attribute value in its quotes. Characters that XML cannot hold at all become U+FFFD."""
    return '"' + re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text).translate(_ESCAPES) + '"'


def as_name(text: str) -> str:
    """The nearest that XML allows as a name without a prefix: `_` stands for each character that it does not."""
    name = "".join(letter if _is_name("_" + letter) else "_" for letter in text)
    return name if _is_name(name[:1]) else "_" + name


@lru_cache(maxsize=1024)
def _is_name(text: str) -> bool:
    if text.isascii():
        return bool(re.fullmatch(r"[A-Za-z_][\w.-]*", text))
    try:  # Which letters of other scripts count is a long table, and the parser has it.
        return bool(expat.ParserCreate().Parse(f"<{text}/>", True))
    except (expat.ExpatError, UnicodeError):
        return False


@dataclass(eq=False, slots=True)
class Element:
    """`tag` is without its `prefix`. `rows` holds the children that were read in bulk, a line each."""

    tag: str
    prefix: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    children: list["Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    rows: bytearray = field(default_factory=bytearray)

    def get(self, name: str, default: str = "") -> str:
        """An attribute, under any prefix."""
        if name in self.attributes:
            return self.attributes[name]
        return next((value for key, value in self.attributes.items() if key.endswith(":" + name)), default)

    def find(self, *path: str) -> list["Element"]:
        """The children with the first tag, then their children with the second, and so on."""
        found = [self]
        for tag in path:
            found = [child for element in found for child in element.children if child.tag == tag]
        return found

    def descendants(self) -> Iterator["Element"]:
        """This element and all below it, in the file's order."""
        stack = [self]
        while stack:
            yield (element := stack.pop())
            stack.extend(reversed(element.children))

    def error(self, cause: str) -> LarvizError:
        return LarvizError(f"line {self.line}: <{self.tag}>: {cause}")


def parse(data: bytes, bulk: Mapping[str, tuple[str, str, str]] | None = None) -> Element:
    """The root element. Those whose tag is in `bulk` only leave three attributes in their parent's `rows`."""
    data = _as_utf8(narrow(data))
    if not bulk and len(data) > limits.ELEMENTS:
        tags = data.count(b"<") - sum(data.count(start) for start in (b"</", b"<!", b"<?"))
        limits.check(tags, limits.ELEMENTS, "XML elements")
    body = data.lstrip()
    skipped = data.count(b"\n", 0, len(data) - len(body))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = parser.specified_attributes = True
    stack, bulk = [Element("", "", {}, 0, None)], bulk or {}
    elements = expanded = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        parent = stack[-1]
        prefix, _, tag = name.rpartition(":")
        if keys := bulk.get(tag):
            get = attributes.get
            parent.rows += f"{get(keys[0])} {get(keys[1])} {get(keys[2])}\n".encode()
            stack.append(parent)
            return
        elements += 1
        limits.check(elements, limits.ELEMENTS, "XML elements")
        limits.check(len(stack), limits.NESTING, "levels of nesting")
        stack.append(Element(tag, prefix, attributes, parser.CurrentLineNumber + skipped, parent))
        parent.children.append(stack[-1])

    def keep_text(text: str) -> None:
        if not bulk:
            stack[-1].text.append(text)

    def declare_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        # Plain ones stay, since Illustrator names its namespaces and styles with them.
        nonlocal expanded
        if value is None:
            raise LarvizError(f"the entity {name!r} refers to outside content, which is never read")
        if is_parameter or re.search(r"&(?!(?:amp|lt|gt|quot|apos);)", value):
            raise LarvizError(f"the entity {name!r} is made of other entities, which are never expanded")
        expanded += len(value) * body.count(f"&{name};".encode())
        limits.check(expanded, _ENTITY_CHARACTERS, "characters from entities")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler = keep_text, declare_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if len(stack) > 1 and cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = f"truncated inside <{stack[-1].tag}>"
        raise LarvizError(f"line {error.lineno + skipped}: malformed XML: {cause}") from None
    except LarvizError as error:
        raise type(error)(f"line {parser.CurrentLineNumber + skipped}: {error}") from None
    return stack[0].children[0] if stack[0].children else stack[0]


def _as_utf8(data: bytes) -> bytes:
    """Editors save in another encoding and leave the declaration, so it counts only if the text is not UTF-8."""
    declared = re.match(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.-]+)", data)
    if data.isascii():
        return data
    for encoding in "utf-8", declared[1].decode() if declared else "cp1252":
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding).encode()
    return decode_name(data).encode()
