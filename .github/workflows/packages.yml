name: Packages

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  packages:
    name: PostgreSQL ${{ matrix.pg }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        pg: [14, 15, 16, 17, 18]
    env:
      PG: ${{ matrix.pg }}
    steps:
      - uses: actions/checkout@v4
      - name: Make the packages, and the server's image from them
        run: |
          build() { docker build -f scripts/packaging/Dockerfile --build-arg PG="$PG" "$@" .; }
          build --target packages --output dist
          build --build-context packages=dist -t audit_spine
      - name: Run the README's example in the image
        run: |
          docker run -d --name db --network none -e POSTGRES_PASSWORD=unused audit_spine
          # Over TCP, since the image's first, temporary server listens on its socket alone.
          timeout 60 sh -c 'until docker exec db pg_isready -h 127.0.0.1; do sleep 1; done'
          awk '/^```$/ && inside { exit } inside; /^```sql$/ { inside = 1 }' README.md |
            docker exec -i -u postgres db psql -v ON_ERROR_STOP=1 | grep alice
          docker exec -u postgres db audit-spine status | grep posts
      - uses: actions/upload-artifact@v4
        with:
          name: packages-pg${{ matrix.pg }}
          path: dist/
          if-no-files-found: error
