"""LaTeX as MathML, which browsers show with no script and no network."""

import html
import re
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

# Browsers stretch no underline, so the page draws it.
_UNWANTED = re.compile(r"\\mathopen\{\}|(?<=\\textcolor\{red\}\{)\\underline")
_OPENINGS = ("(", "[", "=", "<", ">")
_ACTIVE = ("href", "style", "class")  # attributes that a symbol's own LaTeX may not set


@lru_cache(maxsize=1 << 12)
def mathml(latex: str) -> Markup:
    try:
        math = convert_to_element(_UNWANTED.sub("", latex))
    except Exception:  # its errors share no base class
        return Markup("<code>{}</code>").format(latex)
    math.attrib = {"displaystyle": "true"}
    for element in math.iter():
        element.text = element.text and html.unescape(element.text)
        element.attrib = {k: v for k, v in element.attrib.items() if k not in _ACTIVE}
    for row in math.iter("mrow"):
        for before, sign in pairwise(row):
            if sign.text == "\N{MINUS SIGN}" and before.text in _OPENINGS:
                sign.set("form", "prefix")
    return Markup(tostring(math, "unicode", short_empty_elements=False))
