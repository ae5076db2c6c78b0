"""The names of a project's channels, all in one query. They are no part of a fingerprint."""

from collections import Counter

from monitoring.models.channels import Channel
from projects.models import Project


def channel_names(project: Project) -> dict[str, str]:
    """Return them by key. Where two channels have one name, each also shows its key.

    A removed channel is among them unless another has taken its key, as earlier runs name it.
    """
    rows = Channel.with_removed.filter(project=project).select_related("asset")
    channels = {each.key: each for each in rows.order_by("-removed", "id")}
    for channel in channels.values():
        channel.project = project
    names = {key: channel.display_name for key, channel in channels.items()}
    uses = Counter(name for key, name in names.items() if not channels[key].removed)
    return {key: f"{name} [{key}]" if uses[name] > 1 else name for key, name in names.items()}
