import json

import pytest
from pyoxigraph import RdfFormat, Store

from reelgraph import assets
from reelgraph.errors import InputError
from reelgraph.model.genres import (
    GenreTable,
    all_genres,
    genre_at,
    genre_meant,
    genre_named,
    scheme,
)
from reelgraph.model.terms import text, to_ntriples

BASE = "https://films.example/"
TABLE = (assets.ONTOLOGY / "genres.toml").read_text("utf-8")
TEXTS = 'en = "Opera film"\nde = "Opernfilm"\nen_definition = "Sung."\nde_definition = "Gesungen."'


def key(genre):
    return genre and genre.key


@pytest.mark.parametrize(
    ("expected", "wordings"),
    [
        ("documentary", "Documentary;Documentary films;DOCUMENTARIES;Dokumentarfilme;documentari"),
        ("documentary", "documentario;documentales;films documentaires;Dokumentar-Film"),
        ("comedy", "Comedies;Komödien;Komoedie;comedie;commedie;comedias"),
        ("short", "Short films;courts-métrages;cortometraggi;korte films"),
        ("short-documentary", "Kurz-Dokumentarfilm;Kurzdokumentarfilme"),
        ("children", "Children\u2019s films;Childrens Films"),
        ("newsreel", "Newsreels;Wochenschauen;cinegiornali"),
        ("science-fiction", "Science-fiction films;Sciencefictionfilm"),
        ("western", "Westerns"),
        # A Spielfilm may be short, and a feature film a documentary.
        ("fiction", "Spielfilm"),
        ("feature", "Feature films;long métrage"),
    ],
)
def test_the_wordings_of_one_term(expected, wordings):
    for wording in wordings.split(";"):
        assert (key(genre_named(wording)), key(genre_meant(wording))) == (expected, expected)


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("War", "war"),
        ("Music", "music"),
        ("Families", "family"),
        ("History", "historical"),
        ("Sports", "sport"),
        ("Trailers", "trailer"),
        ("docu", "documentary"),
        ("Short films/Short films - Australia", "short"),
        ("Comedy/Black comedy", "black-comedy"),
        ("Comedy/Farce", "comedy"),
        ("Performance/Music - Australia", "performance"),
        ("Archival, Cinemagazines & Newsreels/Newsreels - Australia", "newsreel"),
        ("Comedy/Drama", None),
        ("Comedy - Drama", None),
        ("Action & Adventure", None),
        ("Amateur & Student Films", None),
        ("Documentary?", None),
        ("Documentation", None),
        ("", None),
    ],
)
def test_what_a_wording_means_only_in_a_genre_field(wording, expected):
    assert (genre_named(wording), key(genre_meant(wording))) == (None, expected)


def test_each_term_is_found_by_its_iri_and_its_names():
    assert len(all_genres()) >= 70
    for genre in all_genres():
        assert genre_at(genre.subject(BASE), BASE) is genre
        assert {genre_meant(text(label)) for label in genre.labels} == {genre}
        assert all(genre_named(wording) is genre for wording in genre.wordings)
    assert genre_at(f"<{BASE}ontology/genres#war>", "https://other.example/") is None
    assert genre_at(f"<{BASE}ontology/genres#Forms>", BASE) is None


def test_the_scheme_is_skos():
    store = Store()
    store.load(to_ntriples(scheme(BASE)), RdfFormat.N_TRIPLES)
    prefix = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#>"
    rows = store.query(
        prefix
        + """SELECT ?term { ?scheme a skos:ConceptScheme ; skos:hasTopConcept/skos:narrower* ?term .
            ?term a skos:Concept ; skos:inScheme ?scheme ; skos:prefLabel ?en ;
                  skos:definition ?de .
            ?group skos:member ?term FILTER (LANG(?en) = "en" && LANG(?de) = "de") }"""
    )
    assert sorted(str(row["term"]) for row in rows) == sorted(g.subject(BASE) for g in all_genres())
    assert store.query(
        prefix
        + 'ASK { [ skos:prefLabel "Melodram"@de ] skos:broader/skos:prefLabel "Drama film"@en }'
    )
    # SKOS keeps preferred and hidden labels apart.
    same = "ASK { ?term skos:prefLabel ?a ; skos:hiddenLabel ?b FILTER (STR(?a) = STR(?b)) }"
    assert not store.query(prefix + same)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (f'[genre.opera]\n{TEXTS}\nwords = ["war-films"]', '"war-films" is claimed by war and by'),
        (f'[genre.opera]\n{TEXTS}\nwords = "Oper"', "opera. needs a list of texts as words"),
        (f"[genre.opera]\n{TEXTS}\nword = []", "opera. has the unknown key word"),
        (f'[genre.opera]\n{TEXTS}\nbroader = "song"', '"song", the broader term of opera, is no'),
        (f'[genre.opera]\n{TEXTS}\nbroader = "opera"', "leads in a circle"),
        ('[genre.opera]\nen = "Opera film"', "opera. needs a text as de"),
        (f'[genre."Opera film"]\n{TEXTS}', "Opera film. needs a key of its own"),
        (f"[genre.short]\n{TEXTS}", "short. needs a key of its own"),
        (f"[opera]\n{TEXTS}", "must be .form.opera. or"),
        ("[genre.opera", "Expected"),
    ],
)
def test_a_faulty_term_is_named(tmp_path, entry, message):
    (path := tmp_path / "genres.toml").write_text(f"{TABLE}\n{entry}\n", "utf-8")
    with pytest.raises(InputError, match=f"genres.toml: .*{message}"):
        GenreTable(path)


def test_each_form_of_avefi_is_a_term_of_its_own(shared):
    model = json.loads((shared / "schemas/avefi/model.schema.json").read_text("utf-8"))
    forms = model["$defs"]["WorkFormEnum"]["enum"]
    assert len({key(genre_meant(form)) for form in forms} - {None}) == len(forms)
