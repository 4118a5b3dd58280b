"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from actuproof.symbolic.errors import ActuproofError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary file, with the same extension, that becomes `path` on success.

    After a failure or Ctrl-C the temporary file is gone and `path` is as it was.
    """
    given = Path(path)
    if given.is_dir():
        raise ActuproofError(f"{given} is a folder. Give the name of a file.")
    if given.exists() and not given.is_file():
        yield given  # a device or a pipe, which must not be replaced
        return
    target = Path(os.path.realpath(given))  # a link keeps pointing at its file
    if not target.parent.is_dir():
        raise ActuproofError(f"The folder {given.parent} does not exist. Create it first.")
    if target.exists() and not os.access(target, os.W_OK):
        raise ActuproofError(f"{given} is read-only. Choose another name, or allow writing.")
    temporary = target.with_name(f".actuproof-{secrets.token_hex(6)}{given.suffix}")
    with _explained(given):
        temporary.touch(exist_ok=False)
    try:
        if target.exists():
            shutil.copymode(target, temporary)
        yield temporary
        with _explained(given):
            os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ActuproofError(
            f"Cannot write {path}: {error.strerror}. Close it if another program has it open, "
            "or choose another place."
        ) from error
