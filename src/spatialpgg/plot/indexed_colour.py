"""Pictures in at most 255 colours, which take a third of the bytes.

Pillow's own methods average colours, so that white turns grey and a thin curve changes its hue. Here every colour that
fills an area stays exact.
"""

import io

import numpy as np
from PIL import Image, PngImagePlugin

MOST_COLOURS = 255  # a GIF keeps one more for what stays as in the frame before


def reduced(pixels: np.ndarray) -> Image.Image:
    """From RGBA bytes. Colours that agree in their upper five bits become the commonest of them."""
    packed = np.ascontiguousarray(pixels).view("<u4")[..., 0] & 0xFFFFFF
    colours, counts = np.unique(packed, return_counts=True)
    common = colours[np.argsort(-counts, kind="stable")]
    kept = common[np.sort(np.unique(common & 0xF8F8F8, return_index=True)[1])[:MOST_COLOURS]]
    every, palette = (
        np.stack([each & 255, each >> 8 & 255, each >> 16], axis=1).astype(int) for each in (colours, kept)
    )
    nearest = np.argmin((palette**2).sum(axis=1) - 2 * every @ palette.T, axis=1).astype(np.uint8)
    picture = Image.fromarray(nearest[np.searchsorted(colours, packed)])
    picture.putpalette(palette.astype(np.uint8).tobytes())
    return picture


def reduced_png(png: bytes) -> bytes:
    """With the same metadata."""
    picture, text, buffer = PngImagePlugin.PngImageFile(io.BytesIO(png)), PngImagePlugin.PngInfo(), io.BytesIO()
    for key, value in picture.text.items():
        text.add_text(key, value)
    reduced(np.asarray(picture.convert("RGBA"))).save(buffer, "png", pnginfo=text, dpi=picture.info["dpi"])
    return buffer.getvalue()
