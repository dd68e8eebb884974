"""Where the engine and its bundled workspace lie."""

from pathlib import Path

ENGINE = Path(__file__).resolve().parent
# A wheel carries the bundled workspace; in a checkout it is the repository itself.
BUNDLED = ENGINE / "bundled" if (ENGINE / "bundled").is_dir() else ENGINE.parent.parent
