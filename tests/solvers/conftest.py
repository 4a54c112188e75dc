import pytest

from riskxl.solvers.general import work_limits


@pytest.fixture
def linear_methods_only(monkeypatch):
    """Branch and bound would settle a small project before any linear method ran."""
    monkeypatch.setattr(work_limits, "_FIRST_CHOICES_IF_LINEAR", -1)
