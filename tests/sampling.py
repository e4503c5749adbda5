"""`make test` tries each law on a few of its cases; `make test-all` tries them all."""

import pytest


def sample(cases, *quick):
    """Parameters for a test. Those not named in `quick` are marked `long`."""
    cases = list(cases)
    assert quick and all(case in cases for case in quick)
    return [
        pytest.param(*(case if isinstance(case, tuple) else [case]), marks=() if case in quick else pytest.mark.long)
        for case in cases
    ]
