import pytest

# So that a failed assertion in these helpers shows its values.
pytest.register_assert_rewrite("growth.helpers")


@pytest.fixture
def db(new_database, template):
    """Copying an install is quicker than making one."""
    return new_database(f"TEMPLATE {template}", extension=False)
