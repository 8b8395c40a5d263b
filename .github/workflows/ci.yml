name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  make:
    name: make ${{ matrix.target }} PG=${{ matrix.pg }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: lint, pg: 15 }
          - { target: test, pg: 15 }
          - { target: test, pg: 18 }
          # Ubuntu 24.04's own server, so that the .deb installs there.
          - { target: package, pg: 16 }
    steps:
      - uses: actions/checkout@v4
      # For the servers that Ubuntu lacks. The make targets install everything else.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: make ${{ matrix.target }} PG=${{ matrix.pg }}
      - if: matrix.target == 'package'
        uses: actions/upload-artifact@v4
        with:
          name: packages-pg${{ matrix.pg }}
          path: dist/
          if-no-files-found: error

  citus:
    name: make test-citus
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Install PostgreSQL 17 and Citus from their own repositories
        shell: bash
        run: |
          sudo /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y
          curl -fsSL https://install.citusdata.com/community/deb.sh | sudo bash
          sudo apt-get install -y postgresql-17-citus-14.0 postgresql-server-dev-17
          sudo chown "$USER" /usr/lib/postgresql/17/lib /usr/share/postgresql/17/extension
      - run: make test-citus PG_CONFIG=/usr/lib/postgresql/17/bin/pg_config
