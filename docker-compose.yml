# cp .env.example .env, fill it in, then: docker compose up --build --detach
# docs/operations.md covers HTTPS, backups and upgrades.

x-firedamp: &firedamp
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgresql://firedamp:${POSTGRES_PASSWORD:?set it in .env}@postgres/firedamp
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    MRV_BASE_URL: ${MRV_BASE_URL:?set it in .env}
    MRV_BACKUP_DIR: /backups
  volumes:
    - data:/data
    - backups:/backups
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:16-bookworm
    environment:
      POSTGRES_USER: firedamp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, because the server that sets up a new database answers on the socket too.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=firedamp]
      interval: 5s
      retries: 12
    restart: unless-stopped

  redis:
    image: valkey/valkey:9
    # Nothing is saved: PostgreSQL holds each job's state, and lost jobs are sent again.
    command: [valkey-server, --save, ""]
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 5s
      retries: 12
    restart: unless-stopped

  migrate:
    <<: *firedamp
    command: [mrv, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *firedamp
    command: [mrv, web, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:${WEB_PORT:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *firedamp
    command: [mrv, worker]
    stop_grace_period: 2m
    healthcheck:
      test: [CMD, mrv, worker, --ping]
      interval: 1m
      timeout: 20s
      start_period: 30s

  beat:
    <<: *firedamp
    command: [mrv, beat]

volumes:
  postgres:
  data:
  backups:
