"""Small copies of photos. The stored file stays as it was sent."""

from io import BytesIO

from django.core.cache import cache
from PIL import Image, ImageOps

from projects.models import StoredFile

LONGEST_SIDE_PX = 320
MOST_PIXELS = 50_000_000  # after a JPEG is scaled down as it is read
FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP", "AVIF")
A_WEEK_S = 7 * 24 * 3600


def thumbnail_of(file: StoredFile) -> bytes:
    """Return a JPEG, or nothing if the file is no picture that can be read."""
    return cache.get_or_set(f"thumbnail:{file.sha256}", lambda: _scaled(file), A_WEEK_S) or b""


def _scaled(file: StoredFile) -> bytes:
    size, written = (LONGEST_SIDE_PX, LONGEST_SIDE_PX), BytesIO()
    try:
        with Image.open(BytesIO(file.read()), formats=FORMATS) as photo:
            photo.draft("RGB", size)
            if photo.width * photo.height > MOST_PIXELS:
                return b""
            photo.thumbnail(size)
            upright = ImageOps.exif_transpose(photo).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return b""
    on_white = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)
    on_white.convert("RGB").save(written, "JPEG", quality=80)
    return written.getvalue()
