"""Build .venv from the pinned requirements, unless it is up to date. Standard library only.

python envs/setup_venv.py [--dev]
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin/python"
_LEAST_SPACE = 200 * 2**20


def _stamp(requirements: str) -> Path:
    """It exists only once an install of these pins, at this path, has finished."""
    files = (ROOT / "envs" / requirements, ROOT / "pyproject.toml")
    content = os.fsencode(ROOT) + b"".join(file.read_bytes() for file in files)
    return VENV / f"ready-{hashlib.sha256(content).hexdigest()[:16]}"


def _python(*arguments: str | Path) -> None:
    subprocess.run([PYTHON, *arguments], cwd=ROOT, check=True, stdout=sys.stderr)


def _use_pips_index() -> None:
    """uv does not read pip's configuration, which is where a mirror is usually set."""
    asked = [str(PYTHON), "-m", "pip", "config", "get", "global.index-url"]
    if not {"UV_DEFAULT_INDEX", "UV_INDEX_URL"} & os.environ.keys():
        index = (
            os.environ.get("PIP_INDEX_URL")
            or subprocess.run(
                asked,
                capture_output=True,
                text=True,
                check=False,
            ).stdout.strip()
        )
        if index:
            os.environ["UV_DEFAULT_INDEX"] = index


def _install(requirements: str, fresh: bool) -> None:
    if fresh:
        venv.create(VENV, clear=True, symlinks=True, with_pip=True)
    packages = ["--quiet", "--no-deps", "-r", f"envs/{requirements}", "-e", "."]
    pip = ["-m", "pip", "--disable-pip-version-check", "install"]
    _python(*pip, "--quiet", "uv")
    _use_pips_index()
    try:
        _python("-m", "uv", "pip", "install", "--compile-bytecode", "--python", PYTHON, *packages)
    except subprocess.CalledProcessError:
        print("uv failed, so pip is tried. That takes longer.", file=sys.stderr)
        _python(*pip, *packages)


def _cause(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "it was interrupted"
    if shutil.disk_usage(ROOT).free < _LEAST_SPACE:
        return "the disk is full, and .venv needs about 1 GB"
    if isinstance(error, SystemExit) or "ensurepip" in str(error):
        return "this Python cannot make a virtual environment (on Debian, install python3-venv)"
    if isinstance(error, OSError):
        return str(error)
    return "the packages could not be installed; see above, and check the package index"


def main(dev: bool) -> None:
    base, wanted = "requirements.txt", "requirements-dev.txt" if dev else "requirements.txt"
    if _stamp(wanted).exists() and PYTHON.exists():
        return
    try:
        fcntl.flock(os.open(ROOT / "envs", os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"Error: another run is already setting up {VENV}. Wait for it to end.")
    except OSError:
        pass  # some network file systems cannot lock a folder
    fresh = not (_stamp(base).exists() and PYTHON.exists())
    if fresh and VENV.exists():
        print(
            "The last set-up was interrupted or is out of date, so it starts again.",
            file=sys.stderr,
        )
    print(f"Setting up {VENV}", file=sys.stderr)
    try:
        _stamp(base).unlink(missing_ok=True)
        _install(wanted, fresh)
        for requirements in (base, wanted):
            _stamp(requirements).touch()
    except (OSError, subprocess.CalledProcessError, KeyboardInterrupt, SystemExit) as error:
        sys.exit(f"Error: set-up stopped because {_cause(error)}. Run the same command again.")


if __name__ == "__main__":
    main(dev="--dev" in sys.argv)
