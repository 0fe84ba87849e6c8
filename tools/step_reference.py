"""docs/mappings/steps.md: what each step means, and who writes and reads it."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import reelgraph
from reelgraph import assets
from reelgraph.mapping.construct import MappingQuery
from reelgraph.profiles.registry import Profile
from tools.step_uses import uses

MEANINGS = assets.QUERIES / "steps.toml"
# A group of steps, and their writer.
PROGRAM = "program"
_INTRODUCTION = """# Steps

A query hands a result to the later queries of its list as a *step*: a statement whose property
is in `https://reelgraph.example/step/`. It is never output. `form:` and `row:` are `form/` and
`row/` in that namespace.

To follow a value, look its step up here. If a film's name is wrong in Dublin Core,
`dc/elements.rq` has it from `step:name`, which `common/names.rq` writes. A meaning reads
*subject → value*. A name may mean something else under another heading.

Written by `{command}`. The meanings are in [`steps.toml`](../../queries/steps.toml), and the
writers and readers are found in [the queries](../../queries), named here without `.rq`. A
pattern with a variable as its property matches steps too, which does not count as reading them."""
_HEADINGS = {PROGRAM: "Given by Reelgraph", "common": "Shared: `common/`"}


@dataclass
class Step:
    # Each is a folder and a query's name, or `PROGRAM`.
    writers: set[str] = field(default_factory=set)
    readers: set[str] = field(default_factory=set)


# By group and name. What is read and never written has the group "".
Steps = dict[tuple[str, str], Step]
Meanings = dict[str, dict[str, str]]


def meanings() -> Meanings:
    return tomllib.loads(MEANINGS.read_text("utf-8"))


def find_steps(profiles: Iterable[Profile]) -> Steps:
    """A query reads a step from those before it in a list, so one name can be several steps."""
    lists = [
        (queries, queries is p.lift)
        for p in profiles
        for queries in (p.lift, p.record_view, p.entity_view, p.own_record_view, p.own_entity_view)
    ]
    in_views = {_name(query) for queries, is_lift in lists if not is_lift for query in queries}
    found = {_name(query): uses(query.text) for queries, _ in lists for query in queries}
    given = _in_the_program() - {name for each in found.values() for name in each.writes}
    steps: Steps = defaultdict(Step, {(PROGRAM, name): Step({PROGRAM}) for name in given})
    unmet = {(query, name) for query, each in found.items() for name in each.reads}
    for queries, _ in lists:
        groups = defaultdict(set, {name: {PROGRAM} for name in given})
        for query in map(_name, queries):
            for name in found[query].reads:
                for group in groups[name]:
                    steps[group, name].readers.add(query)
                    unmet.discard((query, name))
            group = query.partition("/")[0] + ("" if query in in_views else "-lift")
            for name in found[query].writes:
                steps[group, name].writers.add(query)
                groups[name].add(group)
                if name.startswith("form:"):
                    steps[group, "form:"].writers.add(query)
                    groups["form:"].add(group)
    for (_, name), step in steps.items():
        step.readers |= {PROGRAM} if name in _in_the_program() - given else set()
    for query, name in unmet:
        steps["", name].readers.add(query)
    return dict(steps)


def faults(steps: Steps, meant: Meanings) -> list[str]:
    stated = {(group, name) for group in meant for name, text in meant[group].items() if text}
    return [
        f"Give {name} a meaning under [{group}] in queries/steps.toml."
        if group
        else f"No earlier query writes {name} for {', '.join(sorted(steps[group, name].readers))}."
        for group, name in sorted(steps.keys() - stated)
    ] + [
        f"No query writes {name}. Take it out of [{group}] in queries/steps.toml."
        for group, name in sorted(stated - steps.keys())
    ]


def page(steps: Steps, meant: Meanings, command: str) -> str:
    lines = [_INTRODUCTION.format(command=command)]
    for group, texts in meant.items():
        folder = group.removesuffix("-lift")
        heading = _HEADINGS.get(group, f"`{folder}/`" + ("" if folder == group else ", the lift"))
        lines += ["", f"## {heading}", "", "| Step | Meaning | Written by | Read by |"]
        lines.append("|---|---|---|---|")
        for name, text in sorted(texts.items()):
            step = steps[group, name]
            writers, readers = _listed(step.writers, folder), _listed(step.readers, folder)
            lines.append(f"| `{name}` | {text} | {writers} | {readers} |")
    return "\n".join(lines) + "\n"


def _name(query: MappingQuery) -> str:
    return f"{query.path.parent.name}/{query.path.stem}"


@cache
def _in_the_program() -> set[str]:
    """Python spells a step as `f"{STEP}base>"`."""
    sources = (path.read_text("utf-8") for path in Path(reelgraph.__file__).parent.rglob("*.py"))
    return {f"step:{name}" for text in sources for name in re.findall(r"\{STEP\}(\w+)>", text)}


def _listed(queries: set[str], home: str) -> str:
    """Those of the heading's own folder come first, and without it."""
    names = {query.removeprefix(f"{home}/") for query in queries}
    ordered = sorted(names, key=lambda name: ("/" in name, name))
    return ", ".join("Reelgraph" if name == PROGRAM else name for name in ordered) or "–"
