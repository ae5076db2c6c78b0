"""Redis only carries job ids. PostgreSQL holds each job's state, so losing Redis loses no work."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mrv_site.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # they would load every view into the worker

app = Celery("firedamp")
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # A request must not hang on a dead Redis; the sweep sends what could not be sent.
    broker_transport_options={"socket_connect_timeout": 1, "socket_timeout": 5, "max_retries": 0},
    task_publish_retry=False,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    timezone="UTC",
)
app.autodiscover_tasks()
