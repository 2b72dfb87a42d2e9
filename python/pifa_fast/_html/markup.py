"""The one way from text to HTML, and to plotly's labels. Nothing else may join the two."""

import html
import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Markup(str):
    """HTML. Any other string is text, and is escaped where it enters."""


def joined(parts: Iterable[Any]) -> Markup:
    """Of text, markup, and lists of them."""
    return Markup("".join(map(_escaped, parts)))


def tag(name: str, /, *content: Any, **attributes: str) -> Markup:
    """`name` may end in classes, as in "p.note". An attribute's underscores become hyphens."""
    name, *classes = name.split(".")
    attributes |= {"class": " ".join(classes)} if classes else {}
    written = (f' {key.replace("_", "-")}="{_escaped(each)}"' for key, each in attributes.items())
    end = "" if name in ("img", "meta", "link") else f"</{name}>"
    return Markup(f"<{name}{''.join(written)}>{joined(content)}{end}")


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> Markup:
    head = tag("thead", tag("tr", [tag("th", each, scope="col") for each in heads]))
    body = tag("tbody", [tag("tr", [tag("td", each) for each in row]) for row in rows])
    return tag("div.scrolls", tag("table", head, body))


def bullets(sentences: Iterable[str]) -> Markup:
    return tag("ul", [tag("li", each) for each in sentences])


def label(text: str) -> str:
    """For plotly, which reads tags and entities, %{x} in a template, and $x$ as a formula."""
    escaped = html.escape(_UNPRINTABLE.sub(" ", text), quote=False)
    return escaped.replace("%", "&#37;").replace("$", "&#36;")


def data_script(name: str, value: Any) -> Markup:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json", id=name)


def numbers(values: ArrayLike, decimals: int) -> Any:
    """Short ones for JSON, with None for each that is not finite."""
    rounded = np.round(np.asarray(values, float), decimals) + 0.0
    return np.ma.masked_invalid(rounded).tolist()


def _escaped(part: Any) -> str:
    if isinstance(part, list):
        return joined(part)
    return part if isinstance(part, Markup) else html.escape(_UNPRINTABLE.sub(" ", str(part)))
