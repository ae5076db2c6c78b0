from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from monitoring.forms.channels import ChannelForm
from monitoring.models.channels import Channel
from monitoring.services.channels import plant_with_channels
from projects.methodologies.declarations import Input
from projects.methodologies.needs import InputNeed, input_needs
from projects.models import Asset
from projects.web.pages import FormPage, ProjectPage


@dataclass(frozen=True)
class Offer:
    input: Input
    url: str
    needed: bool
    is_alternative: bool  # one of several that would do, such as the kinds of flow


@dataclass
class Place:
    """The site or one asset: its channels, and the inputs that have none yet."""

    asset: Asset | None
    channels: list[tuple[Channel, Input]] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    from_site: list[str] = field(default_factory=list)

    @property
    def offer_groups(self) -> list[tuple[str, str, list[Offer]]]:
        alternatives = [offer for offer in self.offers if offer.is_alternative]
        others = [offer for offer in self.offers if not offer.is_alternative]
        groups = [
            (gettext("Needs one of"), "warn", alternatives),
            (gettext("Needs"), "warn", [offer for offer in others if offer.needed]),
            (gettext("May have"), "neutral", [offer for offer in others if not offer.needed]),
        ]
        return [group for group in groups if group[2]]


class ChannelList(ProjectPage):
    title = _("Channels")
    section = "channels"
    template_name = "monitoring/channels/list.html"

    def context(self) -> dict[str, Any]:
        plant = plant_with_channels(self.project)
        assets = Asset.objects.filter(project=self.project)
        places = {"": Place(None)} | {asset.key: Place(asset) for asset in assets}
        for channel in Channel.objects.filter(project=self.project).select_related("asset"):
            place = places[channel.asset.key if channel.asset else ""]
            place.channels.append((channel, plant.inputs[channel.key]))
        needs = input_needs(plant)
        served = {(need.asset, need.input.key) for need in needs if need.channels}
        for need in needs:
            place = places[need.asset]
            shared = [key for key in need.channels if not plant.channels[key].asset]
            place.from_site += shared if need.asset else []
            has_rival = any((need.asset, rival) in served for rival in need.instead_of)
            if need.input.per_pollutant or not (need.channels or has_rival):
                place.offers.append(self._offer(need, place.asset))
        shown = [
            place for place in places.values() if place.asset or place.channels or place.offers
        ]
        return {"places": shown}

    def _offer(self, need: InputNeed, asset: Asset | None) -> Offer:
        query = {"input": need.input.key} | ({"asset": str(asset.pk)} if asset else {})
        url = f"{self.project.url('channel-add')}?{urlencode(query)}"
        return Offer(need.input, url, need.needed and not need.channels, bool(need.instead_of))


class ChannelFormPage(FormPage):
    section = "channels"
    model = Channel
    form_class = ChannelForm
    template_name = "monitoring/channels/form.html"
