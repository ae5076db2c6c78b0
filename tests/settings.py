from mrv_site.settings import *  # noqa: F403

SECRET_KEY = "only for tests"
REDIS_URL = ""  # the `worker` fixture sets it
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # Argon2 is slow on purpose
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of all static files
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405
