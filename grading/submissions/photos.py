"""A phone's photo as a plain JPEG, which every browser shows and which carries nothing else."""

from contextlib import nullcontext
from io import BytesIO
from threading import Lock

from pi_heif import register_heif_opener
from PIL import Image, ImageOps
from PIL.ExifTags import Base

LONGEST_SIDE = 3000  # About 250 dots an inch on a page of A4.
MAX_MEGAPIXELS = 65
# What decoders raise for a damaged file.
_DAMAGE = (OSError, ValueError, EOFError, SyntaxError, RuntimeError, Image.DecompressionBombError)
# Decoding takes up to ten bytes a pixel, so larger photos take turns.
_SMALL_MEGAPIXELS, _large_photo = 25, Lock()

register_heif_opener()


def _upright(photo: Image.Image) -> Image.Image:
    if photo.mode.startswith("I"):  # A scan with 16 bits of grey.
        small = photo.point(lambda level: level / 257).convert("L")
    else:
        small = photo.convert("RGBA") if photo.mode in ("1", "P") else photo
    small.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    upright = small.convert("RGBA")
    # Turning would rewrite all the metadata, and fail on any odd entry in it.
    upright.info.clear()
    upright.getexif()[Base.Orientation] = photo.getexif().get(Base.Orientation, 1)
    ImageOps.exif_transpose(upright, in_place=True)
    return upright


def as_jpeg(data: bytes) -> bytes | None:
    """Upright, and without the place where it was taken. None if it is no usable photo."""
    try:
        with Image.open(BytesIO(data), formats=("JPEG", "PNG", "WEBP", "HEIF")) as photo:
            # A large JPEG can be decoded at a fraction of its size, unless it is progressive.
            whole = photo.width * photo.height / 1e6
            photo.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            decoded = whole if "progressive" in photo.info else photo.width * photo.height / 1e6
            if decoded > MAX_MEGAPIXELS:
                return None
            with _large_photo if whole > _SMALL_MEGAPIXELS else nullcontext():
                upright = _upright(photo)
    except _DAMAGE:
        return None
    # Notes from a tablet are often ink on a transparent ground.
    page = Image.new("RGB", upright.size, "white")
    page.paste(upright, mask=upright)
    saved = BytesIO()
    page.save(saved, "JPEG", quality=85)
    return saved.getvalue()
