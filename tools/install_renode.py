"""Installs the pinned Renode in the user's cache, where `shockable` finds it.

Without it the tests that need Renode are skipped, except in CI, which fails here.
"""

import os
import shutil
import subprocess
import sys

from shockable.device.renode import conda_arguments, pinned_folder

INSTALLERS = ("micromamba", "mamba", "conda")


def install() -> str | None:
    """Why there is no Renode, if there is none."""
    folder = pinned_folder()
    finished = folder / "installed"
    if finished.exists() or shutil.which("renode"):
        return None
    if os.environ.get("SYSTEM_PACKAGES") == "skip":
        return "SYSTEM_PACKAGES=skip is set"
    installer = next(filter(None, map(shutil.which, INSTALLERS)), None)
    if installer is None:
        return "there is no micromamba, mamba or conda to install it"
    print(f"set-up: installing Renode in {folder}", file=sys.stderr)
    shutil.rmtree(folder, ignore_errors=True)  # what an interrupted install left
    done = subprocess.run(
        [installer, *conda_arguments()], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode != 0:
        shutil.rmtree(folder, ignore_errors=True)
        said = (done.stderr or done.stdout).strip().rpartition("\n")[2].strip()
        return f"{installer} could not install it ({said})"
    finished.touch()
    return None


def main() -> None:
    if why := install():
        mend = "put micromamba, or Renode from renode.io, on the PATH"
        if os.environ.get("CI"):
            sys.exit(f"set-up: CI needs Renode, but {why}; {mend}")
        print(f"set-up: skipping the tests in Renode, as {why}; {mend}", file=sys.stderr)


if __name__ == "__main__":
    main()
