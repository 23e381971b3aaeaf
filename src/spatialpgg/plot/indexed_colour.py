"""Pictures in at most 255 colours, which take a third of the bytes.

Pillow's own methods average colours, so that white turns grey and a thin curve changes its hue. Here every colour that
fills an area stays exact. A colour is packed into one integer, as 0xBBGGRR.
"""

import io

import numpy as np
from PIL import Image, PngImagePlugin

MOST_COLOURS = 255  # a GIF keeps one more for what stays as in the frame before
WITHOUT_ALPHA = 0xFFFFFF
UPPER_FIVE_BITS = 0xF8F8F8  # of red, green and blue


def reduced(pixels: np.ndarray) -> Image.Image:
    """Return a picture with a palette, from RGBA bytes. Each pixel gets the nearest of the colours that are kept."""
    packed = np.ascontiguousarray(pixels).view("<u4")[..., 0] & WITHOUT_ALPHA
    colours, counts = np.unique(packed, return_counts=True)
    palette = _as_rgb(_colours_to_keep(colours, counts))

    # The squared distance from each colour to each of the palette, less a term that is the same for all of those.
    distances = (palette**2).sum(axis=1) - 2 * _as_rgb(colours) @ palette.T
    nearest = np.argmin(distances, axis=1).astype(np.uint8)

    picture = Image.fromarray(nearest[np.searchsorted(colours, packed)])
    picture.putpalette(palette.astype(np.uint8).tobytes())
    return picture


def reduced_png(png: bytes) -> bytes:
    """Return the PNG with a palette, and with the same metadata."""
    original = PngImagePlugin.PngImageFile(io.BytesIO(png))
    metadata = PngImagePlugin.PngInfo()
    for key, value in original.text.items():
        metadata.add_text(key, value)
    picture = reduced(np.asarray(original.convert("RGBA")))
    buffer = io.BytesIO()
    picture.save(buffer, "png", pnginfo=metadata, dpi=original.info["dpi"])
    return buffer.getvalue()


def _colours_to_keep(colours: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Return the commonest colours. Of those that agree in their upper five bits, only the commonest is kept."""
    commonest_first = colours[np.argsort(-counts, kind="stable")]
    _, first_of_their_kind = np.unique(commonest_first & UPPER_FIVE_BITS, return_index=True)
    return commonest_first[np.sort(first_of_their_kind)[:MOST_COLOURS]]


def _as_rgb(packed: np.ndarray) -> np.ndarray:
    red = packed & 255
    green = (packed >> 8) & 255
    blue = packed >> 16
    return np.stack([red, green, blue], axis=1).astype(int)
