from functools import cached_property

import msgspec
from django.db import models

from calculations.live.state import PlantState
from calculations.live.told import Told
from projects.models import ProjectOwned


class PlantWatch(ProjectOwned):
    """How the plant runs now, and when to look again. It is derived, and is no evidence.

    A position is the number of the last audit event that was taken into account.
    """

    stored_state = models.TextField(blank=True)
    state_position = models.BigIntegerField(default=-1)
    stored_told = models.TextField(default="{}")
    watched_position = models.BigIntegerField(default=-1)
    watched_at = models.DateTimeField(null=True, blank=True)
    watch_due_at = models.DateTimeField(null=True, blank=True)
    periods_due_at = models.DateTimeField(null=True, blank=True)
    periods_calculated_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project"], name="watched_once")]

    def __str__(self) -> str:
        return f"watch {self.project_id}"

    @cached_property
    def state(self) -> PlantState | None:
        """None if there is none yet, or another release stored it in another form."""
        try:
            return msgspec.json.decode(self.stored_state, type=PlantState)
        except msgspec.DecodeError:
            return None

    @property
    def told(self) -> Told:
        return msgspec.json.decode(self.stored_told, type=Told)
