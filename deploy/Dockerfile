# Built from the top of the checkout: docker build --file deploy/Dockerfile .
FROM python:3.11-slim

ENV PIP_NO_CACHE_DIR=1 PYTHONUNBUFFERED=1 EPURA_DATA=/data

COPY deploy/requirements.txt /source/
RUN pip install --requirement /source/requirements.txt

COPY pyproject.toml README.md LICENSE /source/
COPY solver /source/solver
COPY problems /source/problems
COPY grading /source/grading
RUN pip install --no-deps /source && pip check && rm -r /source

RUN useradd --uid 10001 epura && install --directory --owner epura --mode 700 /data
USER epura
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["epura", "serve", "--host", "0.0.0.0"]
