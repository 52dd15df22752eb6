"""A phone's photo as a plain JPEG, which every browser shows and which carries nothing else."""

from io import BytesIO

from pi_heif import register_heif_opener
from PIL import Image, ImageOps
from PIL.ExifTags import Base

LONGEST_SIDE = 3000  # About 250 dots an inch on a page of A4.
MAX_MEGAPIXELS = 65
# What decoders raise for a damaged file.
_DAMAGE = (OSError, ValueError, EOFError, SyntaxError, RuntimeError, Image.DecompressionBombError)

register_heif_opener()


def as_jpeg(data: bytes) -> bytes | None:
    """Upright, and without the place where it was taken. None if it is no usable photo."""
    try:
        with Image.open(BytesIO(data), formats=("JPEG", "PNG", "WEBP", "HEIF")) as photo:
            # A large JPEG can be decoded at a fraction of its size.
            photo.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            if photo.width * photo.height > MAX_MEGAPIXELS * 1e6:
                return None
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
    except _DAMAGE:
        return None
    # Notes from a tablet are often ink on a transparent ground.
    page = Image.new("RGB", upright.size, "white")
    page.paste(upright, mask=upright)
    saved = BytesIO()
    page.save(saved, "JPEG", quality=85)
    return saved.getvalue()
