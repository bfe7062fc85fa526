import pytest

from grader.sandbox.runner import Sandbox


@pytest.fixture(scope="session")
def usual():
    with Sandbox() as sandbox:
        yield sandbox


@pytest.fixture(scope="session")
def portable():
    with Sandbox(portable=True) as sandbox:
        yield sandbox


@pytest.fixture(params=["usual", "portable"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def contained(usual):
    if usual.missing_protections:
        pytest.skip("needs Landlock and seccomp")
    return usual
