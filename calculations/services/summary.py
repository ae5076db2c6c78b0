"""Results as a table for the terminal."""

from collections.abc import Iterator

from calculations.engine.formulas.to_date import is_true_up
from calculations.engine.results import Figures, Results
from calculations.engine.uncertainty import Uncertainty
from projects import formatting
from projects.methodologies import Methodology
from projects.notation import unit_text
from projects.text_tables import text_table


def summary_text(results: Results, methodology: Methodology) -> str:
    heading = f"{methodology.title}\n{methodology.edition}\n"
    heading += formatting.day_span(results.first_day, results.last_day)
    parts = [heading, *_figures(results, methodology), _checks(results), _claim(results)]
    return "\n\n".join(filter(None, parts))


def uncertainty_text(uncertainty: Uncertainty, methodology: Methodology) -> str:
    decimals = None if methodology.by_whole_years else 2
    rows = [
        [
            figure,
            _unit(methodology, figure),
            formatting.number(uncertainty.values[figure], decimals),
            formatting.number(expanded, decimals),
            formatting.number(uncertainty.percent(figure), 2),
        ]
        for figure, expanded in uncertainty.expanded.items()
    ]
    lines = [
        "Expanded uncertainty (k = 2), from the meters’ permissible errors",
        text_table([["Figure", "Unit", "Value", "±", "± %"], *rows], left=2),
        "Parameters and channels with no meter add nothing to it.",
    ]
    if uncertainty.unmetered:
        lines.append(f"Channels with no meter: {', '.join(uncertainty.unmetered)}")
    return "\n".join(lines)


def true_ups(methodology: Methodology, results: Results) -> list[str]:
    """Return the symbols of the period's true-ups: what its total holds besides its months."""
    symbols = dict.fromkeys(each.true_up for each in methodology.equations.values() if each.true_up)
    return [symbol for symbol in symbols if is_true_up(results.total.get(symbol))]


def _figures(results: Results, methodology: Methodology) -> Iterator[str]:
    if results.months and methodology.claims_credits:
        symbols = methodology.headline or (methodology.claim,)
        units = [f"{symbol}, {_unit(methodology, symbol)}" for symbol in symbols]
        rows = [
            [month, *(formatting.number(figures.get(symbol), 2) for symbol in symbols)]
            for month, figures in results.months.items()
        ]
        for true_up in true_ups(methodology, results):
            figure = formatting.number(results.total[true_up], 2)
            takes_it = (methodology.equations[symbol].true_up == true_up for symbol in symbols)
            rows.append(["True-up", *(figure if takes else "" for takes in takes_it)])
        yield text_table([["Month", *units], *rows], left=1)
    columns = dict(results.years) if len(results.years) > 1 or not results.total else {}
    yield _by_symbol(methodology, columns | ({"Total": results.total} if results.total else {}))


def _by_symbol(methodology: Methodology, columns: dict[str, Figures]) -> str:
    symbols = dict.fromkeys(symbol for figures in columns.values() for symbol in figures)
    decimals = None if methodology.by_whole_years else 2
    rows = [
        [
            symbol,
            _unit(methodology, symbol),
            *(formatting.number(figures.get(symbol), decimals) for figures in columns.values()),
        ]
        for symbol in symbols
    ]
    return text_table([["Figure", "Unit", *columns], *rows], left=2)


def _unit(methodology: Methodology, figure: str) -> str:
    return unit_text(methodology.declaration_of(figure).unit)


def _checks(results: Results) -> str:
    lines = [f"{check.severity:<9}{check.code}: {check.message}" for check in results.checks]
    return "\n".join(lines) or "No check was raised."


def _claim(results: Results) -> str:
    if results.claimable is None:
        return ""
    lines = [f"Claimable: {results.claimable:,} t CO₂e"]
    if results.blocked:
        lines.append("Nothing can be claimed while a blocking check is open.")
    elif len(results.claim_by_year) > 1:
        lines += [f"  {year}: {tonnes:,}" for year, tonnes in results.claim_by_year.items()]
    if results.balance_in_t:
        lines.append(f"Balance brought forward: {formatting.number(results.balance_in_t, 2)} t")
    return "\n".join(lines)
