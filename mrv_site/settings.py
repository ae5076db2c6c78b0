"""Settings come from the environment alone; docs/operations.md lists the variables."""

import warnings
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.utils.functional import lazy

from mrv_site.paths import data_dir, instance_secret

django_stubs_ext.monkeypatch()
warnings.filterwarnings("ignore", message="DSA is deprecated")  # pyHanko imports it; we use RSA
env = environ.Env()

DATA_DIR = data_dir()
DEMO_MODE: bool = env.bool("MRV_DEMO", default=False)
DEBUG = False
SECRET_KEY = env.str("SECRET_KEY", default="") or lazy(instance_secret, str)()
BASE_URL: str = env.str("MRV_BASE_URL", default="http://127.0.0.1:8000").rstrip("/")
PROJECT_CREATORS: list[str] = env.list("MRV_PROJECT_CREATORS", default=[])

INSTALLED_APPS = [
    "mrv_site",
    "reports",
    "calculations",
    "monitoring",
    "projects",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "mrv_site.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "mrv_site.middleware.reset_time_zone",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "mrv_site.urls"
WSGI_APPLICATION = "mrv_site.wsgi.application"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "projects.templatetags.ui",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "mrv_site.navigation.page_frame",
            ],
        },
    }
]
LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"

# `mrv` supplies both addresses when it starts the embedded servers.
DATABASES = {
    "default": {
        **env.db_url_config(env.str("DATABASE_URL", default="") or "postgresql:///firedamp"),
        "CONN_MAX_AGE": 300,
        "CONN_HEALTH_CHECKS": True,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL: str = env.str("REDIS_URL", default="")
READER_MEMORY_MB: int = env.int("MRV_READER_MEMORY_MB", default=3072)
JOBS_CELERY_APP = "mrv_site.celery.app"
CARRIED_BALANCE = "reports.services.ledger.carried_balance"
VERIFIED_VERSION = "reports.services.kept_versions.verified_version"
FOLDER_APPROVALS = "calculations.services.folder_approvals.FolderApprovals"
FORGONE_DAYS = "reports.services.forgone_days.forgone_days"
REPORTED_WITHOUT_TRUE_UP = "reports.services.uncapped_reports.reported_without_true_up"
SUBMISSION_TIMES = "reports.services.submission_times.submission_times"
HELD_PERIOD_IDS = "reports.services.held_periods.held_period_ids"
REMOVE_RETURNED_REPORT = "reports.services.held_periods.remove_returned_report"
CLAIMS_OF_RUNS = "reports.services.ledger.claims_of_runs"
SEAL_CERTIFICATE: str = env.str("MRV_SEAL_CERTIFICATE", default="")
SEAL_PASSWORD: str = env.str("MRV_SEAL_PASSWORD", default="")
SEAL_TIMESTAMP_URL: str = env.str("MRV_SEAL_TIMESTAMP_URL", default="")

STATIC_URL = "/static/"
_plotly = find_spec("plotly")  # importing it would cost every command a second
assert _plotly is not None and _plotly.origin is not None
STATICFILES_DIRS = [("plotly", Path(_plotly.origin).parent / "package_data")]
# Served straight from the packages, so that no install needs a collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

_stored_files: dict[str, Any] = {
    "BACKEND": "mrv_site.storage.DurableFileStorage",
    "OPTIONS": {"location": DATA_DIR / "files", "directory_permissions_mode": 0o700},
}
if _bucket := env.str("MRV_S3_BUCKET", default=""):
    _stored_files = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": _bucket,
            "endpoint_url": env.str("MRV_S3_ENDPOINT", default="") or None,
        },
    }
STORAGES = {
    "default": _stored_files,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a pasted grid is one field a cell
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

_mail = env.email_url_config(env.str("EMAIL_URL", default="") or "consolemail://")
vars().update(_mail)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("MRV_MAIL_FROM", default=f"firedamp@{urlsplit(BASE_URL).hostname}")

AUTH_USER_MODEL = "projects.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "projects.auth.AccountBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "sign-in"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
# A control room shares one address, so failures count against the account, from anywhere.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
OTP_TOTP_ISSUER = "Firedamp"

ALLOWED_HOSTS = [
    *env.list("ALLOWED_HOSTS", default=[]),
    urlsplit(BASE_URL).hostname,
    "localhost",
    "127.0.0.1",
    "[::1]",
]
CSRF_TRUSTED_ORIGINS = [BASE_URL]
if BASE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "projects.auth.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "projects.web.api_policies.Pages",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    # Counted in each web process's memory, so that the API works while Redis is down.
    "DEFAULT_THROTTLE_RATES": {"user": env.str("MRV_API_RATE", default="1200/min")},
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "projects.web.api_policies.explain_error",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Firedamp API",
    "DESCRIPTION": "Send a token from your account page as `Authorization: Token <token>`.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/projects/\{project\})?",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],  # choices stay inline, so that their names cannot clash
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "docExpansion": "none"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": env.str("MRV_LOG_LEVEL", default="WARNING")},
    "loggers": {"django.request": {"level": "ERROR"}},
}
