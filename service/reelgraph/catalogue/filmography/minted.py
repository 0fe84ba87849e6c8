"""IRIs for what records give only as text: a credit, a subject, a place, a series, an archive."""

import re
import unicodedata
from functools import lru_cache

from reelgraph.model.records import digest_of
from reelgraph.model.terms import Term

# No dataset mints an IRI with a tilde there, so one may be named "filmography".
_PATH = "filmography/~"
_NOT_PLAIN = re.compile(r"[^a-z0-9]+")


@lru_cache(maxsize=1 << 16)
def minted(base_iri: str, kind: str, wording: str, dataset: str = "") -> Term:
    """With a dataset, an equal name in another is something else."""
    key = unicodedata.normalize("NFKC", " ".join(wording.split()).casefold().removesuffix("."))
    plain = unicodedata.normalize("NFKD", key).encode("ascii", "ignore").decode()
    slug = _NOT_PLAIN.sub("-", plain)[:40].strip("-")
    ending = "-".join(filter(None, (slug, digest_of(dataset, key).hex()[:12])))
    return f"<{base_iri}{_PATH}{kind}/{ending}>"


def minted_kind(base_iri: str, subject: Term) -> str:
    """Empty for an IRI that is not one of these."""
    if not subject.startswith(_PATH, len(base_iri) + 1) or not subject.startswith(base_iri, 1):
        return ""
    kind = subject[len(base_iri) + len(_PATH) + 1 :].partition("/")[0]
    return kind if kind in ("agent", "concept", "place", "collection", "archive") else ""
