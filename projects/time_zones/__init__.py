"""Time zone rules. It needs no Django.

Governments change their clocks, so the rules on two machines, or in two years, can differ. All
conversions take them from the `tzdata` package, and a delivery or a run pins the offsets that it
used. A function here that takes a `zone` takes a name, such as Europe/Kyiv, or what `as_pinned`
returns.
"""

from projects.time_zones.pinning import as_pinned, name_of, offsets_text, zone_info
from projects.time_zones.rules import Offset, offsets_between

__all__ = ["Offset", "as_pinned", "name_of", "offsets_between", "offsets_text", "zone_info"]
