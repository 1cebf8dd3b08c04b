"""A checkout has the same bytes on every system."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(not shutil.which("git"), reason="it needs git")
def test_git_on_windows_leaves_the_presets_their_checksums():
    presets = ROOT / "crates/epiflux-core/presets"
    shutil.copytree(presets, "presets")
    shutil.copy(ROOT / ".gitattributes", ".")
    for command in ["init", "add .", "checkout-index --all --prefix=windows/"]:
        subprocess.run(["git", "-c", "core.autocrlf=true", *command.split()], check=True, capture_output=True)
    for preset in presets.iterdir():
        assert Path("windows/presets", preset.name).read_bytes() == preset.read_bytes()
