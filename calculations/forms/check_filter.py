from collections.abc import Sequence

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from calculations.services.check_items import CheckItem
from projects.web.filters import FilterForm

_TONES_OF_STATE = {"open": ("bad", "warn"), "blocks": ("bad",), "explained": ("good",)}
_ALL = ("", _("All"))


class CheckFilter(FilterForm):
    text = forms.CharField(label=_("Search"), required=False)
    state = forms.ChoiceField(
        label=_("State"),
        choices=[_ALL, ("open", _("Open")), ("blocks", _("Blocks")), ("explained", _("Explained"))],
        required=False,
    )
    code = forms.CharField(label=_("Kind"), required=False)
    asset = forms.CharField(label=_("Asset"), required=False)
    order = forms.ChoiceField(
        label=_("Order"),
        choices=[("", _("Open first")), ("tonnes", _("Most tonnes first")), ("time", _("By time"))],
        required=False,
    )

    def __init__(self, query: QueryDict, run: Run, items: Sequence[CheckItem]) -> None:
        super().__init__(query, run.project)
        self._items = items
        kinds = {item.check.code: item.label for item in items}
        assets = [(asset.key, asset.name or asset.key) for asset in run.inputs.assets]
        self.fields["code"].widget = forms.Select(choices=[_ALL, *kinds.items()])
        self.fields["asset"].widget = forms.Select(choices=[_ALL, *assets])
        self._asset_of = {channel.key: channel.asset for channel in run.inputs.channels}

    def shown(self) -> list[CheckItem]:
        if not self.is_valid():
            return []
        items = [item for item in self._items if self._matches(item)]
        if self.cleaned_data["order"] == "tonnes":
            items.sort(key=lambda item: -abs(item.check.tonnes or 0))
        elif self.cleaned_data["order"] == "time":
            items.sort(key=lambda item: item.check.spans[:1])
        return items

    def _matches(self, item: CheckItem) -> bool:
        asked, check = self.cleaned_data, item.check
        said = f"{item.label} {item.what} {check.message}".casefold()
        assets = {check.asset, *(self._asset_of.get(key) for key in check.channels)}
        return (
            (not asked["state"] or item.tone in _TONES_OF_STATE[asked["state"]])
            and asked["code"] in ("", check.code)
            and asked["asset"] in ("", *assets)
            and all(word in said for word in asked["text"].casefold().split())
        )
