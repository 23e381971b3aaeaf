"""Texts, colours, markers and lengths that a user gives for a figure.

Only matplotlib can judge maths and colours. It is imported when a study has some, since every job reads the study.
"""

import re
import unicodedata
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from spatialpgg.inputs.validation_errors import did_you_mean
from spatialpgg.inputs.values import WORD

INCHES_IN = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0, "pt": 1 / 72.27}  # TeX's point, as \the\columnwidth gives it
LENGTH = re.compile(rf"(\d+\.?\d*|\.\d+) *({'|'.join(INCHES_IN)})")
DOLLAR = re.compile(r"(?<!\\)\$")  # one that begins or ends maths

MARKER_WORDS = ("circle", "square", "diamond", "triangle", "triangle_down", "plus", "cross", "star", "dot")
MARKERS = dict(zip(MARKER_WORDS, "osD^v+x*.", strict=True)) | {"none": "none"}
FURTHER_MARKERS = "<>dphPX|_"  # matplotlib's symbols, which may be typed too


def inches(length: str) -> float:
    """Return a length such as `8.6 cm` in inches."""
    match = LENGTH.fullmatch(length)
    if not match:
        raise ValueError("should be a number with a decimal point and one of mm, cm, in and pt, such as 8.6 cm")
    return float(match[1]) * INCHES_IN[match[2]]


def _between(least: str, most: str) -> AfterValidator:
    def checked(length: str) -> str:
        if not inches(least) <= inches(length) <= inches(most):
            raise ValueError(f"should be from {least} to {most}")
        return length

    return AfterValidator(checked)


def _drawable_text(text: str) -> str:
    has_control_sign = any(unicodedata.category(sign) == "Cc" for sign in text.replace("\n", ""))
    lines = text.split("\n")
    has_open_maths = any(len(DOLLAR.findall(line)) % 2 for line in lines)
    if has_control_sign or (has_open_maths and len(lines) > 1):
        raise ValueError("has a control character; in double quotes a backslash makes one, so use single quotes")
    if has_open_maths:
        raise ValueError(r"has a $ without its partner; write \$ for a dollar sign")
    for line in lines:
        if DOLLAR.search(line):
            _check_maths(line)
    return text


def _check_maths(line: str) -> None:
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(line)
    except (ValueError, RecursionError) as error:
        last_line = str(error).strip().splitlines()[-1]
        reason = re.sub(r"^\w+Exception: |,? +(found |\(at char).*", "", last_line)
        raise ValueError(f"has maths that matplotlib cannot set ({reason})") from None


def _colour(text: str) -> str:
    from matplotlib.colors import CSS4_COLORS, is_color_like

    colour = text.strip()
    if not is_color_like(colour):
        raise ValueError(f"should be a colour, such as navy or '#0b3f8c'{did_you_mean(colour, CSS4_COLORS)}")
    return colour


def _colour_map(text: str) -> str:
    from matplotlib import colormaps

    name = text.strip()
    if name not in colormaps:
        raise ValueError(f"should be a colour map of matplotlib, such as magma{did_you_mean(name, list(colormaps))}")
    return name


def _marker(text: str) -> str:
    """Return matplotlib's symbol for it."""
    marker = text.strip()
    if marker in (*MARKERS.values(), *FURTHER_MARKERS):
        return marker
    if marker.lower() not in MARKERS:
        raise ValueError(f"should be one of {', '.join(MARKERS)}")
    return MARKERS[marker.lower()]


Text = Annotated[str, Field(max_length=200), AfterValidator(_drawable_text)]
Colour = Annotated[str, AfterValidator(_colour)]
ColourMap = Annotated[str, AfterValidator(_colour_map)]
Marker = Annotated[str, AfterValidator(_marker)]
Line = Annotated[Literal["solid", "dashed", "dotted", "dashdot", "none"], WORD]
Width = Annotated[str, WORD, _between("5 cm", "60 cm")]
Height = Annotated[str, WORD, _between("3 cm", "60 cm")]
