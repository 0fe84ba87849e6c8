"""A rating in words. The functions take parts of the report's JSON, so that it can be kept."""

from typing import Any

from reelgraph.model.vocabulary import term
from reelgraph.rating.metadata import LANGUAGE_PROPERTIES
from reelgraph.rating.patterns import LIMITS
from reelgraph.translation import _, ngettext, number


def part_names() -> dict[str, str]:
    return {
        "metadata_tier": _("Metadata tier"),
        "language": _("Language tags"),
        "enabling": _("Enabling elements"),
        "contextual": _("Contextual classes"),
    }


def pattern_name(pattern: str) -> str:
    return {
        "P1": _("The same title occurs more than once"),
        "P2": _("Title and description are the same"),
        "P3": _("Title and description are nearly the same"),
        "P5": _("The title is hard to read, or contains the identifier"),
        "P6": _("The title has %(num)s characters or fewer", num=LIMITS["P6"]["longest"]),
        "P7": _("There is no description"),
        "P9": _("The description has %(num)s characters or fewer", num=LIMITS["P9"]["longest"]),
        "P12": _(
            "The title has more than %(num)s characters", num=LIMITS["P12"]["longest_allowed"]
        ),
    }[pattern]


def content_range(tier: dict[str, Any]) -> str:
    if tier["at_least"] == tier["at_most"]:
        return str(tier["at_most"])
    return _("%(lowest)s to %(highest)s", lowest=tier["at_least"], highest=tier["at_most"])


def content_limit(tier: dict[str, Any]) -> str:
    """Why it is no higher, and why it is not known."""
    limits = {
        "type": _("There is not exactly one valid edm:type."),
        "file": _("No file is linked by edm:isShownBy or edm:hasView."),
        "licence": _("The rights allow no more."),
    }
    sentences = [limits.get(tier["limited_by"], "")]
    if tier["at_least"] != tier["at_most"]:
        is_page = tier["limited_by"] == "file"
        sentences.append(
            _("Europeana will check the provider’s page.")
            if is_page
            else _("Europeana will measure the files.")
        )
    return " ".join(filter(None, sentences))


def estimate(tier: dict[str, Any]) -> str:
    if tier["estimate"] is None:
        return ""
    return " " + _("(%(tier)s by the formats and sizes that it states)", tier=tier["estimate"])


def at_least(tier: str, is_open: bool) -> str:
    return _("at least %(tier)s", tier=tier) if is_open else tier


def task(advice: dict[str, Any], setting: str = "--text-language") -> str:
    """`setting` is where this reader can state the language."""
    return ". ".join(_change(setting, **change) for change in advice["changes"])


def effect(advice: dict[str, Any]) -> str:
    rises = advice["rises"]
    if len(rises) == 1:
        return ngettext(
            "%(num)s record rises from %(before)s to %(after)s",
            "%(num)s records rise from %(before)s to %(after)s",
            advice["count"],
            before=rises[0]["from"],
            after=rises[0]["to"],
        )
    steps = ", ".join(
        _("%(num)s from %(before)s to %(after)s", num=r["count"], before=r["from"], after=r["to"])
        for r in rises
    )
    return _("%(num)s records rise (%(steps)s)", num=advice["count"], steps=steps)


def sentence(advice: dict[str, Any]) -> str:
    if len(advice["changes"]) > 1:
        return _(
            "%(task)s. With these changes together, %(effect)s.",
            task=task(advice),
            effect=effect(advice),
        )
    return f"{task(advice)}: {effect(advice)}."


def remarks(summary: dict[str, Any]) -> list[str]:
    """What qualifies the tiers of a delivery."""
    hosts = ", ".join(f"{row['host']} ({number(row['count'])})" for row in summary["look_ups"])
    said = {
        "could_rise": ngettext(
            "%(num)s record will get at least this tier, and may rise when Europeana looks up its "
            "links.",
            "%(num)s records will get at least these tiers, and may rise when Europeana looks up "
            "their links.",
            summary["could_rise"],
        ),
        "look_ups": _("Links that Europeana may look up: %(links)s", links=hosts),
        "left_out": ngettext(
            "%(num)s record is rated although an export as EDM would leave it out.",
            "%(num)s records are rated although an export as EDM would leave them out.",
            summary["left_out"],
        ),
        "not_rated": ngettext(
            "%(num)s record is not rated, because it describes no object, but a film, a person or "
            "the like.",
            "%(num)s records are not rated, because they describe no object, but a film, a person "
            "or the like.",
            summary["not_rated"],
        ),
    }
    return [text for key, text in said.items() if summary[key]]


def _change(setting: str, action: str, property: str, target: str) -> str:
    if action == "describe":
        return {
            "edm:Agent": _(
                "Link %(name)s to an edm:Agent that has a name and a profession, a date of birth "
                "or a date of death",
                name=property,
            ),
            "skos:Concept": _(
                "Link %(name)s to a skos:Concept that has a name and a note, a broader concept or "
                "an exact match",
                name=property,
            ),
            "edm:Place": _(
                "Link %(name)s to an edm:Place that has a name, a latitude and a longitude",
                name=property,
            ),
            "edm:TimeSpan": _(
                "Link %(name)s to an edm:TimeSpan that has a beginning and an end", name=property
            ),
        }[target]
    if action == "add" and term(property) in LANGUAGE_PROPERTIES:
        return _("Add %(name)s, with its language", name=property)
    return {
        "state-language": _("State the language of the texts (%(setting)s)", setting=setting),
        "tag-names": _("Tag the language of the names that %(name)s links to", name=property),
        "tag": _("Tag the language of %(name)s", name=property),
        "label": _("Give %(name)s a value in words too, with its language", name=property),
        "restate": _("Where it fits, give %(name)s also as %(other)s", name=property, other=target),
        "add": _("Add %(name)s", name=property),
    }[action]
