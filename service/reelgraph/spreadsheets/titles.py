"""A title whose article a catalogue has put behind it: `Fähre, Die` or `Bal du port (Le)`."""

import re
from collections.abc import Iterable

from reelgraph.spreadsheets import words

_AFTER_COMMA = re.compile(r"(.+?), ?(\w+|[Ll]['’])((?: ?[:(\[]| [-–/=] ).*)?")
_IN_BRACKETS = re.compile(r" [(\[] ?(\w{1,3}|[Ll]['’]) ?[)\]](?= ?[:(\[?!]| [-–/=] |$)")


def brackets_articles(cells: Iterable[str]) -> bool:
    """Whether the column has an article in brackets that can be nothing else."""
    return any(_from_brackets(cell, False) for cell in cells)


def with_article_first(title: str, is_habit: bool) -> str:
    if "," in title and (match := _AFTER_COMMA.fullmatch(title)):
        rest, article, tail = match.groups("")
        # "Die, Monster, Die" is an order.
        if _is_article(article, rest) and not rest.lower().startswith(f"{article.lower()},"):
            return _joined(article, rest + tail)
    return _from_brackets(title, is_habit) or title


def _from_brackets(title: str, is_habit: bool) -> str | None:
    for match in _IN_BRACKETS.finditer(title):
        rest, article = title[: match.start()], match[1]
        is_doubtful = article.lower() in words.section("doubtful_articles") and not is_habit
        # The article of a former title in brackets, or of a title that has it in front too.
        is_another = rest.count("(") > rest.count(")") or rest.startswith(_joined(article, ""))
        if _is_article(article, rest) and not is_doubtful and not is_another:
            return _joined(article, rest + title[match.end() :])
    return None


def _is_article(word: str, rest: str) -> bool:
    # "Paris, LA" is a place.
    is_shouted = len(word) > 1 and word.isupper() and word.isalpha() and rest != rest.upper()
    return word.lower().replace("’", "'") in words.section("articles") and not is_shouted


def _joined(article: str, rest: str) -> str:
    gap = "" if article[-1] in "'’" else " "
    return f"{article[0].upper()}{article[1:]}{gap}{rest}"
