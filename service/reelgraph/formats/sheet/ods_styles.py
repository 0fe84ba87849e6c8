"""The data styles of OpenDocument, as the number formats of XLSX that say the same."""

from reelgraph.formats.sheet.package import Element, attributes, local

_LETTERS = {"year": "yy", "month": "m", "day": "d", "hours": "h", "minutes": "m", "seconds": "s"}
_MOST_DIGITS = 30


class Styles:
    def __init__(self) -> None:
        self.hidden_tables: set[str] = set()
        self.hiding_text: set[str] = set()
        self._styles: dict[str, dict[str, str]] = {}
        # Each data style's own code, and the conditions under which another applies.
        self._data: dict[str, tuple[str, list[dict[str, str]]]] = {}
        self._codes: dict[str, str] = {}

    def add(self, styles: Element) -> None:
        for style in styles:
            about = attributes(style)
            if local(style).endswith("-style") and "name" in about:
                maps = [attributes(child) for child in style.iterfind("{*}map")]
                code = "".join(map(_code, style))
                if local(style) == "text-style" and "@" not in code:
                    self.hiding_text.add(about["name"])
                if local(style) == "percentage-style":
                    code = code.replace("\\%", "%")
                if about.get("truncate-on-overflow") == "false":
                    unit = code[: len(code) - len(code.lstrip(code[:1]))]
                    code = f"[{unit}]{code[len(unit) :]}" if unit[:1] in "hms" else code
                self._data[about["name"]] = code, maps
            elif about.get("family") == "table-cell":
                self._styles[about.get("name", "")] = about
            elif any(attributes(child).get("display") == "false" for child in style):
                self.hidden_tables.add(about.get("name", ""))

    def code(self, style: str) -> str:
        """Of a cell style, or of the nearest that it inherits from."""
        if style not in self._codes:
            self._codes[style] = ""
            about = self._styles.get(style, {})
            if (name := about.get("data-style-name")) in self._data:
                self._codes[style] = self._sections(name or "")
            elif "parent-style-name" in about:
                self._codes[style] = self.code(about["parent-style-name"])
        return self._codes[style]

    def _sections(self, name: str) -> str:
        code, maps = self._data[name]
        sections = [
            f"[{rule.get('condition', '').removeprefix('value()').replace('!=', '<>')}]"
            + self._data.get(rule.get("apply-style-name", ""), ("General",))[0]
            for rule in maps
        ]
        # One that hides text has no "@" to be known by, so it must be the fourth.
        if name in self.hiding_text:
            sections = [*sections, code, code, code][:3]
        return ";".join([*sections, code or '""'])


def _code(part: Element) -> str:
    name, about = local(part), attributes(part)
    if name in ("text", "currency-symbol"):
        return _quoted(part.text or "")
    if name in _LETTERS:
        width = 3 if about.get("textual") == "true" else 2 if about.get("style") == "long" else 1
        decimals = "0" * _count(about.get("decimal-places"))
        return _LETTERS[name] * width + (f".{decimals}" if decimals else "")
    if name == "number":
        return _number(part, about)
    if name == "fraction":
        return "# ???/???" if "min-integer-digits" in about else "???/???"
    others = {"scientific-number": "General", "boolean": "General", "text-content": "@"}
    return "ddd" if name == "day-of-week" else others.get(name, "")


def _number(part: Element, about: dict[str, str]) -> str:
    zeros = _count(about.get("min-integer-digits"))
    if "decimal-places" not in about and zeros < 2 and not len(part):
        return "General"
    embedded = {_count(attributes(text).get("position")): text.text or "" for text in part}
    whole = "".join(
        ("0" if n < zeros else "#") + (_quoted(embedded[n]) if n in embedded else "")
        for n in range(max(zeros - 1, *embedded, 0), -1, -1)
    )
    most = _count(about.get("decimal-places"))
    least = _count(about.get("min-decimal-places", str(most)))
    return whole + ("." + ("0" * least).ljust(most, "#") if most else "")


def _count(text: str | None) -> int:
    return max(0, min(int(text or 0), _MOST_DIGITS))


def _quoted(text: str) -> str:
    return "".join(f"\\{letter}" for letter in text)
