"""Small EFG records, and ways to look at what becomes of them."""

from lxml import etree

from reelgraph.formats.efg.elements import NAMESPACE
from reelgraph.formats.efg.writer import write_efg
from reelgraph.model import terms
from reelgraph.model.vocabulary import short_name, term
from reelgraph.profiles.registry import registry
from support import poster, read_record, turtle
from view_support import render

EX = "https://example.org/"
SOURCE = '<recordSource><provider id="A" schemeID="local">Archiv</provider></recordSource>'
FILM = "<countryOfReference>DE</countryOfReference><productionYear>1926</productionYear>"
WORK = ':w1 rdaw:P10218 :de ; rdaw:P10219 "1926" . :de a edm:Place ; skos:prefLabel "Deutschland" .'


def head(name):
    return f'<identifier scheme="URI">{EX}{name}</identifier>{SOURCE}'


def entity(element, inside):
    return f'<efgEntity xmlns="{NAMESPACE}"><{element}>{head("e")}{inside}</{element}></efgEntity>'


def title(text, relation="", lang="de"):
    return f'<title lang="{lang}"><text>{text}</text><relation>{relation}</relation></title>'


def item(name, link=None):
    return f"""<item><identifier scheme="URI">{EX}{name}</identifier><provider>Archiv</provider>
        <isShownAt>{EX + name + ".html" if link is None else link}</isShownAt></item>"""


def relation(element, name, role):
    label = "title" if "Creation" in element else "name"
    return f"""<{element}><identifier scheme="URI">{EX}{name}</identifier>
        <{label}>{name}</{label}><type>{role}</type></{element}>"""


def film(inside="", manifestation=""):
    copy = f"<avManifestation>{head('m')}{manifestation}</avManifestation>"
    return read_record(entity("avcreation", title("Faust") + FILM + inside + copy))


def document(inside="", manifestation=""):
    copy = f"<nonAVManifestation>{head('m')}{manifestation}</nonAVManifestation>"
    return read_record(entity("nonavcreation", title("Blatt") + inside + copy))


def said(record, subject, name):
    """The hub's values, with example.org left off."""
    found = terms.values(record.hub_graph(), f"<{EX}{subject}>", term(name))
    return sorted(terms.text(value).removeprefix(EX) for value in found)


def back_links(record, subject):
    pairs = record.hub_graph().get(f"<{EX}{subject}>", ())
    return {short_name(p) for p, _ in pairs if short_name(p).startswith("fpr:")}


def as_xml(record, context=None):
    rendering = render(registry()["efg"], record, context or {}, {})
    assert rendering.reasons == []
    return write_efg(rendering.statements, record.subject)


def at(xml, path):
    steps = "/".join(s if s[0] == "@" else f"e:{s}" for s in path.split("/"))
    found = etree.fromstring(xml).xpath(f"//{steps}", namespaces={"e": NAMESPACE})
    return sorted(getattr(node, "text", node) for node in found)


def video(link, name="p1"):
    body = poster(name, more=WORK).replace("IMAGE", "VIDEO")
    return turtle(body.replace("fpr:hasPoster", link))
