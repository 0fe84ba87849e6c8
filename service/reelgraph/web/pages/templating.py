"""The page templates, with one language's messages."""

from jinja2 import Environment, FileSystemLoader
from markupsafe import escape

from reelgraph import assets
from reelgraph.spreadsheets.account import cell_place, sheet_account
from reelgraph.translation import Language


def templates(language: Language, **names: object) -> Environment:
    """`names` are known to every template."""
    environment = Environment(
        loader=FileSystemLoader(assets.TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        extensions=["jinja2.ext.i18n"],
    )
    # Read now, so that a faulty file stops the server's start and not a visitor's page.
    messages = language.messages
    # Jinja takes a translation for HTML, but a translator writes text.
    environment.install_gettext_callables(  # type: ignore[attr-defined]
        lambda message: escape(messages.gettext(message)),
        lambda one, several, count: escape(messages.ngettext(one, several, count)),
        newstyle=True,
    )
    environment.filters["number"] = language.number
    environment.globals.update(names, cell_place=cell_place, sheet_account=sheet_account)
    return environment
