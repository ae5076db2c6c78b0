"""A methodology as a Markdown page."""

from collections.abc import Iterator

from projects.methodologies.declarations import Parameter
from projects.methodologies.methodology import Methodology
from projects.methodologies.reference_guards import guard_sections
from projects.methodologies.reference_limits import limit_sections
from projects.notation import significant, unit_text


def reference_page(methodology: Methodology) -> str:
    made = f"Made by `mrv methodology reference {methodology.key}`; do not edit."
    if methodology.changes:
        made += " Add a version's number to that command for its own page."
    blocks = [
        f"# {methodology.title} (`{methodology.key}`, version {methodology.version})",
        f"{methodology.summary} Source: {methodology.source}. Interval: {methodology.interval}. "
        f"{made}",
    ]
    if methodology.changes:
        changes = "\n".join(f"- {' '.join(change.split())}" for change in methodology.changes)
        is_new_edition = methodology.succeeds and methodology.version == "1"
        before = f"`{methodology.succeeds}`" if is_new_edition else "the version before"
        blocks += [f"## What changed since {before}", changes]
    for title, header, rows in _sections(methodology):
        if rows:
            lines = [header, ["---"] * len(header), *rows]
            table = "\n".join(
                "| " + " | ".join(" ".join(c.split()) for c in row) + " |" for row in lines
            )
            blocks += [f"## {title}", table]
    return "\n\n".join(blocks) + "\n"


def _sections(m: Methodology) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    yield "How unclear points are read", ["Point", "Reading"], [[n.title, n.text] for n in m.notes]
    yield (
        "Options",
        ["Option", "Meaning", "Values"],
        [
            [f"`{o.key}`", o.label, ", ".join(f"`{c.value}`" for c in o.choices) or o.type]
            for o in (
                *m.options.values(),
                *(o for k in m.asset_kinds.values() for o in k.options.values()),
            )
        ],
    )
    yield (
        "Asset kinds",
        ["Kind", "Name", "Inputs"],
        [[f"`{k.key}`", k.label, ", ".join(k.all_inputs)] for k in m.asset_kinds.values()],
    )
    gaps = {"earns_nothing": "earns nothing", "blocks": "blocks the claim", "ignored": "is ignored"}
    if m.metered:
        gaps |= {"earns_nothing": "is estimated", "blocks": "blocks the report"}
    yield (
        "Inputs",
        ["Input", "Meaning", "Unit", "A gap"],
        [
            [f"`{i.variant_of or i.key}`", i.label, unit_text(i.unit), gaps[i.gap]]
            for i in m.inputs.values()
        ],
    )
    yield from guard_sections(m)
    yield (
        "Parameters",
        ["Symbol", "Meaning", "Unit", "Default", "Source"],
        [
            [
                f"`{p.variant_of or p.symbol}`",
                p.label,
                unit_text(p.unit),
                _default(m, p),
                p.source,
            ]
            for p in m.parameters.values()
        ],
    )
    yield from limit_sections(m)
    yield (
        "Equations",
        ["Symbol", "Meaning", "No.", "Formula", "Where"],
        [
            [
                f"`{e.symbol}`",
                f"{e.label}, {unit_text(e.unit) or 1}",
                c.number or e.number,
                f"`{c.formula}`" + (f", and for a year plus `{e.true_up}`" if e.true_up else ""),
                c.when or ", ".join(c.assets),
            ]
            for e in m.equations.values()
            for c in e.forms
        ],
    )
    yield (
        "Checks",
        ["Code", "Meaning", "Severity", "Raised when"],
        [[f"`{c.code}`", c.label, c.severity, f"`{c.condition}`"] for c in m.checks],
    )
    yield "What the law asks", ["Of", "Rule", "Check"], list(_metered_rows(m))
    for table in m.tables.values():
        header = ["", *(f"{name}, {unit}" for name, unit in table.columns.items())]
        rows = [
            [key, *map(significant, cells)]
            for key, cells in table.rows.items()
            if isinstance(cells, tuple)
        ]
        for notation in ("NE", "NA"):
            if keys := [key for key, cells in table.rows.items() if cells == notation]:
                rows.append([", ".join(keys), *[notation] * len(table.columns)])
        if table.other_rows:
            rows.append(["All others", *[table.other_rows] * len(table.columns)])
        yield f"{table.title} ({table.source})", header, rows


def _metered_rows(m: Methodology) -> Iterator[list[str]]:
    if not (metered := m.metered):
        return
    if availability := metered.availability:
        rule = f"above {availability.above_percent:g} %"
        yield [f"`{availability.symbol}`", rule, "`availability_too_low`"]
    if tolerance := metered.tolerance:
        amount = f"{tolerance.amount_a_year:g} {unit_text(m.tonnes_unit)} a year"
        rule = f"at most the lower of {amount} and {tolerance.percent:g} %"
        whose = f"the uncertainty of each {', '.join(tolerance.assets)}"
        yield [whose, rule, "`uncertainty_above_tolerance`"]
    for limit in metered.limits.values():
        rule = ", ".join(f"at most {s.at_most:g} from {s.from_year}" for s in limit.steps)
        codes = ", ".join(f"`{code}`" for code in (limit.exceeded, limit.ahead) if code)
        yield [f"`{limit.symbol}`", f"{rule}, if `{limit.when}`" if limit.when else rule, codes]


def _default(methodology: Methodology, parameter: Parameter) -> str:
    if parameter.table:
        return methodology.tables[parameter.table].title
    return "" if parameter.default is None else significant(parameter.default)
