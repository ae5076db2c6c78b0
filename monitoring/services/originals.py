"""Finds a stored reading in the file that it came from."""

from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from monitoring.readers import ReadError, Settings
from monitoring.readers.excerpts import Excerpt
from monitoring.readers.reading import ColumnInFile
from monitoring.recipes import Mapped, Recipe, settled, stored_recipe, stored_settings
from monitoring.services.parsed_files import FileToRead
from monitoring.services.store import delivered_reading
from projects.errors import Refusal


class Original(NamedTuple):
    mapped: Mapped
    start: datetime
    end: datetime
    value: float  # in the channel's unit
    excerpt: Excerpt


def original_of(
    delivery: Delivery,
    channel_id: int | None,
    start_ms: int | None,
    patience_s: float | None = None,
) -> Original:
    """By default the delivery's first channel, and its first reading.

    A small file is read again. Any other has an index, which is made now if it is lacking.
    """
    recipe = stored_recipe(delivery.recipe, is_file=True)
    mapped = next((each for each in recipe.columns if channel_id in (None, each.channel_id)), None)
    lacking = Refusal(_("This file holds no such reading."))
    if delivery.file is None or mapped is None:
        raise lacking
    if not (found := delivered_reading(delivery, mapped.channel_id, start_ms)):
        raise lacking
    row, reading = found
    settings = stored_settings(delivery.settings, recipe)
    file = FileToRead.stored(delivery.file, patience_s=patience_s)
    try:
        if file.small_content is not None:
            excerpt = _read_again(file.small_content, settings, recipe, mapped.column, row)
        else:
            excerpt = file.line_index(settings).excerpt(mapped.column, recipe.repeated, row)
    except ReadError as error:
        raise Refusal(error) from error
    if excerpt is None:
        raise lacking
    span = from_ms(int(reading.start_ms[0])), from_ms(int(reading.end_ms[0]))
    return Original(mapped, *span, float(reading.values[0]), excerpt)


def _read_again(
    content: bytes, settings: Settings, recipe: Recipe, name: str, row: int
) -> Excerpt | None:
    in_file = ColumnInFile(content, settings, name)
    column = settled(next(each for each in in_file.table().columns if each.name == name), recipe)
    return in_file.excerpt(int(column.times_ms[row]), int(column.lines[row]))
