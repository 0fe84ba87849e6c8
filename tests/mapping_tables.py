"""Writes docs/mappings/ from what the queries do: `make mappings`.

Each property of a record is taken out in turn. What the query's result then lacks was made from it.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from pyoxigraph import RdfFormat, parse

from reelgraph.model import terms
from reelgraph.model.records import Record
from reelgraph.model.vocabulary import (
    AGGREGATED_CHO,
    FPR,
    KINDS,
    TYPE,
    WORK,
    kind_of,
    short_name,
    term,
)
from reelgraph.profiles.lift import lift
from reelgraph.profiles.registry import HUB, registry
from support import FIXTURES, ROOT, read, turtle
from tools import step_reference
from view_support import record_views

FOLDER = ROOT / "docs" / "mappings"
COMMAND = "make mappings"
# These hold a record together, so everything would seem to be made from them.
FRAME = {AGGREGATED_CHO, term("efg:manifestation"), term("efg:item"), term("efg:scheme")}
IDENTIFIER, AV_CREATION, FILM_TITLE = map(term, ("efg:identifier", "efg:AVCreation", "rdaw:P10223"))
NAMES = {term("skos:prefLabel"), term("dpla:providedLabel"), FILM_TITLE}
# In place of a class: the work of an object that is the film.
THE_FILM = "<its work, if it is the film>"
EVENTS = "PublicationEvent DecisionEvent ProductionEvent IPRRegistration Award"
KIND_OF_ENTITY = {term(f"efg:{name}"): "event" for name in EVENTS.split()}
KIND_OF_ENTITY |= {term(f"efg:{name}"): "agent" for name in ("Person", "CorporateBody", "Group")}
KIND_OF_ENTITY |= {AV_CREATION: "work", term("efg:Collection"): "collection"}
NOUNS = {"webresource": "file", "timespan": "time span"}

# What the two fixtures of the hub lack, in records that say each thing once.
MORE = """
    :film a rdac:C10001 ; rdaw:P10223 "Film"@de ; rdaw:P10004 :form ; rdaw:P10066 :director ;
        rdaw:P10218 :country ; rdaw:P10219 "1926" ; owl:sameAs :same-film .
    :form a skos:Concept ; skos:prefLabel "Spielfilm"@de .
    :country a edm:Place ; skos:prefLabel "Deutschland"@de .
    :director a edm:Agent ; skos:prefLabel "Regie"@de .
    :person a edm:Agent, foaf:Person ; skos:prefLabel "Person"@de ; skos:altLabel "P."@de ;
        skos:note "Notiz"@de ; rdaGr2:dateOfBirth "1888" ; rdaGr2:dateOfDeath "1931" ;
        rdaGr2:placeOfBirth "Wien"@de ; rdaGr2:placeOfDeath "Bern"@de ; rdaGr2:gender "female" ;
        rdaGr2:professionOrOccupation "Regie"@de ; owl:sameAs :same-person .
    :body a edm:Agent ; skos:prefLabel "Firma"@de ; skos:altLabel "F."@de ;
        skos:note "Notiz"@de ; rdaGr2:dateOfEstablishment "1919" ;
        rdaGr2:dateOfTermination "1930" ; owl:sameAs :same-body .
    :event a edm:Event ; skos:prefLabel "Premiere"@de ; skos:altLabel "UA"@de ;
        skos:note "Notiz"@de ; edm:occurredAt "1926-10-14" ; edm:happenedAt :country ;
        dc:type "Fest"@de ; dc:identifier "e1" ; owl:sameAs :same-event .
    :span a edm:TimeSpan ; skos:prefLabel "1926" .
    :bare-film a rdac:C10001 ; rdaw:P10223 "Film"@de .
    :collection a dcmitype:Collection ; dcterms:title "Sammlung"@de ;
        dcterms:description "Plakate"@de .
    :aggregation a ore:Aggregation ; edm:aggregatedCHO :object ; edm:dataProvider "Archiv" .
    :object a edm:ProvidedCHO ; dc:title "Titel"@de .
"""
RELATIONS = {
    ("bare-film", "VIDEO"): "hasFilm hasTrailer hasTeaser hasExtract hasIncipit",
    ("bare-film", "IMAGE"): "hasPoster hasImage isSubjectOf",
    ("bare-film", "SOUND"): "hasSound",
    ("bare-film", "TEXT"): "hasText",
    ("director", "IMAGE"): "hasImage isSubjectOf isDepictedIn isCreatorOf isContributorOf",
    ("director", "SOUND"): "hasSound",
    ("director", "TEXT"): "hasText",
}


def fixture(token):
    (path,) = FIXTURES.glob(f"every-row.{token}.*")
    return read(path.read_bytes())


def node(name):
    return f"<https://example.org/{name}>"


def is_plain(row):
    """Each relation is tried in a record of its own, where nothing else says the same."""
    return not row[1].startswith(FPR)


def having(predicate):
    return lambda row: row[1] == predicate


def by_class(record):
    """A large record once for each class, with little of the others, which is quicker."""
    rows = rows_of(record.graph)
    needed = {
        TYPE,
        *NAMES,
        *map(term, ("edm:type", "edm:dataProvider", "edm:rights", "odrl:inheritFrom")),
    }
    for cls in sorted({cls for cls, _ in rows.values()}):
        kept = [s for s in rows if rows[s][0] == cls or s[1] in needed or s[2] in record.graph]
        yield replace(record, graph=terms.graph_of(kept)), lambda row, cls=cls: row[0] == cls


@cache
def hub_records():
    """Each record, with a function that says which of its rows to try."""
    quads = parse(turtle(MORE), RdfFormat.TURTLE)
    more = terms.graph_of(tuple(map(str, quad.triple)) for quad in quads)

    def record(names, *added):
        nodes = list(map(node, names.split()))
        graph = terms.graph_of([*((s, *pair) for s in nodes for pair in more[s]), *added])
        return Record(nodes[0], kind_of(graph[nodes[0]]), "hub", graph)

    found = [(in_the_hub(*fixture("dff-edm")), is_plain), *by_class(in_the_hub(*fixture("edm")))]
    for names in ("film form country director", "person", "collection", "span"):
        found.append((record(names), is_plain))
    for cls in ("foaf:Organization", "foaf:Group"):
        found.append((record("body", (node("body"), TYPE, term(cls))), is_plain))
    for name in ("Gala", "award", "decision event", "production event", "IPR registration"):
        typed = (node("event"), term("edm:hasType"), terms.literal(name))
        found.append((record("event country", typed), is_plain))
    link = (node("object"), term("edm:wasPresentAt"), node("event"))
    found.append((record("object aggregation event", link), having(link[1])))
    for (owner, medium), relations in RELATIONS.items():
        for name in relations.split():
            link = (node(owner), term(f"fpr:{name}"), node("object"))
            typed = (node("object"), term("edm:type"), terms.literal(medium))
            found.append((record(f"object aggregation {owner}", link, typed), having(link[1])))
    return found


def in_the_hub(record):
    return replace(record, profile="hub", lifted={})


@cache
def the_film():
    """The DFF-EDM fixture as the film itself, with no date of its own."""
    text = (FIXTURES / "every-row.dff-edm.ttl").read_text("utf-8")
    text = text.replace('"IMAGE"', '"VIDEO"').replace("hasPoster", "hasFilm")
    return in_the_hub(*read(text.replace('dcterms:created "1926-09" ;', "")))


def class_of(graph, node):
    """Empty for a mere part of EFG, such as a title, which counts as the element it is."""
    classes = sorted(terms.values(graph, node, TYPE), key=lambda cls: (cls not in KINDS, cls))
    if classes and short_name(classes[0]).startswith("efg:"):
        return classes[0] if terms.values(graph, node, IDENTIFIER) else ""
    return max((c for c in classes if c in KINDS), key=short_name, default=[*classes, ""][0])


def rows_of(graph):
    """The class and property that each statement counts under."""
    classes = {node: class_of(graph, node) for node in graph}
    parts = {node for node in graph if not classes[node] and terms.values(graph, node, TYPE)}
    parents = {o: (s, p) for s, pairs in graph.items() for p, o in pairs if o in parts}
    rows = {}
    for s, p, o in terms.statements_of(graph):
        node, name = s, p
        while node in parents and parents[node][0] != s:
            node, name = parents[node]
        rows[s, p, o] = (classes[node], name)
    return rows


def losses(record, run, groups):
    """What the result lacks without each group of statements, and the whole result."""
    statements = terms.statements_of(record.graph)

    def without(removals):
        graphs = [terms.graph_of(s for s in statements if s not in gone) for gone in removals]
        return run([replace(record, graph=graph) for graph in graphs])

    def lacking(group, before, after):
        # Not a value that only moves up into the free place, nor another row that goes with it.
        moved = {o for _, _, o in after - before} - {o for _, _, o in group}
        lost = {x for x in before - after if x[2] not in moved}
        return (lost - set(statements)) | (group & before)

    whole, *results = without([set(), *groups.values()])
    lost = {r: lacking(groups[r], whole, after) for r, after in zip(groups, results, strict=True)}
    # Where another row has the same value, each stands in for the other. So that one goes first.
    rivals = {}
    for row in (row for row in groups if not lost[row]):
        values = {o for _, p, o in groups[row] if p not in FRAME | {TYPE}}
        kept = FRAME | {TYPE, IDENTIFIER}
        if same := {s for s in statements if s[2] in values and s[1] not in kept} - groups[row]:
            rivals[row] = same
    results = without([gone for r, same in rivals.items() for gone in (same, same | groups[r])])
    for row, before, after in zip(rivals, results[::2], results[1::2], strict=True):
        lost[row] = lacking(groups[row], before, after) & whole
    return lost, whole


def effects(record, run, is_tried):
    """For each row of a record, the rows of the result that are made from it."""
    groups = defaultdict(set)
    for statement, row in rows_of(record.graph).items():
        if row[1] not in FRAME | {TYPE} and is_tried(row):
            groups[row].add(statement)
    lost, whole = losses(record, run, groups)
    made = rows_of(terms.graph_of(sorted(whole)))
    found = {}
    for row, group in groups.items():
        subjects, targets = ({statement[n] for statement in group} for n in (0, 2))
        own = lost[row]
        if row[1] in NAMES:
            # A name is credited where it is written as a name, not for each link that needs one.
            is_free = row[1] == FILM_TITLE or record.subject in subjects
            own = {
                (s, p, o)
                for s, p, o in own
                if (is_free or s in subjects) and any(terms.text(t) in o for t in targets)
            }
        elif row[1].startswith(FPR):
            # The other end comes and goes with the relation, and has rows of its own.
            own = {x for x in own if x[0] not in subjects or x[2] in targets}
            own = {x for x in own if made[x][0] != AV_CREATION}
        for other, statements in groups.items():
            # Nor is a link credited with what is made from its target, but for the name.
            if other != row and (targets - {record.subject}) & {s for s, _, _ in statements}:
                own = own - {x for x in lost[other] if other[1] not in NAMES or x[0] in targets}
        # Of a node that goes as a whole, the link to it says enough.
        gone = {o for _, _, o in own} - {s for s, _, _ in whole - lost[row]}
        own = {x for x in own if x[0] not in gone and (x[1] != TYPE or x[0] == record.subject)}
        found[row] = {made[x] for x in own}
    return found


def into_the_hub(profile):
    def run(records):
        lift(profile, records)
        return [{*terms.statements_of(r.lifted), *classes(r)} for r in records]

    def classes(record):
        return [s for s in terms.statements_of(record.graph) if s[1] == TYPE and s[2] in KINDS]

    tried = [(record, lambda _: True) for record in fixture(profile.token)]
    if profile.token == HUB:
        tried += [(r, lambda row: not is_plain(row)) for r, _ in hub_records()]
    column = defaultdict(set)
    for record, is_tried in tried:
        for row, made in effects(record, run, is_tried).items():
            column[row] |= {x for x in made if x[1] != TYPE}
    return column


def out_of_the_hub(profile):
    def run(records):
        return [set(view) for view in record_views(profile, [(r, {}) for r in records])]

    def made_from(record, is_tried):
        for source, made in effects(record, run, is_tried).items():
            for row in made:
                yield source, row, column[row if profile.is_readable else ("", row[1])]

    def differs_for_the_film(row):
        # Only EFG has other classes for a video.
        is_efg = profile.token == "efg" and row[1] != term("edm:type")
        return is_plain(row) and (row[0] == WORK or is_efg)

    column = defaultdict(set)
    for record, is_tried in hub_records():
        if record.kind in profile.kinds:
            for source, _, sources in made_from(record, is_tried):
                sources.add(source)
    for source, row, sources in made_from(the_film(), differs_for_the_film):
        is_new = source[0] == WORK and source not in sources and row[0] != AV_CREATION
        sources.add((THE_FILM, source[1]) if is_new else source)
    return column


def kind(cls):
    return KINDS.get(cls) or short_name(cls)


def cell(rows, own):
    """The properties, after the kind of resource they belong to where that is another."""
    home = kind(own[0]) if own[0] in KINDS or own[0] in {c for c, _ in rows} else "object"
    home = KIND_OF_ENTITY.get(own[0], home)
    by_kind = defaultdict(set)
    for cls, p in rows:
        name = "same" if (kind(cls), p) == (home, own[1]) else f"`{short_name(p)}`"
        by_kind["" if kind(cls) == home else kind(cls)].add(name)
    parts = []
    for owner, names in sorted(by_kind.items()):
        listed = ", ".join(sorted(names, key=lambda name: (name != "same", name)))
        parts.append(f"{NOUNS.get(owner, owner)}: {listed}" if owner else listed)
    return "; ".join(parts) or "–"


def page(profile):
    columns = {"Made from": out_of_the_hub(profile)}
    if profile.is_readable:
        lifted = into_the_hub(profile)
        hub = {(kind(c), p) for r, _ in hub_records() for c, p in rows_of(r.graph).values()}
        for row in {*lifted, *columns["Made from"]}:
            lifted[row] |= {row} if (kind(row[0]), row[1]) in hub else set()
        columns = {"Becomes in the hub": lifted} | columns
    tables = defaultdict(lambda: defaultdict(list))
    for row in sorted({row for column in columns.values() for row in column}):
        if row[1] not in FRAME and (row[1] != TYPE or not profile.is_readable):
            cells = tuple(cell(column.get(row, ()), row) for column in columns.values())
            tables[row[0]][cells].append(f"`{short_name(row[1])}`")
    token = profile.token
    lines = [
        f"# {profile.title['en']} (`{token}`): mapping table",
        "",
        f"Written by `{COMMAND}` from what [the queries](../../queries/{token}) do. See",
        "[how to read it](../profiles.md#the-mapping-tables), and",
        f"[the profile's page](../profiles/{token}.md) for fallbacks and conditions.",
    ]
    for cls in sorted(tables, key=lambda c: (-sum(map(len, tables[c].values())), c)):
        lines += ["", f"## `{short_name(cls)}`"] if cls else []
        lines += ["", f"| Property | {' | '.join(columns)} |", "|---" * (len(columns) + 1) + "|"]
        lines += sorted(
            f"| {', '.join(sorted(names))} | {' | '.join(cells)} |"
            for cells, names in tables[cls].items()
        )
    return "\n".join(lines) + "\n"


@cache
def steps():
    """Also of the profile that has no views."""
    tokens = [path.parent.name for path in ROOT.glob("queries/*/profile.toml")]
    return step_reference.find_steps(registry()[token] for token in tokens)


def steps_page():
    return step_reference.page(steps(), step_reference.meanings(), COMMAND)


if __name__ == "__main__":
    if faults := step_reference.faults(steps(), step_reference.meanings()):
        raise SystemExit("\n".join(faults))
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "steps.md").write_text(steps_page(), "utf-8")
    for each in registry():
        (FOLDER / f"{each.token}.md").write_text(page(each), "utf-8")
