"""What the examples in docstrings may use."""

import pytest

import hazmap


@pytest.fixture(autouse=True)
def _example_names(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(hazmap=hazmap, folder=request.getfixturevalue("tmp_path"))
