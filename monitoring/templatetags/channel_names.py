from typing import Any

from django import template

from monitoring.models.channels import Channel
from monitoring.services.channel_names import channel_names

register = template.Library()


@register.simple_tag(takes_context=True)
def channel_name(context: template.Context, channel: Channel | str) -> str:
    """Show a channel, or the one with this key, by its name. A page asks the database once."""
    if isinstance(channel, Channel) and channel.removed:
        return channel.display_name
    of_whole_page: Any = context.render_context.dicts[0]
    if "channel_names" not in of_whole_page:
        of_whole_page["channel_names"] = channel_names(context["project"])
    key = channel.key if isinstance(channel, Channel) else channel
    return str(of_whole_page["channel_names"].get(key, key))
