ARG BASE=python:3.13-slim
FROM ${BASE}

# Without the threshold, glibc keeps for each thread the largest upload that it has handled.
ENV PATH=/opt/venv/bin:/usr/local/bin:/usr/bin:/bin \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1 \
    MALLOC_MMAP_THRESHOLD_=1000000 \
    LVAPP_HOST=0.0.0.0 \
    PORT=8050
WORKDIR /srv/lvapp

COPY requirements.txt .
RUN python3 -m venv /opt/venv && pip install --no-cache-dir -r requirements.txt

COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY docs docs
COPY lvapp lvapp
RUN chmod -R a+rX .

USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=4); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]
CMD ["gunicorn", "app:server"]
