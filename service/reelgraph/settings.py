"""Every setting, with its default and help. Flags win over `REELGRAPH_*` and `reelgraph.toml`."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from reelgraph.errors import UsageError

DEFAULT_DATA = "reelgraph-data"
SETTINGS_FILE = "reelgraph.toml"
_ADDRESSES = ("site_url", "base_iri", "namespaces", "default_rights")
_ADDRESS = re.compile(r"https?://[^\s/?#<>\"{}|\\^`]+(/[^\s?#<>\"{}|\\^`]*)?")
_STORE_URLS = ("store_url", "store_update_url")
_TABLES = {
    "replacements": '"old value" = "new value"',
    "dataset_languages": 'dataset = "language"',
    "dataset_titles": 'dataset = "title"',
    "dataset_publishers": 'dataset = "name"',
    "dataset_licences": 'dataset = "https://address-of-the-licence"',
}
_LINK = re.compile(
    r"https?://[\w.-]+(:\d+)?([/?]([\w.~!$&'()*+,;=:@/?-]|%[0-9A-Fa-f]{2})*)?(#[\w.~/-]*)?"
)
_NOT_TEXT = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_GRAPH = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>\"{}|\\^`]+")
_TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "off", "0"), False)
# No message repeats these. A mistyped address may have a password in it.
_TOKENS = ("store_token", "store_update_token")
_SECRETS = ("store_password", "store_update_password", *_TOKENS, *_STORE_URLS)


def _setting(default: Any, help: str, *, secret: bool = False) -> Any:
    return field(default=default, repr=not secret, metadata={"help": help})


@dataclass(frozen=True)
class Settings:
    data: Path = Path(DEFAULT_DATA)

    host: str = _setting("127.0.0.1", "Address that `serve` listens on.")
    port: int = _setting(8000, "Port that `serve` listens on.")
    workers: int = _setting(2, "Web server processes.")
    site_url: str = _setting("", "Public address of the site, path prefix included.")
    site_name: str = _setting("Reelgraph", "Name of the site on its pages.")
    base_iri: str = _setting("", "Namespace for minted IRIs. Read when the data directory is made.")
    namespaces: tuple[str, ...] = _setting(
        ("https://www.filmportal.de/",), "Namespaces served at the site's root besides `base_iri`."
    )
    public_sources: bool = _setting(True, "Whether `/source` serves the delivered files.")
    profile_dirs: tuple[str, ...] = _setting((), "Folders that hold further profiles.")
    dataset_titles: tuple[tuple[str, str], ...] = _setting(
        (), "Titles of datasets, for their pages, VoID and DCAT."
    )
    dataset_publishers: tuple[tuple[str, str], ...] = _setting((), "Their publishers' names.")
    dataset_licences: tuple[tuple[str, str], ...] = _setting((), "The addresses of their licences.")

    default_provider: str = _setting("", "`edm:provider` for exported records that have none.")
    default_data_provider: str = _setting("", "`edm:dataProvider`, likewise.")
    default_rights: str = _setting("", "`edm:rights`, likewise: the URI of a rights statement.")
    default_language: str = _setting(
        "", "Language for exported texts that have none, such as `de`."
    )
    dataset_languages: tuple[tuple[str, str], ...] = _setting(
        (), "The same for single datasets. It wins over `default_language`."
    )
    replacements: tuple[tuple[str, str], ...] = _setting(
        (), "Values to write in place of others in exports and OAI-PMH."
    )

    max_file_mb: int = _setting(4096, "Largest file that is read, in MiB.")
    max_memory_mb: int = _setting(0, "Memory for reading one file, in MiB. 0: the machine's.")
    max_unpacked_mb: int = _setting(32768, "Most that one archive may unpack to, in MiB.")
    max_archive_depth: int = _setting(5, "Most archives inside one another.")

    max_downloads: int = _setting(16, "Large responses that each web server process sends at once.")
    max_uploads: int = _setting(16, "Large requests that each web server process receives at once.")
    client_timeout: float = _setting(120.0, "Seconds in which a client must send or take 64 KiB.")
    query_timeout: float = _setting(30.0, "Longest that a SPARQL query may run, in seconds.")
    query_memory_mb: int = _setting(1024, "Most memory that a query process may use, in MiB.")
    query_max_length: int = _setting(100_000, "Longest SPARQL query, in characters.")
    query_max_result_mb: int = _setting(64, "Largest SPARQL result, in MiB.")
    query_copy_mb: int = _setting(1536, "Memory for the copy that queries read, in MiB. 0: none.")
    query_processes: int = _setting(
        2, "Query processes for each web server process. `serve` shares them among all."
    )
    query_queue: int = _setting(16, "Queries that may wait in each web server process.")
    upload_max_mb: int = _setting(64, "Largest file that `/validate` takes, in MiB.")
    upload_timeout: float = _setting(60.0, "Longest that checking an upload may run, in seconds.")
    upload_memory_mb: int = _setting(1024, "Most memory that checking an upload may use, in MiB.")
    upload_processes: int = _setting(1, "Upload processes for each web server process.")
    upload_queue: int = _setting(4, "Uploads that may wait in each web server process.")
    admin_email: str = _setting("nobody@example.invalid", "The contact that OAI-PMH publishes.")
    oai_page_size: int = _setting(100, "Records in one OAI-PMH response.")
    oai_processes: int = _setting(
        1, "Processes that help each web server process with OAI-PMH lists. May be 0."
    )
    harvest_timeout: float = _setting(120.0, "Longest wait for one harvested page, in seconds.")
    harvest_attempts: int = _setting(5, "Most tries for one harvested page.")
    harvest_max_wait: float = _setting(600.0, "Longest pause between two tries, in seconds.")

    store_url: str = _setting("", "SPARQL query endpoint of an external store. Empty: embedded.")
    store_update_url: str = _setting("", "Its update endpoint, if that is another.")
    store_graph: str = _setting("", "Named graph for the catalogue. Empty: the default graph.")
    store_auth: str = _setting("basic", "How to log in to the store: `basic` or `digest`.")
    store_user: str = _setting("", "User at the store.")
    store_password: str = _setting("", "That user's password.", secret=True)
    store_update_user: str = _setting("", "User for updates, if that is another.")
    store_update_password: str = _setting("", "That user's password.", secret=True)
    store_token: str = _setting("", "Bearer token for the store, in place of a user.", secret=True)
    store_update_token: str = _setting("", "Bearer token for updates, if another.", secret=True)
    store_timeout: float = _setting(10.0, "Longest wait for a look-up in the store, in seconds.")
    store_update_timeout: float = _setting(300.0, "Longest wait for one update, in seconds.")
    store_batch: int = _setting(1000, "Most statements in one update.")

    @property
    def address(self) -> str:
        """The site's address with a final slash, from `site_url` or else from host and port."""
        if self.site_url:
            return self.site_url.rstrip("/") + "/"
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return f"http://[{host}]:{self.port}/" if ":" in host else f"http://{host}:{self.port}/"

    @property
    def new_base_iri(self) -> str:
        """The `base_iri` that a data directory gets if it is made now."""
        return self.base_iri.rstrip("/") + "/" if self.base_iri else self.address


DEFAULTS: dict[str, Any] = {f.name: f.default for f in fields(Settings) if f.name != "data"}


def read_settings(data: str | os.PathLike[str] | None = None, **flags: Any) -> Settings:
    """Gather the settings for a data directory. A flag that is `None` was not given."""
    directory = Path(data or os.environ.get("REELGRAPH_DATA") or DEFAULT_DATA).absolute()
    path = directory / SETTINGS_FILE
    chosen = _checked(_read_file(path), str(path))
    for name in DEFAULTS:
        variable = f"REELGRAPH_{name.upper()}"
        if os.environ.get(variable):
            chosen |= _checked({name: os.environ[variable]}, variable)
    chosen |= _checked({k: v for k, v in flags.items() if v is not None}, "option")
    return Settings(data=directory, **chosen)


def _read_file(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        # It tells UTF-8, UTF-16 and UTF-32 apart in any text that begins with a BOM or in ASCII.
        return tomllib.loads(raw.decode(json.detect_encoding(raw)))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "ignore").count("\n") + 1
        raise UsageError(
            f"{path}: line {line} has a character that is not in UTF-8. Save the file as UTF-8."
        ) from None
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: {error}") from error


def _checked(given: Mapping[str, Any], origin: str) -> dict[str, Any]:
    checked = {}
    for name, value in given.items():
        if name not in DEFAULTS:
            raise UsageError(f"{origin}: there is no setting {name!r}")
        try:
            checked[name] = _convert(name, value)
        except ValueError as error:
            shown = "" if name in _SECRETS else f", not {value!r}"
            raise UsageError(f"{origin}: {name} must be {error}{shown}") from None
    return checked


def _convert(name: str, value: Any) -> Any:
    default = DEFAULTS[name]
    if name in _TABLES:
        return _table(name, value)
    if isinstance(default, tuple):
        items = [v.strip() for v in value.split(",")] if isinstance(value, str) else value
        if not isinstance(items, list | tuple):
            raise ValueError("a list of strings")
        return tuple(_string(name, item) for item in items if item != "")
    if isinstance(default, bool):
        if (truth := _TRUTHS.get(str(value).strip().lower())) is None:
            raise ValueError("true or false")
        return truth
    if isinstance(default, int | float):
        expected = "a whole number" if isinstance(default, int) else "a number"
        try:
            number = type(default)(str(value))
        except ValueError:
            raise ValueError(expected) from None
        highest = 65535 if name == "port" else 2**40
        if name in ("query_copy_mb", "oai_processes"):
            if not 0 <= number <= highest:
                raise ValueError(f"{expected} from 0 to {highest}")
        elif not 0 < number <= highest and number != default:
            raise ValueError(f"{expected} above 0 and at most {highest}")
        return number
    return _string(name, value)


def _table(name: str, value: Any) -> tuple[tuple[str, str], ...]:
    expected = f"a table of texts, each {_TABLES[name]} (in the environment, as JSON)"
    try:
        table = dict(json.loads(value) if isinstance(value, str) else value)
    except (TypeError, ValueError):
        raise ValueError(expected) from None
    if not all(isinstance(text, str) and text.strip() for pair in table.items() for text in pair):
        raise ValueError(expected)
    rows = tuple((old.strip(), new.strip()) for old, new in table.items())
    if name == "dataset_licences" and not all(_LINK.fullmatch(link) for _, link in rows):
        raise ValueError(expected)
    if name.startswith("dataset_") and any(_NOT_TEXT.search(text) for _, text in rows):
        raise ValueError("a table of texts in UTF-8, each of one line")
    return rows


def _string(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError("a string")
    string = str(value)
    if name in _STORE_URLS and "@" in string:
        raise ValueError("an address without credentials (see store_user and store_password)")
    if name in (*_ADDRESSES, *_STORE_URLS) and string and not _ADDRESS.fullmatch(string):
        raise ValueError("an http or https address without query or fragment")
    if name == "store_graph" and string and not _GRAPH.fullmatch(string):
        raise ValueError("an absolute IRI")
    if name == "store_auth" and string not in ("basic", "digest"):
        raise ValueError('"basic" or "digest"')
    if name in _TOKENS:
        # A token is often read from a file, with its line end.
        string = string.strip()
        if not re.fullmatch("[!-~]*", string):
            raise ValueError("the token alone, in ASCII and without spaces")
    if name in _SECRETS and re.search("[\ud800-\udfff]", string):
        raise ValueError("UTF-8")
    return string
