"""The repository as CMake, Zephyr and ESP-IDF take it. The last two are stand-ins, not the SDKs."""

import re
import shutil

import kconfiglib
import pytest
import yaml
from packaging.version import Version

import shockable
from device.digests import CONSUMERS, assert_gives_the_hosts_bits
from device.rigs import CHECKOUT, run
from shockable.device.amalgamation import CORE, build_switches
from shockable.methods.model_source import model_source

OTHER_MODEL = CHECKOUT / "host" / "shockable" / "methods" / "models" / "fold0.shkm"
# For the Python extension, the proof and the tests.
NOT_FOR_USERS = {"SHK_BINDINGS", "SHK_NO_HINTS", "SHK_TEST_KNOWN_ANSWERS"}


def built(project, folder, **variables):
    run("cmake", "-S", project, "-B", folder, *(f"-D{k}={v}" for k, v in variables.items()))
    run("cmake", "--build", folder)
    return folder / "consumer"


def test_fetch_content_takes_the_repository_and_installs_nothing(tmp_path):
    origin = tmp_path / "origin"
    shutil.copytree(CORE, origin / "firmware" / "core")
    shutil.copy(CHECKOUT / "CMakeLists.txt", origin)
    settings = ("-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false")
    for words in (["init", "-b", "main"], ["add", "."], [*settings, "commit", "-m", "Test"]):
        run("git", *words, cwd=origin)
    program = built(CONSUMERS / "fetch", tmp_path / "build", WAY="FetchContent", FROM=origin)
    assert_gives_the_hosts_bits(program)
    run("cmake", "--install", tmp_path / "build", "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


@pytest.mark.parametrize("variable", ["SHK_MODEL_SOURCE", "MODEL"], ids=["by -D", "by set()"])
def test_add_subdirectory_takes_the_root_and_another_model(variable, tmp_path):
    source = tmp_path / "mine.c"
    source.write_text(model_source(OTHER_MODEL))
    choices = {"WAY": "add_subdirectory", "FROM": CHECKOUT, variable: source}
    program = built(CONSUMERS / "fetch", tmp_path / "build", **choices)
    assert_gives_the_hosts_bits(program, model=OTHER_MODEL)


def test_find_package_takes_a_moved_install_with_its_switch(tmp_path):
    built(CHECKOUT, tmp_path / "library", SHK_RULES_ONLY="ON")
    run("cmake", "--install", tmp_path / "library", "--prefix", tmp_path / "prefix")
    shutil.rmtree(tmp_path / "library")
    moved = (tmp_path / "prefix").rename(tmp_path / "a new place")
    program = built(CONSUMERS / "fetch", tmp_path / "build", WAY="find_package", FROM=moved)
    assert_gives_the_hosts_bits(program, method="rules")


def test_the_zephyr_module(tmp_path):
    module = yaml.safe_load((CHECKOUT / "zephyr" / "module.yml").read_text())
    assert module.keys() == {"name", "build"} and module["build"].keys() == {"cmake", "kconfig"}
    kconfig = kconfiglib.Kconfig(str(CHECKOUT / module["build"]["kconfig"]), warn_to_stderr=False)
    switches = [kconfig.syms[name] for name in build_switches()]
    assert not any(switch.visibility for switch in switches)
    kconfig.syms["SHOCKABLE"].set_value("y")
    assert all(switch.visibility and switch.str_value == "n" for switch in switches)
    kconfig.syms["SHK_RULES_ONLY"].set_value("y")
    assert kconfig.warnings == []

    chosen = {f"CONFIG_{s.name}": "y" for s in kconfig.unique_defined_syms if s.str_value == "y"}
    folder = CHECKOUT / module["build"]["cmake"]
    program = built(CONSUMERS / "zephyr", tmp_path, MODULE_CMAKE_DIR=folder, **chosen)
    assert_gives_the_hosts_bits(program, method="rules")


def test_the_esp_idf_component(tmp_path):
    from idf_component_tools.manifest import Manifest

    manifest = yaml.safe_load((CHECKOUT / "idf_component.yml").read_text())
    assert manifest.keys() <= Manifest.model_fields.keys()
    assert Manifest.validate_manifest(manifest) == []
    assert Manifest.validate_manifest(manifest | {"version": "two"}) != []

    project = CONSUMERS / "esp_idf"
    first_pass = run("cmake", f"-DCOMPONENT_DIR={CHECKOUT}", "-P", project / "CMakeLists.txt")
    assert "registered" in first_pass
    program = built(project, tmp_path, COMPONENT_DIR=CHECKOUT, CONFIG_SHK_RULES_ONLY="y")
    assert_gives_the_hosts_bits(program, method="rules")


def test_kconfig_has_every_switch_that_the_core_tests():
    code = "".join(path.read_text() for path in CORE.glob("*/*.[ch]")).replace("\\\n", " ")
    conditions = " ".join(re.findall(r"^\s*#\s*(?:if|elif).*", code, re.MULTILINE))
    defined = set(re.findall(r"#\s*define (\w+)", code))
    switches = set(re.findall(r"\bSHK_\w+", conditions)) - defined - NOT_FOR_USERS
    assert sorted(build_switches()) == sorted(switches)


@pytest.mark.parametrize(
    ("manifest", "pattern"),
    [
        ("CMakeLists.txt", r"project\(shockable VERSION (\S+)"),
        ("firmware/core/CMakeLists.txt", r"project\(shockable VERSION (\S+)"),
        ("firmware/core/library.json", r'"version": "(.*)"'),
        ("firmware/platform/platform.json", r'"version": "(.*)"'),
        ("firmware/arduino/library.properties", r"version=(.*)"),
        ("idf_component.yml", r'version: "(.*)"'),
    ],
)
def test_each_manifest_has_the_packages_version(manifest, pattern):
    assert re.findall(pattern, (CHECKOUT / manifest).read_text()) == [shockable.__version__]


def test_the_header_has_the_packages_version():
    major, minor, patch = Version(shockable.__version__).release
    check = f"#if SHK_VERSION != {10000 * major + 100 * minor + patch}\n#error\n#endif\n"
    run("cc", "-E", "-include", CORE / "include" / "shockable.h", "-", input=check)
