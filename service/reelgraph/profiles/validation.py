"""Checking statements against a profile's shapes (https://www.w3.org/TR/shacl/)."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse

from reelgraph.errors import ProfileError
from reelgraph.model import terms
from reelgraph.model.records import INFO, VIOLATION, WARNING, Finding, Rule
from reelgraph.model.repairs import rule_named
from reelgraph.model.rights import successor_of
from reelgraph.model.rights_in_words import UNNAMED, offering
from reelgraph.model.terms import Graph, Term
from reelgraph.model.vocabulary import PREFIXES, term
from reelgraph.profiles.breaches import Breach
from reelgraph.profiles.registry import Profile
from reelgraph.profiles.shacl_engines import engine_for

_SEVERITIES = {"Violation": VIOLATION, "Warning": WARNING, "Info": INFO}
_UNBOUNDED = {term(f"sh:{name}") for name in ("targetNode", "target", "sparql", "validator")}
# How many runs a record tries to join. The videos of one film may all disagree on it.
_OPEN_RUNS = 8
_MESSAGE = PREFIXES["sh"] + "message"


class _Shapes:
    def __init__(self, path: Path) -> None:
        self.token = path.stem
        self.messages: dict[str, dict[str, str]] = {}
        self.rules: dict[tuple[str, str, str], Rule] = {}
        try:
            turtle = path.read_text("utf-8-sig")
            quads = list(parse(turtle, RdfFormat.TURTLE))
            for shape, predicate, value, _ in quads:
                if predicate.value == _MESSAGE and isinstance(value, Literal):
                    self.messages.setdefault(str(shape), {})[value.language or "en"] = value.value
            self.engine = engine_for(turtle)
        except (SyntaxError, ValueError) as error:
            raise ProfileError(f"{path}: {error}") from error
        graph = terms.graph_of((str(q.subject), str(q.predicate), str(q.object)) for q in quads)
        # The properties by which a node is judged from the statements that point to it.
        self.inverse = _named_under(graph, term("sh:inversePath"))
        self.targeting = _named_under(graph, term("sh:targetObjectsOf"))
        self.looks_everywhere = any(p in _UNBOUNDED for pairs in graph.values() for p, _ in pairs)

    def rule(self, result: Breach) -> Rule:
        key = (result.shape, result.component, result.path)
        if key not in self.rules:
            shape = key[0][1:-1] if key[0].startswith("<") else ""
            constraint = _local(result.component).removesuffix("ConstraintComponent")
            name = _local(shape) if shape else f"{_local(key[2].strip('<>'))}-{constraint}"
            given = self.messages.get(key[0], {})
            en = given.get("en") or result.message or f"The value breaks sh:{constraint}."
            self.rules[key] = Rule(
                f"{self.token}:{name}", en, given.get("de", en), shape, result.component
            )
        return self.rules[key]


_shapes = cache(_Shapes)


def check(profile: Profile, ntriples: str) -> list[Finding]:
    """What the shapes find in one record, in a fixed order."""
    if profile.shapes is None:
        return []
    shapes = _shapes(profile.shapes)
    findings = {
        Finding(
            _with_advice(shapes.rule(result), result.value),
            _SEVERITIES.get(result.severity, VIOLATION),
            result.focus,
            result.path,
            result.value,
        )
        for result in shapes.engine(ntriples)
    }
    return sorted(findings)


def _with_advice(rule: Rule, value: Term) -> Rule:
    """No shape knows what a retired statement or a wording may stand for, so it is added here."""
    if rule.name == UNNAMED:
        return offering(rule, terms.text(value))
    if "europeana.eu/" in value and (successor := successor_of(terms.text(value))):
        advice = rule_named("retired-rights")
        en, de = (text.replace("{successor}", successor) for text in (advice.en, advice.de))
        return rule._replace(en=en, de=de) if re.search("rights|inherit", rule.name) else rule
    return rule


def check_many(profile: Profile, graphs: Sequence[Graph]) -> list[list[Finding]]:
    """What `check` finds in each, with a few runs of the engine for all of them.

    Records share a run only if they agree on every node that they both have, so that no shape
    can tell the difference.
    """
    findings: list[list[Finding]] = [[] for _ in graphs]
    if profile.shapes is None:
        return findings
    shapes = _shapes(profile.shapes)
    if len(graphs) == 1 or shapes.looks_everywhere:
        return [check(profile, terms.as_ntriples(graph)) for graph in graphs]
    nodes = [_nodes(shapes, graph) for graph in graphs]
    runs: list[tuple[dict[Term, object], Graph, list[int]]] = []
    for n, own in enumerate(nodes):
        for known, merged, numbers in runs[-_OPEN_RUNS:]:  # noqa: B007
            if all(known[node] == own[node] for node in own.keys() & known.keys()):
                break
        else:
            known, merged, numbers = {}, {}, []
            runs.append((known, merged, numbers))
        known.update(own)
        merged.update(graphs[n])
        numbers.append(n)
    for _, merged, numbers in runs:
        by_focus: dict[Term, list[Finding]] = {}
        for finding in check(profile, terms.as_ntriples(merged)):
            by_focus.setdefault(finding.focus, []).append(finding)
        # The engine may spell a literal or a blank node its own way.
        is_traceable = all(focus[0] == "<" for focus in by_focus)
        for n in numbers if by_focus else ():
            if is_traceable:
                findings[n] = sorted(
                    f for node in nodes[n].keys() & by_focus for f in by_focus[node]
                )
            else:
                findings[n] = check(profile, terms.as_ntriples(graphs[n]))
    return findings


def _nodes(shapes: _Shapes, graph: Graph) -> dict[Term, object]:
    """Each node of a record, with all that a shape can learn of it in one step."""
    nodes: dict[Term, object] = {o: None for pairs in graph.values() for _, o in pairs}
    nodes.update(graph)
    incoming: dict[Term, set[tuple[Term, Term]]] = {}
    watched = shapes.inverse | shapes.targeting
    for s, p, o in [(s, p, o) for s, pairs in graph.items() for p, o in pairs if p in watched]:
        incoming.setdefault(o, set()).add((s if p in shapes.inverse else "", p))
    nodes.update({node: (graph.get(node), links) for node, links in incoming.items()})
    return nodes


def _named_under(graph: Graph, predicate: Term) -> set[Term]:
    """The IRIs in the values of a property, also inside lists and compound paths."""
    found = [o for pairs in graph.values() for p, o in pairs if p == predicate]
    for node in found:
        found += [o for _, o in graph.get(node, ()) if terms.is_blank(node) and o not in found]
    return set(filter(terms.is_iri, found))


def _local(iri: str) -> str:
    return re.split("[#/]", iri)[-1]
