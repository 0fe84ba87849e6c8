"""Keeping a response's headers within the 4 KiB that nginx reads. It answers 502 to more."""

from flask import Response
from markupsafe import escape

# The rest is for the status line and what the server adds, such as Date.
_MOST_BYTES = 4096 - 256
# Beside it there is room for all other headers, and the link that names the profile.
LONGEST_LOCATION = 2900
_FORWARDING = (
    '<!doctype html><meta http-equiv="refresh" content="0; url={0}"><title>{0}</title>'
    '<a href="{0}">{0}</a>\n'
)


def fit(response: Response) -> None:
    """`Link` keeps those of its links that there is room for, the earlier first."""
    headers = response.headers
    if _size(response) <= _MOST_BYTES:
        return
    links = headers.pop("Link", "").replace(", <", "\n<").splitlines()
    if "Location" in headers and _size(response) > _MOST_BYTES:
        response.set_data(_FORWARDING.format(escape(headers.pop("Location"))))
        response.status_code, response.mimetype = 200, "text/html"
    room, kept = _MOST_BYTES - _size(response) - len("Link: "), []
    for link in links:
        if (size := len(link.encode()) + 2) <= room:
            kept.append(link)
            room -= size
    if kept:
        headers["Link"] = ", ".join(kept)


def _size(response: Response) -> int:
    return len("".join(f"{name}: {value}\r\n" for name, value in response.headers).encode())
