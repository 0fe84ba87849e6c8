"""Text as the search and the matcher compare it."""

import re
import string
import unicodedata

_WORD = re.compile(r"[^\W_]+")
_MARKS = re.compile("[\u0300-\u036f\u00ad]")
# Letters that Unicode does not take apart.
_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i"})
_PLAIN_ASCII = bytes(ord(chr(n).lower()) if bytes([n]).isalnum() else 32 for n in range(256))
# It begins with the letter, which is quickly found.
_UMLAUT = re.compile(r"e(?<=[aou]e)e*")
_INVERTED = re.compile(r"(.+)[,(\[] ?(\w{1,4})['’]?[)\].]?\s*")
_ADDRESS = re.compile(r"https?://(?:www\.)?(\S+?)/?")
_DIGIT = re.compile(r"\d")

# Catalogues tag foreign titles with their own language, so these count in any.
_CERTAIN = frozenset("the der das ein eine le la les l une el il gli una het een".split())
# These are other words elsewhere. With no language, they count as in English and German.
_AMBIGUOUS = {
    language: articles.split()
    for language, articles in {
        "": "a an die",
        "en": "a an",
        "de": "die",
        "fr": "un",
        "es": "los las un",
        "it": "i lo un uno",
        "pt": "o a os as um uma",
        "nl": "de",
        **dict.fromkeys(("da", "sv", "no", "nb"), "den det en et ett"),
    }.items()
}
ARTICLES = _CERTAIN.union(*_AMBIGUOUS.values())


def plain(text: str) -> str:
    """The words in small letters, without accents or punctuation. Lists are sorted by this."""
    if text.isascii():
        return " ".join(text.encode().translate(_PLAIN_ASCII).decode().split())
    bare = _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return " ".join(_WORD.findall(bare.translate(_LETTERS)))


def folded(plain_text: str) -> str:
    """Müller is `muller` by now, and Mueller becomes it here."""
    return _UMLAUT.sub("", plain_text)


def name_key(text: str) -> str:
    """The same for `The Kid`, `Kid, The` and `KID`."""
    return folded(without_article(article_first(text)))


def article_first(text: str) -> str:
    """The plain words, with `Kid, The` and `Kid (The)` as `the kid`."""
    match = _INVERTED.fullmatch(text)
    if match and (article := plain(match[2])) in ARTICLES:
        return f"{article} {plain(match[1])}".strip()
    return plain(text)


def without_article(plain_text: str) -> str:
    first, _, rest = plain_text.partition(" ")
    return rest if rest and first in ARTICLES else plain_text


def filing_title(title: str, language: str) -> str:
    """What a title is sorted by: `Die Nibelungen` under N, but `Die Hard` under D."""
    words = article_first(title)
    first, _, rest = words.partition(" ")
    own = _AMBIGUOUS.get(language.partition("-")[0], ())
    # The L of `L.A. Story` is no article.
    is_initial = title[1:2] in (".", "-")
    return rest if rest and not is_initial and (first in _CERTAIN or first in own) else words


def identifier_keys(identifier: str) -> list[str]:
    """The identifier, and of a web address also the number or code that it ends with."""
    text = identifier.strip().casefold()
    if not (address := _ADDRESS.fullmatch(text)):
        return [text] if text else []
    ending = address[1].rpartition("/")[2]
    return [address[1], ending] if _DIGIT.search(ending) else [address[1]]


def slips(plain_text: str) -> list[str]:
    """All that is one wrong, missing, extra or swapped letter away. A digit is never a slip."""
    letters = _alphabet(max(plain_text, default="a"))
    found = []
    for at in range(len(plain_text) + 1):
        head, tail = plain_text[:at], plain_text[at:]
        found += [head + letter + tail for letter in letters]
        if tail and not tail[0].isdigit():
            found.append(head + tail[1:])
            found += [head + letter + tail[1:] for letter in letters]
            found.append(head + tail[1:2] + tail[0] + tail[2:])
    return [text for text in dict.fromkeys(found) if text and text != plain_text]


def _alphabet(letter: str) -> str:
    if "α" <= letter <= "ω":
        return "".join(map(chr, range(0x3B1, 0x3CA)))
    if "а" <= letter <= "џ":
        return "".join(map(chr, range(0x430, 0x460)))
    return string.ascii_lowercase
