"""Where libraries keep what they compile, when neither the install nor the home folder can be written."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path


def ensure_writable_cache() -> None:
    """Point XDG_CACHE_HOME at a temporary folder of this user's, if the usual cache folder cannot be written.

    Numba, DOLFINx and Snakemake all stop with an error there, and a container or a compute node may have no other
    home. Call it before they load. Child processes inherit the choice.
    """
    with suppress(OSError, RuntimeError):  # The latter is for a user who has no home at all.
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        usual.mkdir(parents=True, exist_ok=True)
        if os.access(usual, os.W_OK):
            return
    spare = Path(tempfile.gettempdir(), f"pipehazard-{os.getuid()}")
    with suppress(FileExistsError):
        spare.mkdir(mode=0o700)
    # A cache holds machine code, so one that another user made is never loaded.
    is_ours = spare.lstat().st_uid == os.getuid() and spare.is_dir()
    os.environ["XDG_CACHE_HOME"] = str(spare) if is_ours else tempfile.mkdtemp(prefix="pipehazard-")
