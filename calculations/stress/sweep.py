"""What each slip does to a plant's result, and whether a check tells."""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from enum import Enum
from functools import partial
from itertools import islice
from multiprocessing import get_context

from calculations.engine.calculation import calculate, calculate_outcome, outcome_of
from calculations.engine.errors import CalculationError
from calculations.engine.outcome import Outcome
from calculations.engine.plant import methodology_of
from calculations.engine.results import Figures, Results
from calculations.engine.scope import Scope
from calculations.stress.slips import COPY, PlantData, Slip, slips_of
from projects.methodologies import units
from projects.methodologies.methodology import Methodology

TOLERANCE = 0.02
DEFAULT_SEED = 1
SLIPS_FOR_ONE_PROCESS = 200  # fewer are not worth starting another


class Verdict(Enum):
    HARMLESS = "do not pay"
    REFUSED = "are refused"
    BLOCKED = "would pay, and block"
    WARNED = "would pay, and warn"
    UNNOTICED = "pay with no check"


@dataclass(frozen=True)
class Trial:
    slip: Slip
    verdict: Verdict
    figure: str = ""  # the claim, or the emission that fell furthest
    ratio: float = 1.0  # of that figure to the sound plant's
    codes: tuple[str, ...] = ()  # of the checks that the sound plant does not raise

    @property
    def doubles_claim(self) -> bool:
        """Whether twice the true claim, or more, is left claimable."""
        return self.verdict in (Verdict.WARNED, Verdict.UNNOTICED) and self.ratio > 2 - 1e-9


@dataclass(frozen=True)
class Sweep:
    methodology: Methodology
    sound: Results
    trials: list[Trial]

    @property
    def unnoticed(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.verdict is Verdict.UNNOTICED]

    @property
    def doubling(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.doubles_claim]


def sweep(plant: PlantData, seed: int = DEFAULT_SEED, processes: int = 1) -> Sweep:
    """Raises CalculationError if the plant is not sound enough to compare with."""
    methodology = methodology_of(plant.inputs)
    sound = calculate(plant.inputs, plant.readings).results
    if blocks := [check.message for check in sound.checks if check.severity == "blocking"]:
        raise CalculationError(f"The plant is blocked before any slip. {blocks[0]}")
    if not any(value > 0 for value in _watched(methodology, sound.years).values()):
        raise CalculationError(
            f"The plant has no result above zero from {sound.first_day} to {sound.last_day}. "
            "Choose days on which it ran."
        )
    count = sum(1 for _ in slips_of(plant, seed))
    processes = min(processes, math.ceil(count / SLIPS_FOR_ONE_PROCESS))
    share = partial(_trials, plant, seed, sound, processes)
    if processes == 1:
        return Sweep(methodology, sound, share(0))
    with ProcessPoolExecutor(processes, mp_context=get_context("spawn")) as pool:
        shares = list(pool.map(share, range(processes)))
    trials = [shares[number % processes][number // processes] for number in range(count)]
    return Sweep(methodology, sound, trials)


def _trials(plant: PlantData, seed: int, sound: Results, step: int, first: int) -> list[Trial]:
    """Try one process's share of the slips: from the first, in steps."""
    own = islice(slips_of(plant, seed), first, None, step)
    return [_trial(slip, slipped, sound) for slip, slipped in own]


def _trial(slip: Slip, plant: PlantData, sound: Results) -> Trial:
    """The checks take most of the time, so they run only for a slip that pays."""
    try:
        outcome = outcome_of(Scope.of(plant.inputs, plant.readings))
        figure, ratio = _most_favoured(sound, outcome)
        claims = sound.claimable is not None
        pays = ratio > 1 + TOLERANCE if claims else ratio < 1 - TOLERANCE
        if not pays:
            return Trial(slip, Verdict.HARMLESS, figure, ratio)
        results = calculate_outcome(outcome).results
    except CalculationError:
        return Trial(slip, Verdict.REFUSED)
    codes = {code for code, *_ in _subjects(results) - _subjects(sound)}
    verdict = Verdict.BLOCKED if results.blocked else Verdict.WARNED if codes else Verdict.UNNOTICED
    return Trial(slip, verdict, figure, ratio, tuple(sorted(codes)))


def _subjects(results: Results) -> set[tuple[str, ...]]:
    """Return what each check is about. A check that only grows or is copied tells nothing new."""
    return {
        (
            check.code,
            check.asset.removesuffix(COPY),
            channel.removesuffix(COPY),
            "" if check.code == "substituted" else check.topic,  # that topic holds its values
        )
        for check in results.checks
        for channel in check.channels or ("",)
    }


def _most_favoured(sound: Results, outcome: Outcome) -> tuple[str, float]:
    """Return the claim, or the emission that fell furthest, with its ratio to the sound one."""
    methodology = outcome.plant.methodology
    before = {name: t for name, t in _watched(methodology, sound.years).items() if t > 0}
    if methodology.claim:
        return methodology.claim, outcome.reductions_t / before[methodology.claim]
    after = _watched(methodology, outcome.evaluation.results().years)
    ratios = {name: after.get(name, 0.0) / value for name, value in before.items()}
    return min(ratios.items(), key=lambda pair: pair[1])


def _watched(methodology: Methodology, years: dict[str, Figures]) -> dict[str, float]:
    """Add up the claim over the years. With none, add up the site's headline masses."""
    symbols = {methodology.claim} if methodology.claim else _emissions(methodology)
    totals: dict[str, float] = {}
    for figures in years.values():
        for name, value in figures.items():
            ref = methodology.ref_of(name)
            if ref.symbol in symbols and not ref.asset and not isinstance(value, str):
                totals[name] = totals.get(name, 0.0) + value
    return totals


def _emissions(methodology: Methodology) -> set[str]:
    shown = methodology.headline or methodology.results
    return {name for name in shown if units.compatible(methodology.symbol(name).unit, "t")}
