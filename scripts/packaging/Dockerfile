# The official PostgreSQL image, with the extension and the command. From the checkout's root:
#   docker build -f scripts/packaging/Dockerfile --build-arg PG=18 -t audit_spine:18 .
ARG PG=18
ARG SERVER=docker.io/library/postgres:${PG}-bookworm
ARG RUST=docker.io/library/rust:1.95-slim-bookworm

FROM ${RUST} AS rust

# On the server's own image, so that the headers and the C library are its own.
FROM ${SERVER} AS build
ARG PG
ENV RUSTUP_HOME=/usr/local/rustup CARGO_HOME=/usr/local/cargo
COPY --from=rust /usr/local/rustup /usr/local/rustup
COPY --from=rust /usr/local/cargo /usr/local/cargo
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates make
WORKDIR /source
COPY . .
RUN make package PG_CONFIG=/usr/lib/postgresql/${PG}/bin/pg_config

# `--target packages --output dist` saves these. `--build-context packages=dist` takes them from there.
FROM scratch AS packages
COPY --from=build /source/dist /

FROM ${SERVER}
ARG PG
RUN --mount=type=bind,from=packages,target=/packages \
    apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates tzdata \
        /packages/postgresql-${PG}-audit-spine_*.deb \
    && rm -rf /var/lib/apt/lists/*
