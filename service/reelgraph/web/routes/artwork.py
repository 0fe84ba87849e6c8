"""The demo's pictures: abstract compositions, the same for the same name."""

import random
import re
import textwrap
from functools import cache

from flask import Blueprint, Response, render_template

from reelgraph import assets
from reelgraph.catalogue.index.cards import Card
from reelgraph.ingest.demo import DATASET
from reelgraph.model import terms
from reelgraph.web.responses import conditional
from reelgraph.web.routes import resources
from reelgraph.web.site import snapshot

blueprint = Blueprint("artwork", __name__)

# Ground, ink, and two colours.
_PALETTES = (
    ("#f0e3c6", "#1d1a17", "#c8401f", "#e0a22b"),
    ("#16222e", "#f3ead7", "#e3a92f", "#3d7f8f"),
    ("#b9301f", "#f6ecd6", "#1c1917", "#e9b44c"),
    ("#1b1a1d", "#f1e6cf", "#d1462f", "#6f8f7d"),
    ("#e2b13c", "#1e1b18", "#f7efdc", "#a52f24"),
    ("#24473f", "#f4ead3", "#e0763a", "#101d1b"),
)
_GREYS = ("#211f1d", "#ece5d8", "#8d867b", "#4d4842")
_PAPER = ("#f3ecdc", "#2a2622", "#b23a22", "#cfc4ab")
_SIZES = {"poster": (400, 600), "TEXT": (420, 594), "SOUND": (500, 500), "VIDEO": (640, 400)}


@blueprint.get(f"/{DATASET}/media/<name>.svg")
def artwork(name: str) -> Response:
    now = snapshot()
    subject = terms.iri(f"{now.base_iri}{DATASET}/object/{name}")
    card = now.index.cards.of([subject]).get(subject) if name in _names() else None
    if card is None:
        return resources.thing(f"{DATASET}/media/{name}.svg")
    response = conditional(_draw(name, card), "image/svg+xml")
    response.headers["Cache-Control"] = "max-age=3600"
    return response


@cache
def _names() -> set[str]:
    return set(
        re.findall(r"<media/([\w-]+)\.svg>", (assets.DEMO / "catalogue.ttl").read_text("utf-8"))
    )


def _draw(name: str, card: Card) -> str:
    dice = random.Random(name)
    form = "poster" if re.search("poster|design", name) else card.media
    width, height = _SIZES.get(form, (640, 480))
    labels = card.labels.split("\n")
    title = terms.text(next((o for o in labels if o.endswith("@de")), labels[0]))
    title = re.sub(r"( \([\d/]+\))?:.*", "", title)
    lines = textwrap.wrap(
        title.upper(), 14 if form == "poster" else 24, max_lines=3, placeholder="…"
    )
    return render_template(
        "artwork.svg",
        form=form,
        width=width,
        height=height,
        colours={"IMAGE": _GREYS, "TEXT": _PAPER}.get(form) or dice.choice(_PALETTES),
        motif=dice.randrange(4),
        lines=lines,
        size=min(72, int((width - 60) / max(map(len, lines)) / 0.76)),
        roll=dice.randint,
    )
