"""What tells this code from any other. A version number stays the same through many fixes."""

import hashlib
from pathlib import Path

from spanlife import _PACKAGES


def _digest() -> str:
    home, digest = Path(__file__).parents[2], hashlib.sha256()
    for package in (*_PACKAGES, "spanlife"):
        for file in sorted((home / package).rglob("*.py"), key=Path.as_posix):
            digest.update(file.relative_to(home).as_posix().encode())
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


CODE_DIGEST = _digest()
