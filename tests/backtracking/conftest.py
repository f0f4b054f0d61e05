import shutil

import pytest

from scripts.fuzzing.dialects import Node


@pytest.fixture(scope="module")
def node():
    if shutil.which("node") is None:
        pytest.skip("node is not installed: .ci/run installs it")
    with Node() as running:
        yield running
