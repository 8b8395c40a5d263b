"""The soak: random load and faults on one server, and the checks that follow. See scripts/soak."""
