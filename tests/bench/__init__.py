"""Measures audit_spine against its targets. Run it with `make bench`."""
