"""Print pip constraints that hold each dependency to the lowest version that we allow."""

import re
import tomllib
from pathlib import Path

settings = Path(__file__).parents[1] / "pyproject.toml"
project = tomllib.loads(settings.read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["parquet"], *extras["cluster"]):
    found = re.fullmatch(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement)
    if found:
        print(f"{found[1]}=={found[2]}")
