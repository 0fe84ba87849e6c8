"""The matcher's judgement, without a catalogue. The cases are model-written."""

import pytest

from reelgraph.matching.identifiers import read_identifier
from reelgraph.matching.likeness import Grade
from reelgraph.matching.matcher import judged
from reelgraph.matching.names import compare_names
from reelgraph.matching.particulars import AGENT, WORK
from reelgraph.matching.questions import question
from reelgraph.matching.reasons import reasons_of
from reelgraph.matching.scoring import compare
from reelgraph.matching.titles import compare_titles


def film(text, **given):
    return question(WORK, text, {name: [value] for name, value in given.items()})


def person(text, **given):
    return question(AGENT, text, {name: [value] for name, value in given.items()})


def matches(asked, *candidates):
    numbered = [c._replace(subject=str(n)) for n, c in enumerate(candidates)]
    return judged(asked, [compare(asked, candidate) for candidate in numbered])


@pytest.mark.parametrize(
    ("grade", "pairs"),
    {
        Grade.SAME: [
            "Der letzte Mann | LETZTE MANN, DER",
            "The Kid | Kid (The)",
            "L'Atalante | Atalante, L'",
            "The Kid | Kid",
            "The Salt marsh: a question | Salt marsh, The: a question",
            "Der müde Tod | Der muede Tod [DVD]",
            "Eclipse = L'eclisse | Eclisse",
            "Twelve Angry Men | 12 angry men (1957)",
            "Die Faust des Riesen. 2. Teil | Die Faust des Riesen, Teil II",
            "The Godfather Part II | The Godfather: Part Two",
            "Rocky II | Rocky 2",
            "Jules & Jim | Jules et Jim",
            "Claire's Knee | Claires knee",
            "8½ | 8 1/2",
            "20,000 Leagues | 20000 Leagues",
            "[Torfstich] 2 | Torfstich 2",
            "[Torfstich] [DVD] | Torfstich",
            "[DVD] Torfstich | Torfstich [Archivkopie]",
            "M | M",
            "? | ?",
            "Броненосец Потёмкин | броненосец потемкин",
        ],
        Grade.SLIP: ["Metropolis | Metropolls", "A Kid | The Kid"],
        Grade.SHORTER: [
            "Nosferatu | Nosferatu, eine Symphonie des Grauens",
            "Faust | Faust - Eine deutsche Volkssage",
            "Dr Strangelove | Dr. Strangelove or: How I Learned",
            "Der letzte Mann | The Last Laugh (Der letzte Mann)",
            "Berlin | Berlin. Die Sinfonie der Großstadt",
        ],
        Grade.OTHER_NUMBER: [
            "Rocky | Rocky II",
            "Rocky V | Rocky I",
            "Police Academy 2 | Police Academy 3",
            "Die Faust des Riesen. 1. Teil | Die Faust des Riesen. 2. Teil",
            "Die Faust des Riesen | Die Faust des Riesen (Teil 2)",
            "Fridericus Rex, erster Teil | Fridericus Rex, zweiter Teil",
            "France panorama. [No. 72/09] | France panorama. [No. 72/10]",
            "Safety. Part A | Safety. Part B",
            "Alien | Alien³",
        ],
        Grade.SIMILAR: [
            "Die Nibelungen: Siegfried | Die Nibelungen: Kriemhilds Rache",
            "Vitamin B | Vitamin C",
            "The Matrix | The Matrix Reloaded",
        ],
        Grade.DIFFERENT: ["Faust | Tabu", "M | Z"],
    }.items(),
)
def test_titles(grade, pairs):
    for one, other in (pair.split(" | ") for pair in pairs):
        assert compare_titles((one,), (other,)).grade is grade, (one, other)
        assert compare_titles((other,), (one,)).grade is grade, (other, one)


@pytest.mark.parametrize(
    ("grade", "pairs"),
    {
        Grade.SAME: [
            "Lang, Fritz | Fritz Lang",
            "Murnau, F.W. | FW Murnau",
            "Sternberg, Josef von | Josef von Sternberg",
            "Fairbanks, Douglas, Jr. | Douglas Fairbanks Jr",
            "Lang, Fritz, 1890-1976 | FRITZ LANG",
            "Ang LEE | Lee, Ang",
        ],
        Grade.SLIP: ["Wong Kar-wai | Kar Wai Wong", "Fritz Lang | Fritz Lange"],
        Grade.SHORTER: [
            "F. W. Murnau | Murnau, Friedrich Wilhelm",
            "Carl Dreyer | Carl Theodor Dreyer",
            "Murnau | F. W. Murnau",
        ],
        Grade.SIMILAR: ["Sergei Eisenstein | Sergej Eizenshtein"],
        Grade.OTHER_NUMBER: ["Douglas Fairbanks Jr. | Douglas Fairbanks Sr."],
        Grade.DIFFERENT: ["Ridley Scott | Tony Scott", "Fritz Lang | Fritz Kortner"],
    }.items(),
)
def test_names(grade, pairs):
    for one, other in (pair.split(" | ") for pair in pairs):
        assert compare_names((one,), (other,)).grade is grade, (one, other)
        assert compare_names((other,), (one,)).grade is grade, (other, one)


@pytest.mark.parametrize(
    "spellings",
    [
        "Q151895 q151895 https://www.wikidata.org/wiki/Q151895 wd:Q151895",
        "tt0013442 https://www.imdb.com/title/tt0013442/?ref_=x",
        "118585878 http://d-nb.info/gnd/118585878 (DE-588)118585878 https://lobid.org/gnd/118585878",
        f"{'ab' * 16} https://www.filmportal.de/film/faust_{'ab' * 16}",
    ],
)
def test_an_authority_id_however_it_is_written(spellings):
    (identifier,) = set(map(read_identifier, spellings.split()))
    assert identifier.is_authority


FAUST = film("Faust (F. W. Murnau, 1925/1926)", country="Deutschland", identifier="Q679")
REMAKE = film("Faust (Peter Gorski, 1960)")
LANG = person("Fritz Lang", born="1890-12-05", died="1976")
PAINTER = person("Fritz Lang (1877-1961)")


@pytest.mark.parametrize(
    ("asked", "candidates"),
    [
        (film("Faust", year="1926-10-14"), [FAUST, REMAKE]),
        (film("Faust", year="1927"), [FAUST, REMAKE]),
        (film("Faust", director="Murnau, Friedrich Wilhelm"), [FAUST, REMAKE]),
        (film("Faust: eine Volkssage (F. Murnau, 1926)", country="USA"), [FAUST, REMAKE]),
        (film("Fausto", identifier="http://www.wikidata.org/entity/Q679"), [FAUST, REMAKE]),
        (film("Q679"), [FAUST]),
        (film("Carmen (Carlos Saura, 1983)"), [film("Carmen (C. Saura, 1983)"), film("Carmen")]),
        (person("Lang, Fritz"), [LANG]),
        (person("Lang, F., 1890-"), [LANG, PAINTER]),
    ],
)
def test_certain(asked, candidates):
    ranked, is_certain = matches(asked, *candidates)
    assert (ranked[0].candidate.subject, is_certain) == ("0", True)


@pytest.mark.parametrize(
    ("asked", "candidates"),
    [
        (film("Faust"), [FAUST, REMAKE]),
        (
            film("For the Term of His Natural Life"),
            [film("For the Term of His Natural Life (1927)")],
        ),
        (film("Faust (2011)"), [FAUST]),
        (film("Faust (Alexander Sokurov, 1926)"), [FAUST]),
        (film("Faust (1926)", country="France"), [FAUST]),
        (film("Faust", year="1920s"), [FAUST]),
        (film("Faust II (F. W. Murnau, 1926)"), [FAUST]),
        (film("Faust (F. W. Murnau, 1926)", identifier="Q680"), [FAUST]),
        (film("Faust (1994)", identifier="Q679"), [FAUST]),
        (film("Carmen (1983)"), [film("Carmen (1983)"), film("Carmen (1984)")]),
        (film("Psycho (A. Hitchcock, 1998)"), [film("Psycho (A. Hitchcock, 1960)")]),
        (
            film("Die Nibelungen (Fritz Lang, 1924)"),
            [film(f"Die Nibelungen: {part} (Fritz Lang, 1924)") for part in ("Siegfried", "Rache")],
        ),
        (
            film("Sheds: Silvio (R. Watt, 2005)"),
            [film("Sheds (R. Watt, 2005)"), film("Sheds: Attilio (R. Watt, 2005)")],
        ),
        *(
            (film(f"{form % 'Torfstich'} (Ida Brandt, 1934)"), [film(f"{form % other} (1934)")])
            for form in ("[%s] 2", "[%s], Teil 2", "2. [%s]", "Ohne Titel [%s]", "Amateurfilm [%s]")
            for other in ("Eisgang", "Kirmes in Leer")
        ),
        (film("Faust (1960)", identifier="Q679"), [REMAKE, FAUST]),
        *(
            (film(f"Eisgang {year}", identifier="Q679"), [film(f"Eisgang {year}"), FAUST])
            for year in ("", "(1926)", "(1928)")
        ),
        (person("Fritz Lang"), [LANG, PAINTER]),
        (person("F. Lang"), [LANG]),
        (person("Fritz Lang", born="1877"), [LANG]),
        (person("Fritz Lang", born="1890-03-01"), [LANG]),
        (person("Fritz Lang", born="1980"), [person("Fritz Lang", died="1976")]),
    ],
)
def test_never_certain(asked, candidates):
    assert not matches(asked, *candidates).is_certain


def test_a_missing_field_counts_for_nothing_and_a_contradiction_against():
    asked = film("Faust (F. W. Murnau, 1926)")
    bare, other = (compare(asked, c) for c in (film("Faust"), film("Faust (P. Gorski, 1926)")))
    assert other.score < bare.score == compare(film("Faust"), FAUST).score
    assert reasons_of(asked, other) == [
        "same title",
        "year agrees",
        "director differs (F. W. Murnau against P. Gorski)",
    ]
