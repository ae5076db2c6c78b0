"""A period on an earlier version does not see what was set up for a later one."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from calculations.engine.inputs import Channel, Inputs, Parameter
from projects.methodologies import Methodology


def declared_only(inputs: Inputs, methodology: Methodology) -> Inputs:
    """Return the inputs without the options, assets, channels and values that it does not know."""
    kinds = methodology.asset_kinds
    assets = tuple(
        replace(asset, options=_known(asset.options, kinds[asset.kind].options))
        for asset in inputs.assets
        if asset.kind in kinds
    )
    kind_by_asset = {asset.key: asset.kind for asset in assets}

    def has_place(entry: Channel | Parameter, name: str) -> bool:
        if entry.pollutant and entry.pollutant not in methodology.pollutants:
            return False
        return not entry.asset or kind_by_asset.get(entry.asset) in methodology.kinds_of(name)

    channels = tuple(
        channel
        for channel in inputs.channels
        if channel.input in methodology.inputs and has_place(channel, channel.input)
    )
    channel_keys = {"", *(channel.key for channel in channels)}
    codes = {check.code for check in methodology.checks}
    return replace(
        inputs,
        options=_known(inputs.options, methodology.options),
        assets=assets,
        channels=channels,
        parameters=tuple(
            value
            for value in inputs.parameters
            if value.symbol in methodology.parameters and has_place(value, value.symbol)
        ),
        substitutions=tuple(
            each
            for each in inputs.substitutions
            if {each.target, each.channel} <= channel_keys and each.asset in ("", *kind_by_asset)
        ),
        waivers=tuple(waiver for waiver in inputs.waivers if waiver.code in codes),
    )


def _known(chosen: Mapping[str, Any], declared: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in chosen.items() if key in declared}
