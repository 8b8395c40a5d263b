# Each target installs what it lacks, and says so first. The work is done in scripts/.

define HELP
make demo                   Start a private PostgreSQL, tell a short story in it, and serve the viewer
make demo-stop              Stop it and delete its data
make test [ARGS='-k NAME']  Run every test but those for Citus; ARGS go to pytest
make test EDITION=sql       The same with the SQL edition; or EDITION=sql-event-triggers
make test-citus PG_CONFIG=… Install into a server that has Citus, and run the Citus tests
make test-assert            Build PostgreSQL 15 with assertions, and run the capture tests on it
make test-spark             Run the manual's recipe for querying an archive in Spark
make lint                   Check the Rust, shell, Python, JavaScript and Go code
make bench [ARGS=writes]    Measure a release build; ARGS=--help lists parts and sizes
make soak [ARGS=--help]     Put both editions through kills and crashes for 20 minutes, and check the logs
make valgrind [ARGS=FILE]   Run the capture tests with the server under valgrind
make install [PG_CONFIG=…]  Put a release build into an existing server, and the
             [PREFIX=…]     audit-spine command into PREFIX/bin (default /usr/local)
make package [PG=all]       Pack a release build into dist/: a .deb, tarballs and an extension image
make check-package          As root: install those and a clone, and try each
make freeze                 Save this version's install SQL and sample data in tests/releases/

PG=14 to PG=18 picks the server version. The default is the system's.
endef
export HELP

.PHONY: help all demo demo-stop test test-citus test-assert test-spark lint bench soak valgrind install package check-package freeze
.NOTPARALLEL:

help:
	@echo "$$HELP"

# PGXN's client runs this before `make install`, which does its own building.
all:
	@:

demo demo-stop lint install package:
	@scripts/$@

check-package: package

test test-citus test-assert test-spark bench soak valgrind check-package freeze:
	@scripts/$@ $(ARGS)
