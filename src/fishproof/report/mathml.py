"""LaTeX as MathML, which browsers show with no script and no network."""

import html
from functools import lru_cache
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_ACTIVE = ("href", "style", "class")  # attributes that a symbol's own LaTeX may not set


@lru_cache(maxsize=1 << 12)
def mathml(latex: str) -> Markup:
    try:
        # A bare mo for \mathopen{} would keep the bracket after it from stretching.
        math = convert_to_element(latex.replace(r"\mathopen{}", ""))
    except Exception:  # its errors share no base class
        return Markup("<code>{}</code>").format(latex)
    math.attrib = {"displaystyle": "true"}
    for element in math.iter():
        element.text = element.text and html.unescape(element.text)
        element.attrib = {k: v for k, v in element.attrib.items() if k not in _ACTIVE}
    return Markup(tostring(math, "unicode", short_empty_elements=False))
