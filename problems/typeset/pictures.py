"""Users' images. A problem file holds them as `data:` addresses, so that it stays one file."""

import base64
import io
from functools import lru_cache

from PIL import Image, ImageOps

from problems.typeset.shapes import Figure, Picture
from solver.errors import InputError

MAX_PIXELS = 50_000_000
_LONGEST_SIDE = 1400
_WIDTH, _HEIGHT = 380.0, 220.0  # The room for it on a sheet, in points.


def as_address(upload: bytes) -> str:
    """An uploaded PNG or JPEG, turned upright, put on white and no larger than print needs."""
    picture = _normalised(upload)
    return f"data:{picture.media_type};base64,{base64.b64encode(picture.data).decode()}"


@lru_cache(maxsize=16)
def read_picture(address: str) -> Picture:
    try:
        data = base64.b64decode(address.partition(";base64,")[2])
    except ValueError:
        data = b""
    return _normalised(data)


def picture_figure(address: str) -> Figure:
    picture = read_picture(address)
    return Figure([picture], (0, 0, picture.width, picture.height))


def _normalised(data: bytes) -> Picture:
    """Encoded afresh, so that nothing but the pixels reaches a page or a PDF."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            encoding = "PNG" if opened.format == "PNG" else "JPEG"
            opened.draft(None, (_LONGEST_SIDE, _LONGEST_SIDE))
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(
            "The image has more than {limit} million pixels.", limit=MAX_PIXELS // 10**6
        ) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("The figure must be a PNG or JPEG image.") from None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    paper, output = Image.new("RGB", image.size, "white"), io.BytesIO()
    paper.paste(image, mask=image)
    paper.save(output, encoding, quality=88)
    # A small image is not blown up past the 96 pixels an inch of a screenshot.
    scale = min(_WIDTH / paper.width, _HEIGHT / paper.height, 0.75)
    return Picture(
        output.getvalue(), f"image/{encoding.lower()}", paper.width * scale, paper.height * scale
    )
