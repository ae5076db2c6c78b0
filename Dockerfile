FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/firedamp \
    && /opt/firedamp/bin/pip install --no-cache-dir --constraint constraints.txt ".[s3]"

FROM python:3.11-slim-bookworm
COPY scripts/system-packages.sh /tmp/
RUN /tmp/system-packages.sh pdf \
    && rm -rf /tmp/system-packages.sh /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home firedamp \
    && install --directory --owner firedamp --group firedamp --mode 700 /data /backups
COPY --from=build /opt/firedamp /opt/firedamp
ENV PATH=/opt/firedamp/bin:$PATH PYTHONUNBUFFERED=1 MRV_DATA_DIR=/data
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["mrv", "web", "--host", "0.0.0.0"]
