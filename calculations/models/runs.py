from functools import cached_property
from urllib.parse import urlencode

from django.db import models
from django.utils.translation import get_language

from calculations.engine.inputs import Inputs
from calculations.engine.results import Results
from calculations.engine.storage import load_inputs, load_results
from monitoring.models.periods import MonitoringPeriod
from projects import formatting, methodologies
from projects.methodologies.wording import worded
from projects.models import FixedRecord

BULKY = ("stored_inputs", "stored_results")


class Run(FixedRecord):
    """One calculation of a period, with all that is needed to repeat it."""

    period = models.ForeignKey(MonitoringPeriod, models.PROTECT, related_name="runs")
    first_day = models.DateField()
    last_day = models.DateField()
    fingerprint = models.CharField(max_length=64)
    part_hashes = models.JSONField()
    engine_version = models.CharField(max_length=20)
    # The store only grows, so its position and the channels' ids name the readings that were used.
    store_position = models.BigIntegerField()
    channel_ids = models.JSONField(blank=True)
    # JSON kept as text: jsonb would reorder the symbols and respell the numbers.
    stored_inputs = models.TextField()
    stored_results = models.TextField()
    reductions_t = models.FloatField(null=True, blank=True)  # an inventory has neither
    claimable_t = models.BigIntegerField(null=True, blank=True)

    class Meta(FixedRecord.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{formatting.day_span(self.first_day, self.last_day)} ({self.fingerprint[:8]})"

    def get_absolute_url(self) -> str:
        return self.project.url("run", self.pk)

    def trace_url(self, figure: str, span: str = "") -> str:
        """`figure` is a symbol such as MM[flare]; `span` a year or month, else the whole period."""
        query = {"figure": figure} | ({"span": span} if span else {})
        return f"{self._trace_path}?{urlencode(query)}"

    @cached_property
    def _trace_path(self) -> str:
        return self.project.url("run-trace", self.pk)

    @cached_property
    def inputs(self) -> Inputs:
        return load_inputs(self.stored_inputs)

    @cached_property
    def results(self) -> Results:
        return load_results(self.stored_results)

    @cached_property
    def methodology(self) -> methodologies.Methodology:
        """As it stood when the run was made, in today's wording."""
        return worded(methodologies.parse(self.inputs.methodology_text), get_language())
