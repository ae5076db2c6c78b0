"""Time as readings keep it: whole milliseconds since 1970 UTC."""

from datetime import UTC, datetime

SECOND_MS = 1000
MINUTE_MS = 60 * SECOND_MS
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
# Stand-ins for an open end, small enough that their difference fits in 64 bits.
EARLIEST_MS, LATEST_MS = -(2**60), 2**60
SPREADSHEET_DAY_OF_1970 = 25_569


def to_ms(moment: datetime) -> int:
    return round(moment.timestamp() * SECOND_MS)


def from_ms(instant_ms: int) -> datetime:
    return datetime.fromtimestamp(instant_ms / SECOND_MS, UTC)
