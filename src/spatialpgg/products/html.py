"""Pieces of a study's page. They are built as elements, so that text can never become markup."""

from collections.abc import Sequence
from urllib.parse import quote
from xml.etree.ElementTree import Element

Content = Element | str | None


def tag(name: str, *contents: Content, **attributes: str) -> Element:
    """`class_` stands for the attribute class."""
    element = Element(name, {key.rstrip("_"): value for key, value in attributes.items()})
    for content in contents:
        if isinstance(content, Element):
            element.append(content)
        elif content and len(element):
            element[-1].tail = (element[-1].tail or "") + content
        elif content:
            element.text = (element.text or "") + content
    return element


def listed(*contents: Content) -> Sequence[Content]:
    """With commas between them."""
    return [part for content in contents if content is not None for part in (", ", content)][1:]


def link(path: str, text: str = "") -> Element:
    """To a file, by its path within the study's folder."""
    return tag("a", text or path.rpartition("/")[2], href=quote(path))


def anchor(product: str) -> str:
    """The id of a product's part of the page."""
    return f"product-{quote(product).replace('%', '~')}"


def link_to_product(product: str) -> Element:
    return tag("a", product, href=f"#{anchor(product)}")
