"""The six verbs of a repository (OAI-PMH 2.0, section 4), from arguments to XML."""

import re
from collections.abc import Callable
from urllib.parse import urljoin

from reelgraph.catalogue.reader import Ledger
from reelgraph.formats.rdfxml_writer import XML_DECLARATION, xml_attribute, xml_text
from reelgraph.model import iris
from reelgraph.model.terms import Term
from reelgraph.oai import lists
from reelgraph.oai.arguments import TOKEN, ProtocolError, checked
from reelgraph.oai.formats import MetadataFormat, metadata_formats
from reelgraph.oai.items import Item, Items
from reelgraph.pool.jobs import Pool
from reelgraph.profiles.registry import registry
from reelgraph.settings import Settings

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_ROOT = (
    f'<OAI-PMH xmlns="{_NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"\n'
    f'    xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}OAI-PMH.xsd">\n'
)
_PLAIN_NAME = re.compile(r"[\w./-]+")


class Provider:
    """Answers one request from one state of the ledger."""

    def __init__(
        self, ledger: Ledger, settings: Settings, helpers: Pool, base_url: str, date: str
    ) -> None:
        self.ledger = ledger
        self.settings = settings
        self.formats = metadata_formats(registry(settings.profile_dirs))
        self.helpers = helpers
        self.base_url = base_url
        self.date = date

    def answer(self, pairs: list[tuple[str, str]]) -> bytes:
        verbs: dict[str, Callable[[dict[str, str]], str]] = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get_record,
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
        }
        # Stays empty after badVerb and badArgument, whose request the protocol does not echo.
        arguments: dict[str, str] = {}
        try:
            arguments = checked(pairs)
            verb = arguments["verb"]
            body = f"<{verb}>\n{verbs[verb](arguments)}</{verb}>\n"
        except ProtocolError as error:
            start = f'<error code="{error.code}">'
            body = "".join(f"{start}{xml_text(text)}</error>\n" for text in error.messages)
        echoed = "".join(
            f" {name}={xml_attribute(value)}"
            for name, value in arguments.items()
            if name != "identifier" or iris.is_valid(value) or _PLAIN_NAME.fullmatch(value)
        )
        return (
            f"{XML_DECLARATION}{_ROOT}{_elements(responseDate=self.date)}\n"
            f"<request{echoed}>{xml_text(self.base_url)}</request>\n{body}</OAI-PMH>\n"
        ).encode()

    def _identify(self, _: dict[str, str]) -> str:
        first = self.ledger.changes.first()
        return _elements(
            repositoryName=self.settings.site_name,
            baseURL=self.base_url,
            protocolVersion="2.0",
            adminEmail=self.settings.admin_email,
            earliestDatestamp=first.time if first else self.date,
            deletedRecord="persistent",
            granularity="YYYY-MM-DDThh:mm:ssZ",
            compression="gzip",
        )

    def _list_formats(self, arguments: dict[str, str]) -> str:
        formats = list(self.formats.values())
        if "identifier" in arguments:
            subject = self._subject(arguments["identifier"])
            formats = [format for format in formats if self._has_record(format, subject)]
        if not formats:
            raise ProtocolError("noMetadataFormats", "The item conforms to none of the formats.")
        described = (
            _elements(
                metadataPrefix=f.prefix, schema=self._schema(f), metadataNamespace=f.namespace
            )
            for f in formats
        )
        return "".join(f"<metadataFormat>{format}</metadataFormat>\n" for format in described)

    def _list_sets(self, arguments: dict[str, str]) -> str:
        if TOKEN in arguments:
            raise ProtocolError("badResumptionToken", "The list of sets has a single page.")
        sets = (_elements(setSpec=name, setName=name) for name in self._sets())
        return "".join(f"<set>{described}</set>\n" for described in sets)

    def _get_record(self, arguments: dict[str, str]) -> str:
        subject = self._subject(arguments["identifier"])
        items = self._items(arguments["metadataPrefix"])
        item = items.find(subject)
        reasons = ["The format has no record of its own for this kind of item."]
        if item:
            xml, reasons = items.metadata([item])[0]
            if not reasons:
                return self._record(items.format, item, xml)
        opening = f"The item cannot conform to {items.format.prefix}."
        raise ProtocolError("cannotDisseminateFormat", " ".join([opening, *reasons]))

    def _list(self, arguments: dict[str, str]) -> str:
        if TOKEN in arguments:
            bookmark = lists.from_token(self.ledger, arguments[TOKEN])
            if bookmark.prefix not in self.formats:
                raise ProtocolError("badResumptionToken", "Its format is no longer offered.")
        else:
            bookmark = lists.start_of(self.ledger, arguments)
        items = self._items(bookmark.prefix)
        if bookmark.set:
            self._sets()
        page = lists.page_at(items, bookmark, self.settings.oai_page_size)
        if arguments["verb"] == "ListRecords":
            lines = [self._record(items.format, item, xml) for item, xml in page.records]
        else:
            lines = [_header(item, is_deleted=not xml) for item, xml in page.records]
        if page.next or TOKEN in arguments:
            token = lists.as_token(self.ledger, page.next) if page.next else ""
            lines.append(f'<{TOKEN} cursor="{bookmark.cursor}">{xml_text(token)}</{TOKEN}>\n')
        return "".join(lines)

    def _record(self, format: MetadataFormat, item: Item, xml: str) -> str:
        if not xml:
            return f"<record>{_header(item, is_deleted=True)}</record>\n"
        # On the wrapper, because the grammar of RDF/XML allows rdf:RDF no such attribute.
        location = xml_attribute(f"{format.namespace} {self._schema(format)}")
        metadata = f"<metadata xsi:schemaLocation={location}>\n{xml}</metadata>"
        return f"<record>{_header(item, is_deleted=False)}{metadata}</record>\n"

    def _schema(self, format: MetadataFormat) -> str:
        return urljoin(self.base_url, format.schema)

    def _items(self, prefix: str) -> Items:
        if prefix not in self.formats:
            offered = ", ".join(self.formats)
            raise ProtocolError("cannotDisseminateFormat", f"The formats here are {offered}.")
        return Items(self.ledger, self.formats[prefix], self.settings, self.helpers)

    def _has_record(self, format: MetadataFormat, subject: Term) -> bool:
        items = self._items(format.prefix)
        item = items.find(subject)
        return item is not None and not items.metadata([item])[0].reasons

    def _subject(self, identifier: str) -> Term:
        subject = f"<{identifier}>"
        if not self.ledger.history.was_ever_a_record(subject):
            raise ProtocolError("idDoesNotExist", "No item has this identifier.")
        return subject

    def _sets(self) -> list[str]:
        if names := self.ledger.history.dataset_names():
            return names
        raise ProtocolError("noSetHierarchy", "The catalogue has no dataset yet.")


def _header(item: Item, *, is_deleted: bool) -> str:
    status = ' status="deleted"' if is_deleted else ""
    head = _elements(identifier=item.identifier, datestamp=item.datestamp)
    return f"<header{status}>{head}{''.join(_elements(setSpec=s) for s in item.sets)}</header>\n"


def _elements(**texts: str) -> str:
    return "".join(f"<{name}>{xml_text(text)}</{name}>" for name, text in texts.items())
