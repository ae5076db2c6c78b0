"""An hourly feed makes 24 blocks a day for each channel. Joined, they are read as fast as one."""

from collections.abc import Iterator

from django.db import connection, transaction

from monitoring.instants import DAY_MS
from monitoring.models.channels import Channel
from monitoring.models.deliveries import MergedBlock
from projects.models import Project
from projects.services.change import lock_project

_JOINED = f"""
SELECT channel_id, floor(start_ms / {DAY_MS}.0)::int AS day, min(start_ms), max(end_ms), max(id),
       string_agg(runs, '' ORDER BY id), string_agg(numbers, '' ORDER BY id)
FROM monitoring_block WHERE piecemeal AND channel_id = %(channel)s AND {{blocks}}
GROUP BY channel_id, day
"""
_SO_FAR = """(
    SELECT coalesce(max(last_block_id), 0) FROM monitoring_mergedblock
    WHERE channel_id = %(channel)s
)"""
_COLUMNS = "channel_id, day, start_ms, end_ms, last_block_id, runs, numbers"
_MERGE = f"""
INSERT INTO monitoring_mergedblock AS merged ({_COLUMNS})
{_JOINED.format(blocks=f"id > {_SO_FAR}")}
ON CONFLICT (channel_id, day) DO UPDATE SET
    start_ms = least(merged.start_ms, excluded.start_ms),
    end_ms = greatest(merged.end_ms, excluded.end_ms),
    last_block_id = excluded.last_block_id,
    runs = merged.runs || excluded.runs,
    numbers = merged.numbers || excluded.numbers
"""
_DIFFERING = f"""
WITH made AS ({_JOINED.format(blocks=f"id <= {_SO_FAR}")}),
     kept AS (SELECT {_COLUMNS} FROM monitoring_mergedblock WHERE channel_id = %(channel)s)
SELECT count(*) FROM ((TABLE made EXCEPT TABLE kept) UNION (TABLE kept EXCEPT TABLE made)) AS odd
"""


def merge_blocks(project: Project, afresh: bool = False) -> None:
    for channel in Channel.with_removed.filter(project=project):
        with transaction.atomic(), connection.cursor() as cursor:
            lock_project(project)
            if afresh:
                MergedBlock.objects.filter(channel=channel).delete()
            cursor.execute(_MERGE, {"channel": channel.pk})


def merged_faults(project: Project) -> Iterator[str]:
    for channel in Channel.with_removed.filter(project=project):
        with connection.cursor() as cursor:
            cursor.execute(_DIFFERING, {"channel": channel.pk})
            if cursor.fetchone()[0]:
                yield (
                    f"the merged readings of {channel} differ from those delivered; "
                    "`mrv merge-readings --afresh` makes them again"
                )
