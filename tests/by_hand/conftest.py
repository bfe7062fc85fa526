from tests.cli.conftest import optgrade as in_process

__all__ = ["in_process"]
