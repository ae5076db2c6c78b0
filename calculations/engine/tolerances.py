"""Each asset's uncertainty in each year, beside the tolerance that it must keep."""

from calculations.engine.formulas.timeline import Grain
from calculations.engine.outcome import Outcome
from calculations.engine.results import AssetUncertainty
from calculations.engine.uncertainty import contributions


def asset_uncertainties(outcome: Outcome) -> tuple[AssetUncertainty, ...]:
    """A part of a year gets that share of the yearly amount."""
    plan, methodology = outcome.plant.plan, outcome.plant.methodology
    metered = methodology.metered
    if not (metered and metered.tolerance):
        return ()
    tolerance = metered.tolerance
    assets = plan.plant.of_kinds(tolerance.assets)
    refs = [methodology.ref_of(f"{metered.emissions}[{key}]") for key in assets]
    expanded = contributions(outcome, refs, Grain.YEAR).expanded
    found = []
    for ref in refs:
        emitted = outcome.evaluation.values(ref, Grain.YEAR)
        for index, year in enumerate(plan.grid.years.labels):
            by_amount = tolerance.amount_a_year * plan.timeline.year_shares[index]
            by_share = tolerance.percent / 100 * emitted[index]
            if plan.in_service(ref.asset, Grain.YEAR)[index]:
                found.append(
                    AssetUncertainty(
                        asset=ref.asset,
                        year=year,
                        expanded=float(expanded[ref][index]),
                        tolerance=float(min(by_amount, by_share)),
                    )
                )
    return tuple(found)
