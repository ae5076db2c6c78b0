from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.fixtures", "tests.engine.cases")
pytest_plugins = [
    f"tests.fixtures.{path.stem}"
    for path in sorted((Path(__file__).parent / "fixtures").glob("*.py"))
]
