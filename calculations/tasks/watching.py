from datetime import timedelta

from calculations.services import watching
from projects.schedule import scheduled


@scheduled("calculations.watch_plants", timedelta(minutes=1))
def watch_plants() -> None:
    watching.watch_plants()


@scheduled("calculations.calculate_due_periods", timedelta(minutes=2))
def calculate_due_periods() -> None:
    watching.calculate_due_periods()
