"""Brings `locale/*.po` up to date with the source: `python -m tools.messages [NEW_LANGUAGE]`.

Entries are sorted and have no line numbers or dates, so that two changes seldom conflict.
"""

import io
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

import reelgraph
from reelgraph import assets
from reelgraph.formats.turtle import statements_in
from reelgraph.model import terms
from reelgraph.model.repairs import repair_table
from reelgraph.model.roles import all_roles
from reelgraph.model.vocabulary import term
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings
from reelgraph.translation import ENGLISH, forms
from reelgraph.views.vocabularies import meanings
from reelgraph.web.pages.language import LABELS
from reelgraph.web.pages.workbench import questions

_CONFLICT = re.compile(r"^<{7}.*?\n(.*?)(?:^\|{7}.*?)?^={7}\n(.*?)^>{7}.*?\n", re.M | re.S)
_SHOWN = {term(name) for name in ("sh:message", "rdfs:label", "rdfs:comment", "skos:definition")}


class Source(NamedTuple):
    id: str | tuple[str, ...]
    context: str | None = None
    has_placeholders: bool = False
    # The languages in which its own file has it already.
    given: frozenset[str] = frozenset()


@cache
def sources() -> list[Source]:
    return [*_in_code(), *_in_tables(), *_in_profiles_and_ontologies()]


def _in_code() -> Iterator[Source]:
    files = [("python", path) for path in Path(reelgraph.__file__).parent.rglob("*.py")]
    files += [("jinja2.ext:babel_extract", path) for path in assets.TEMPLATES.glob("*.html")]
    options = {"newstyle_gettext": "true", "silent": "false"}
    for method, path in files:
        if re.search(r"\b_\(|gettext\(", path.read_text("utf-8")):
            for _, id, _, context in extract_from_file(method, path, options=options):
                yield Source(id, context, has_placeholders="%" in "".join(id))


def _in_tables() -> Iterator[Source]:
    for table, labels in LABELS.items():
        for label in labels.values() if table != "authorities" else ():
            yield Source(label if isinstance(label, str) else tuple(label), table)
    yield from (Source(several, "headings") for _, several in LABELS["kinds"].values())
    yield from (Source(entry[ENGLISH]) for entry in repair_table().values())
    yield from (Source(question.title) for question in questions() + questions("filmography"))


def _in_profiles_and_ontologies() -> Iterator[Source]:
    texts = [text for profile in registry(()) for text in (profile.title, profile.description)]
    texts += [dict(role.names) for role in all_roles()]
    texts += meanings(Settings().address).values()
    for path in (*assets.SHAPES.glob("*.ttl"), *assets.ONTOLOGY.glob("*.ttl")):
        found: dict[tuple[str, str], dict[str, str]] = {}
        for s, p, o in statements_in(path.read_text("utf-8-sig")):
            if p in _SHOWN:
                found.setdefault((s, p), {})[terms.language(o) or ENGLISH] = terms.text(o)
        texts += found.values()
    return (Source(text[ENGLISH], given=frozenset(text)) for text in texts if text.get(ENGLISH))


def _read(path: Path) -> Catalog:
    """With both sides of each conflict that a merge has left in the file."""
    text = path.read_text("utf-8-sig")
    ours, theirs = (
        read_po(io.BytesIO(_CONFLICT.sub(side, text).encode()), abort_invalid=True)
        for side in (r"\1", r"\2")
    )
    for message in theirs:
        known = ours.get(message.id, message.context)
        if message.id and not (known and all(forms(known.string))):
            ours.delete(message.id, message.context)
            ours[message.id] = message
    return ours


def updated(path: Path) -> Catalog:
    """Every message that this language needs, with the translations that its file has."""
    old = _read(path) if path.exists() else Catalog(path.stem)
    new = Catalog(path.stem, fuzzy=False)
    new.mime_headers = [("Plural-Forms", old.plural_forms)]
    for source in sources():
        if path.stem.replace("_", "-") not in source.given:
            message = new.add(source.id, context=source.context)
            message.flags = {"python-format"} if source.has_placeholders else set()
            known = old.get(source.id, source.context)
            if known and known.pluralizable == message.pluralizable:
                message.string, message.user_comments = known.string, known.user_comments
                message.flags |= known.flags & {"fuzzy"}
    return new


def as_text(catalogue: Catalog) -> str:
    header = [
        f"Language: {catalogue.locale_identifier}",
        f"Plural-Forms: {catalogue.plural_forms}",
        "MIME-Version: 1.0",
        "Content-Type: text/plain; charset=utf-8",
        "Content-Transfer-Encoding: 8bit",
    ]
    ordered = Catalog(catalogue.locale_identifier)
    ordered.mime_headers = [("Plural-Forms", catalogue.plural_forms)]
    for message in sorted(catalogue, key=lambda m: (m.context or "", forms(m.id))):
        if message.id:
            ordered[message.id] = message
    body = io.BytesIO()
    write_po(body, ordered, width=0, omit_header=True)
    lines = ['msgid ""', 'msgstr ""', *(f'"{line}\\n"' for line in header), ""]
    return "\n".join([*lines, body.getvalue().decode().strip(), ""])


def main(new_languages: list[str]) -> None:
    new = [assets.LOCALE / f"{tag.replace('-', '_')}.po" for tag in new_languages]
    for path in sorted({*assets.LOCALE.glob("*.po"), *new}):
        catalogue = updated(path)
        path.write_text(as_text(catalogue), "utf-8")
        missing = [forms(m.id)[0] for m in catalogue if m.id and not all(forms(m.string))]
        print(f"{path.name}: {len(missing)} of {len(catalogue)} messages to translate")
        for english in missing[:20]:
            print(f"  {english}")


if __name__ == "__main__":
    main(sys.argv[1:])
