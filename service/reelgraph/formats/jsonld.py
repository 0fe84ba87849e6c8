"""Reading JSON-LD (https://www.w3.org/TR/json-ld11/), with no context ever fetched."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from pyoxigraph import Quad, RdfFormat, parse

from reelgraph.errors import InputError
from reelgraph.formats import registry
from reelgraph.formats.document import Document
from reelgraph.formats.turtle import cause
from reelgraph.model.records import Deletion, Skipped, Source
from reelgraph.model.terms import Term, iri

MAX_DEPTH = 100
_TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep"
_IDENTIFIER = re.compile(r'([{,])\s*+"@id"\s*:\s*"([^"\n]*)"(?=\s*(,)?)')
_KEYWORD = re.compile(r'"@(context|id|type|graph)"')


def read_json(source: Source, text: str) -> Iterator[Document | Deletion | Skipped | InputError]:
    lines = _lines_of_nodes(text)
    for line, value in _values(source, text):
        try:
            if isinstance(value, InputError):
                raise value
            for item in _read_value(source, value, "" if line else text):
                if isinstance(item, InputError):
                    item = InputError(item.cause, source.name, line)
                elif isinstance(item, Document):
                    item.places.start = line or 0
                    for subject in () if line else item.graph.keys() & lines.keys():
                        item.places.add(subject, lines[subject])
                yield item
        except InputError as error:
            yield InputError(error.cause, source.name, error.line or line or _line_of(error, text))


def _lines_of_nodes(text: str) -> dict[Term, int]:
    """The line of the first `@id` of each node that is described, and not only linked."""
    lines: dict[Term, int] = {}
    line, position = 1, 0
    for match in _IDENTIFIER.finditer(text):
        line, position = line + text.count("\n", position, match.start(2)), match.start(2)
        if match[1] == "," or match[3]:
            lines.setdefault(iri(match[2].replace("\\/", "/")), line)
    return lines


def _read_value(source: Source, value: Any, text: str) -> Iterator[Document | Skipped | InputError]:
    if isinstance(value, dict) and "reelgraph" in value:
        yield Skipped(source.name, "a Reelgraph report")
        return
    objects = list(_objects(value))
    for reader in registry.readers():
        if reader.from_json and (items := reader.from_json(source, value)) is not None:
            yield from items
            return
    for context in (c for o in objects for key in ("@context", "@import") for c in _list(o, key)):
        if isinstance(context, str):
            raise InputError(
                f"needs the remote context {json.dumps(context)}, and Reelgraph fetches nothing. "
                "Put the context into the file"
            )
    try:
        encoded = json.dumps(value, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise InputError("has half of a surrogate pair in a \\u escape") from None
    if not _KEYWORD.search(encoded.decode()):
        raise InputError("is JSON, but not JSON-LD: it has no @context, @id or @type")
    document = Document(source, "jsonld")
    try:
        document.add(_parse(encoded))
    except InputError:
        _read_node_by_node(document, value, text)
    yield document


def _parse(encoded: bytes) -> list[Quad]:
    try:
        return list(parse(encoded, RdfFormat.JSON_LD, lenient=True))
    except SyntaxError as error:
        # Its position is in our own rendering, not in the file.
        error.offset = None
        raise InputError(f"is not valid JSON-LD: {cause(error)}") from None
    except MemoryError as error:
        raise InputError(f"has a value that is too long to read: {error}") from None


def _read_node_by_node(document: Document, value: Any, text: str) -> None:
    """A bad node costs only the records that need it."""
    head = {"@context": value["@context"]} if "@context" in value else {}
    _parse(json.dumps(head).encode())
    lines = _lines_of_nodes(text)
    for node in value if isinstance(value, list) else _list(value, "@graph") or [value]:
        try:
            document.add(_parse(json.dumps(head | {"@graph": [node]}).encode()))
        except InputError as error:
            identifier = node.get("@id") if isinstance(node, dict) else None
            if not isinstance(identifier, str) or node is value:
                raise
            probe = _parse(json.dumps(head | {"@id": identifier, "urn:x:probe": 1}).encode())
            document.unreadable.update(str(quad.subject) for quad in probe)
            line = lines.get(iri(identifier))
            reason = f"the node {identifier} {error.cause}"
            document.errors.append(InputError(reason, document.source.name, line))


def _values(source: Source, text: str) -> Iterator[tuple[int | None, Any]]:
    """The one value of a JSON file, or the value of each line of JSON Lines."""
    whole = _decode(text, None)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    closed = sum(1 for _, line in lines if line.startswith("{") and line.rstrip().endswith("}"))
    if isinstance(whole, InputError) and len(lines) > 1 and 2 * closed >= len(lines):
        yield from ((n, _decode(line, n)) for n, line in lines)
    else:
        yield None, whole


def _decode(text: str, line: int | None) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        reason = f"is not valid JSON: {error.msg} (column {error.colno})"
        return InputError(reason, line=line or error.lineno)
    except RecursionError:
        return InputError(_TOO_DEEP)
    except ValueError as error:
        return InputError(str(error))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Parsers keep only the last of a repeated key, which would lose a value in silence."""
    found = dict(pairs)
    if len(found) < len(pairs) and any(found[key] != value for key, value in pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"has the key {json.dumps(key)} twice in one object. Use a list")
    return found


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    stack = [(value, 0)]
    while stack:
        node, depth = stack.pop()
        if depth > MAX_DEPTH:
            raise InputError(_TOO_DEEP)
        if isinstance(node, dict):
            yield node
            node = list(node.values())
        if isinstance(node, list):
            stack.extend((n, depth + 1) for n in node if isinstance(n, dict | list))


def _list(node: dict[str, Any], key: str) -> list[Any]:
    value = node.get(key, [])
    return value if isinstance(value, list) else [value]


def _line_of(error: InputError, text: str) -> int | None:
    """The line of the first string that the message quotes."""
    quoted = re.search(r'"[^"]+"', error.cause)
    position = text.find(quoted[0]) if quoted else -1
    return text.count("\n", 0, position) + 1 if position >= 0 else None
