import pytest

# So that a failed assertion in these helpers shows its values.
pytest.register_assert_rewrite(*(f"{__package__}.{name}" for name in ("lived_in", "probing")))
