"""A film with a record of its own, of which other datasets say more."""

import pytest
from lxml import etree

from oai.asking import EXAMPLE, OAI, headers, posters
from support import poster, turtle

THEN = "2020-01-01T00:00:00Z"
FILM = ':w1 a rdac:C10001 ; rdaw:P10223 "Der Film"@de ; rdaw:P10219 "1926" .'
DC = "{http://purl.org/dc/elements/1.1/}"


def elements(root):
    return [(e.tag.removeprefix(DC), e.text) for e in root.iter(f"{DC}*")]


def harvested(repository):
    """The film's Dublin Core, which must be its document's, and whether its datestamp moved."""
    answer = repository.get("w1", "oai_dc")
    document = repository.client.get(f"/doc.xml?uri={EXAMPLE}w1&_profile=dc")
    assert elements(answer) == elements(etree.fromstring(document.data))
    is_restamped = headers(answer)[0].datestamp > THEN
    repository.backdate(THEN)
    return elements(answer), is_restamped


@pytest.fixture
def repository(repository):
    repository.load(turtle(FILM), at=THEN, dataset="films")
    return repository


@pytest.mark.parametrize("others", [0, 10])
def test_the_record_and_its_datestamp_follow_the_document(repository, others):
    def deliver(body):
        padding = "".join(poster(f"{len(body)}-{n}", f"film-{n}") for n in range(others))
        repository.load(turtle(body + padding.replace(":director", ":other")), dataset="posters")
        return harvested(repository)

    said, is_restamped = deliver(poster())
    assert ("creator", "Regie") in said
    assert is_restamped

    said, is_restamped = deliver(poster().replace('"Regie"', '"Rita Roth"'))
    assert ("creator", "Rita Roth") in said
    assert is_restamped

    said, is_restamped = deliver(poster(title="Aushang").replace('"Regie"', '"Rita Roth"'))
    assert ("relation", "Aushang") in said
    assert is_restamped

    repository.catalogue.remove(dataset="posters")
    said, is_restamped = harvested(repository)
    assert "creator" not in dict(said)
    assert is_restamped


def test_what_the_film_does_not_show_moves_no_datestamp(repository):
    repository.load(turtle(poster()), at=THEN, dataset="posters")
    repository.load(posters("unrelated"), dataset="posters")
    repository.load(turtle(poster(more=':p1 dc:format "A1" .')), dataset="posters")
    assert headers(repository.get("w1", "oai_dc"))[0].datestamp == THEN


def test_a_partners_profile_keeps_the_record_as_it_was_delivered(repository):
    """With both titles it would break the profile, and leave the list."""
    repository.load(turtle(poster(work_title="Ein Film")), dataset="posters")
    titles = repository.get("w1").find(f".//{OAI}metadata").iter("{*}P10223")
    assert [title.text for title in titles] == ["Der Film"]


def test_the_dataset_that_changed_it_last_still_speaks_for_it(repository):
    repository.load(turtle(FILM.replace("1926", "1927")), dataset="other")
    repository.load(turtle(FILM.replace("1926", "1925")), dataset="films")
    repository.load(turtle(poster()), dataset="posters")
    assert [year.text for year in repository.get("w1").iter("{*}P10219")] == ["1925"]


def test_one_datasets_language_is_not_given_to_anothers_text(repository):
    repository.restart(dataset_languages={"films": "de"})
    described = FILM + ' :w1 dc:description "Eine Reise" .'
    repository.load(turtle(described), dataset="films")

    def languages():
        found = repository.get("w1", "oai_dc").iter(f"{DC}description")
        return {e.text: e.get("{http://www.w3.org/XML/1998/namespace}lang") for e in found}

    assert languages() == {"Eine Reise": "de"}
    repository.load(turtle(poster(more=':w1 dc:description "A journey" .')), dataset="posters")
    assert languages()["A journey"] is None
