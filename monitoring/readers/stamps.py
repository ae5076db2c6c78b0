"""Taking stamps apart, on whole columns, into a date (still text), a time of day and a zone."""

import polars as pl

from monitoring.instants import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS
from monitoring.readers.dates import parse_date

_CLOCK = r"[0-9]{1,2}:[0-9]{1,2}(?::[0-9]{1,2}(?:[.,:][0-9]+)?)?"
_DATE = r"[0-9]{1,4}[-./][0-9A-Za-z]{1,3}[-./][0-9]{1,4}"
_USUAL = r"^[0-9][0-9./-]{8}[0-9][ T][0-9]{2}:[0-9]{2}(?::[0-9]{2})?$"
_WHOLE_HOUR = (
    r"(?i)(^|[ 日])([0-9]{1,2})[时時点]$"
    rf"|^({_DATE} +)([0-9]{{1,2}}) ?(?:ч|час|год|h|uhr)\.?$"
)
_FEW_CELLS = 2000
_TAIL = (
    r"^\s*(?<meridiem>[ap]\.? ?m\b\.?)?\s*(?:uhr\b|h\b)?\s*"
    r"(?<zone>(?:utc|gmt)? ?[+-][0-9]{1,2}(?::?[0-9]{2})?\b"
    r"|\(?\b(?:z|utc|me[s]?z|msk|[a-z]{2,3}t)\b\)?)?"
    r"\s*(?:\[[a-z_/]+\]|\([a-z /]+\))?(?<rest>.*)$"
)
# Other spellings of the time of day, rewritten with colons.
_RESPELLINGS = [
    (r"([0-9]{1,2}) ?[时時h] ?([0-9]{2})(?:[分m]([0-9]{2})[秒s]|分|m)?$", "${1}:${2}:0${3}"),
    (rf"^({_DATE}[ T_-]+[0-9]{{1,2}})[.-]([0-9]{{2}})(?:[.-]([0-9]{{2}}))?", "${1}:${2}:0${3}"),
    (rf"^({_DATE}|[0-9]{{8}})[ T_-]([0-9]{{2}})([0-9]{{2}})([0-9]{{2}})?", "${1} ${2}:${3}:0${4}"),
    (r":0([0-9]{2})", ":${1}"),
    (rf"(?i)^({_DATE})[ T]([0-9]{{1,2}})( ?[ap]m|z)?$", "${1} ${2}:00${3}"),
    (r"(?i)^([0-9]{1,2}) ?([ap]m)$", "${1}:00 ${2}"),
]


def with_minutes(cells: pl.Series) -> pl.Series:
    """`7时` and `14.03.24 07ч` become times of day. Alone, `7 h` is as likely a length of time."""
    if not cells.filter(~cells.str.contains(":", literal=True)).str.contains(_WHOLE_HOUR).any():
        return cells
    return cells.str.replace(_WHOLE_HOUR, "${1}${2}${3}${4}:00")


def split_stamps(cells: pl.Series) -> pl.DataFrame:
    """Columns: date, clock_ms, zone, until (the text after a dash), and `shaped`.

    `shaped` is true where a cell looks like a date, a time of day or both, even an impossible
    one. `clock_ms` is null where there is no time of day, and -1 where it is impossible.
    """
    if len(cells) < _FEW_CELLS:
        return _split_any(cells)
    numbered = pl.DataFrame({"cell": cells}).with_row_index("row")
    is_usual = cells.str.contains(_USUAL).fill_null(False)
    usual, others = numbered.filter(is_usual), numbered.filter(~is_usual)
    if usual.is_empty():
        return _split_any(cells)
    parts = [_split_usual(usual["cell"]).with_columns(usual["row"])]
    if len(others):
        parts.append(_split_any(others["cell"]).with_columns(others["row"]))
    return pl.concat(parts).sort("row").drop("row")


def _split_usual(cells: pl.Series) -> pl.DataFrame:
    """The quick way, for stamps whose parts stand at fixed places."""
    date = cells.str.head(10)
    dates = pl.Series([text for text in date.unique() if parse_date(text)], dtype=pl.String)
    places = {"hour": 11, "minute": 14, "second": 17}
    fields = {
        name: cells.str.slice(at, 2).cast(pl.Int64, strict=False) for name, at in places.items()
    }
    nothing = pl.lit(None, pl.String)
    return (
        pl.DataFrame({"date": date, **fields})
        .with_columns(meridiem=nothing, part=nothing)
        .select(
            "date",
            clock_ms=_clock_ms(),
            zone=nothing,
            until=nothing,
            shaped=pl.col("date").is_in(dates.implode()),
        )
    )


def _split_any(cells: pl.Series) -> pl.DataFrame:
    parts = _around_clock(cells)
    parts = parts.join(_clocks(parts["clock"], parts["tail"]), on=["clock", "tail"], how="left",
                       maintain_order="left", nulls_equal=True)  # fmt: skip
    date = (pl.col("head") + " " + pl.col("rest").fill_null("")).str.strip_chars(" ,_-@'#T")
    parts = parts.with_columns(date=date.replace("", None))
    dates = [text for text in parts["date"].drop_nulls().unique() if parse_date(text)]
    shaped = pl.col("date").is_in(pl.Series(dates, dtype=pl.String).implode())
    shaped = shaped.fill_null(pl.col("clock_ms").is_not_null())
    return parts.select("date", "clock_ms", "zone", "until", shaped=shaped)


def _around_clock(cells: pl.Series) -> pl.DataFrame:
    """The text before the first time of day, that time, and the text after it."""
    if not cells.str.contains(":", literal=True).all():
        cells = _with_colons(cells)
    clock = cells.str.extract(_CLOCK, 0)
    pieces = cells.str.replace(_CLOCK, "\x1f").str.splitn("\x1f", 2)
    parts = pieces.struct.rename_fields(["head", "tail"]).struct.unnest().with_columns(clock=clock)
    half_day = pl.col("head").str.extract("[上下]午|午[前後]", 0)
    meridiem = half_day.replace({"上午": "am", "午前": "am", "下午": "pm", "午後": "pm"})
    return parts.with_columns(
        head=pl.col("head").str.replace("[上下]午|午[前後]", ""),
        tail=meridiem.fill_null("") + pl.col("tail").str.to_lowercase(),
    )


def _with_colons(cells: pl.Series) -> pl.Series:
    bare = cells.filter(~cells.str.contains(":", literal=True))
    bare = bare.filter(bare.str.contains("[0-9]")).unique()
    respelt = bare
    for pattern, replacement in _RESPELLINGS if len(bare) else []:
        respelt = respelt.str.replace(pattern, replacement)
    return cells if respelt.equals(bare) else cells.replace(bare, respelt)


def _clocks(clock: pl.Series, tail: pl.Series) -> pl.DataFrame:
    """The meaning of each distinct time of day with the text that follows it."""
    distinct = pl.DataFrame({"clock": clock, "tail": tail}).unique()
    # "10:00-11:00" is a range and "10:00-05:00" an offset: only the column as a whole can tell.
    dashed = distinct["tail"].str.extract(r"^ ?-([0-9]{1,2}:[0-9]{2})", 1).drop_nulls()
    is_range = dashed.n_unique() > 2 or dashed.str.contains(r"^00:[1-9]|:[124]5$|^1[3-9]|^2").any()
    dash = r" - |[–~]| to | bis " + ("|-" if is_range else "")
    halves = pl.col("tail").str.replace(dash, "\x1f").str.splitn("\x1f", 2)
    fields = pl.col("clock").str.replace_all("[.,]", ":").str.splitn(":", 4)
    return (
        distinct.with_columns(
            halves.struct[0].str.extract_groups(_TAIL).struct.unnest(),
            fields.struct.rename_fields(["hour", "minute", "second", "part"]).struct.unnest(),
            until=halves.struct[1].str.strip_chars(),
        )
        .with_columns(pl.col("hour", "minute", "second").cast(pl.Int64))
        .select("clock", "tail", "zone", "rest", "until", clock_ms=_clock_ms())
    )


def _clock_ms() -> pl.Expr:
    hour, minute, second = pl.col("hour"), pl.col("minute"), pl.col("second").fill_null(0)
    half = pl.col("meridiem").str.head(1)
    hour_of_day = (
        pl.when((half == "p") & (hour < 12)).then(hour + 12)
        .when((half == "a") & (hour == 12)).then(0)
        .otherwise(hour)
    )  # fmt: skip
    part_ms = (("0." + pl.col("part")).cast(pl.Float64) * SECOND_MS).round().cast(pl.Int64)
    total = hour_of_day * HOUR_MS + minute * MINUTE_MS + second * SECOND_MS + part_ms.fill_null(0)
    impossible = (minute > 59) | (second > 60) | (total > DAY_MS) | ((half == "a") & (hour > 12))
    return pl.when(impossible).then(-1).otherwise(total)
