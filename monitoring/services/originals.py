"""Finds a stored reading in the file that it came from."""

from datetime import datetime
from typing import NamedTuple

import msgspec
import numpy as np
from django.utils.translation import gettext as _

from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from monitoring.readers.excerpts import Excerpt
from monitoring.readers.reading import ColumnInFile
from monitoring.recipes import Mapped, from_table, settled, stored_recipe, stored_settings
from projects.errors import Refusal


class Original(NamedTuple):
    mapped: Mapped
    start: datetime
    end: datetime
    value: float  # in the channel's unit
    excerpt: Excerpt


def original_of(delivery: Delivery, channel_id: int | None, start_ms: int | None) -> Original:
    """It reads the file again. By default the delivery's first channel, and its first reading."""
    recipe = stored_recipe(delivery.recipe, is_file=True)
    mapped = next((each for each in recipe.columns if channel_id in (None, each.channel_id)), None)
    lacking = Refusal(_("This file holds no such reading."))
    if delivery.file is None or mapped is None:
        raise lacking
    settings = stored_settings(delivery.settings, recipe)
    in_file = ColumnInFile(delivery.file.read(), settings, mapped.column)
    table = in_file.table()
    readings = from_table(table, msgspec.structs.replace(recipe, columns=[mapped]))[
        mapped.channel_id
    ]
    rows = (
        np.flatnonzero(readings.start_ms == start_ms)
        if start_ms is not None
        else range(len(readings))
    )
    if not len(rows):
        raise lacking
    row = int(rows[0])
    column = settled(next(each for each in table.columns if each.name == mapped.column), recipe)
    if not (found := in_file.excerpt(int(column.times_ms[row]), int(column.lines[row]))):
        raise lacking
    span = from_ms(int(readings.start_ms[row])), from_ms(int(readings.end_ms[row]))
    return Original(mapped, *span, float(readings.values[row]), found)
