"""The catalogue's films and people as the matcher's facts."""

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.index.cards import Card
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.identifiers import FILMPORTAL, LOCAL, read_identifier
from reelgraph.matching.particulars import AGENT, WORK, Particulars, Period, periods
from reelgraph.model import terms
from reelgraph.model.roles import role_of
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

_CREDITS = frozenset(map(term, ("rdaw:P10066", "dc:creator", "dc:contributor")))


def facts_of(summary: Summary) -> Particulars:
    named = [summary.subject[1:-1], *summary.identifiers]
    facts = Particulars(
        names=tuple(summary.names),
        identifiers=frozenset(map(read_identifier, named)),
        subject=summary.subject,
    )
    if summary.kind == AGENT:
        return facts._replace(kind=AGENT, born=periods(summary.born), died=periods(summary.died))
    begin, end = summary.begin, summary.end or summary.begin
    years = [Period(begin, max(begin, end))] if begin and end else []
    years += [Period(period.first, period.last) for period in periods(summary.dates)]
    return facts._replace(
        kind=WORK,
        years=tuple(dict.fromkeys(years)),
        directors=tuple(summary.directors),
        creators=tuple(summary.creators),
        countries=tuple(summary.countries),
    )


def as_question(facts: Particulars, described: list[Term]) -> Particulars:
    """Two archives' own numbers say nothing, and nor do two IRIs that this site serves."""
    own = {read_identifier(subject[1:-1]) for subject in described}
    aliases = frozenset(i for i in own if i.authority == FILMPORTAL)
    known = frozenset(i for i in facts.identifiers if i.authority != LOCAL)
    return facts._replace(identifiers=known - aliases, aliases=aliases)


def credited_in(ledger: Ledger, agent: Term, limit: int) -> list[Card]:
    """Films, up to `limit` for each role."""
    lists = ledger.index.lists
    roles = [x for x in lists.to(agent) if x.property in _CREDITS or role_of(x.property)]
    cards = {card.subject: card for x in roles for card in lists.cards(x, 0, limit) if card.labels}
    # Of the videos, those that are films have a node's name.
    named = ledger.filmography.names(s for s, card in cards.items() if card.media == "VIDEO")
    return [card for card in cards.values() if card.kind == WORK or card.subject in named]


def with_films(ledger: Ledger, person: Particulars) -> Particulars:
    cards = credited_in(ledger, person.subject, 300)
    labels = (o for card in cards for o in card.labels.split("\n"))
    return person._replace(films=tuple(dict.fromkeys(map(terms.text, labels))))
