"""The catalogue's films and people as the matcher's facts."""

from reelgraph.catalogue.index.candidates import Summary
from reelgraph.catalogue.index.cards import Card
from reelgraph.catalogue.reader import Ledger
from reelgraph.matching.identifiers import read_identifier
from reelgraph.matching.particulars import AGENT, WORK, Particulars, Period, periods
from reelgraph.model import terms
from reelgraph.model.roles import role_of
from reelgraph.model.terms import Term
from reelgraph.model.vocabulary import term

BIRTH = (term("rdaGr2:dateOfBirth"), term("edm:begin"))
DEATH = (term("rdaGr2:dateOfDeath"), term("edm:end"))
_CREDITS = frozenset(map(term, ("rdaw:P10066", "dc:creator", "dc:contributor")))


def facts_of(ledger: Ledger, summary: Summary) -> Particulars:
    named = [summary.subject[1:-1], *summary.identifiers]
    facts = Particulars(
        names=tuple(summary.names),
        identifiers=frozenset(map(read_identifier, named)),
        subject=summary.subject,
        head=summary.subject,
    )
    if summary.kind == AGENT:
        # The index has the years, but namesakes may differ by the day alone.
        said = ledger.statements(summary.subject) if summary.begin or summary.end else []
        born, died = (periods(dates_in(said, wanted)) for wanted in (BIRTH, DEATH))
        return facts._replace(kind=AGENT, born=born, died=died)
    begin, end = summary.begin, summary.end or summary.begin
    return facts._replace(
        kind=WORK,
        years=(Period(begin, max(begin, end)),) if begin and end else (),
        directors=tuple(summary.directors),
        creators=tuple(summary.creators),
        countries=tuple(summary.countries),
    )


def dates_in(said: list[tuple[Term, Term]], properties: tuple[Term, ...]) -> list[str]:
    """By the first of the properties that has any."""
    for wanted in properties:
        if found := [terms.text(o) for p, o in said if p == wanted and terms.is_literal(o)]:
            return found
    return []


def credited_in(ledger: Ledger, agent: Term, limit: int) -> list[Card]:
    """Films and videos, up to `limit` for each role. Works come first."""
    lists = ledger.index.lists
    roles = [x for x in lists.to(agent) if x.property in _CREDITS or role_of(x.property)]
    cards = {card.subject: card for x in roles for card in lists.cards(x, 0, limit) if card.labels}
    films = [card for card in cards.values() if card.kind == WORK or card.media == "VIDEO"]
    return sorted(films, key=lambda card: card.kind != WORK)


def with_films(ledger: Ledger, person: Particulars) -> Particulars:
    cards = credited_in(ledger, person.subject, 300)
    labels = (o for card in cards for o in card.labels.split("\n"))
    return person._replace(films=tuple(dict.fromkeys(map(terms.text, labels))))
