"""The chores of development: `nox --list`. They run in the environment that nox is installed in."""

import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import nox

nox.options.default_venv_backend = "none"
nox.options.sessions = ["lint", "tests"]

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "build"
SETTINGS = nox.project.load_toml("pyproject.toml")
FOR_BUILDING = SETTINGS["build-system"]["requires"]
FOR_RUNNING = SETTINGS["project"]["dependencies"]
EXTRAS = SETTINGS["project"]["optional-dependencies"]
GROUPS = SETTINGS["dependency-groups"]

LAUNCHER = os.environ.get("CMAKE_CXX_COMPILER_LAUNCHER", shutil.which("ccache") or "")
# File by file, so that a change rebuilds little. Kept folders share their objects through ccache.
KEPT = {
    "PIFA_FAST_UNITY": os.environ.get("PIFA_FAST_UNITY", "OFF"),
    "PIFA_FAST_WERROR": "ON",
    "CMAKE_CXX_COMPILER_LAUNCHER": LAUNCHER,
}
# The slow tests that lean most on the dependencies. CI has no time to run the others twice.
SLOW_WITH_LIBRARIES = (
    *(f"tests/{name}" for name in ("circuits", "html", "io", "package", "plot", "sweeps")),
    "tests/validation/test_footprint.py",
    "-k",
    "not validation_page_is_current and not made_in_kicad and not bridge_pitch",
)

os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
os.environ.setdefault("CXX", "c++")  # pip would say g++, which a cache takes for another compiler


def install(session: nox.Session, *arguments: str) -> None:
    if sys.prefix == sys.base_prefix and "CONDA_PREFIX" not in os.environ:
        session.error("install nox in a virtual environment: the chores add packages to it")
    session.run("python", "-m", "pip", "install", "-q", *arguments, log=False)


def cpp_files(session: nox.Session) -> list[str]:
    listed = session.run("git", "ls-files", "*.cpp", "*.hpp", silent=True, log=False)
    return str(listed).splitlines()


def cmake(session: nox.Session, source: Path, folder: Path, settings: dict[str, str]) -> None:
    install(session, *FOR_BUILDING, *GROUPS["build"])
    defines = (f"-D{name}={value}" for name, value in settings.items())
    session.run("cmake", "-S", source, "-B", folder, "-G", "Ninja", *defines, silent=True)
    session.run("cmake", "--build", folder)


def readme_command(heading: str) -> str:
    """The first shell block under it."""
    section = (ROOT / "README.md").read_text("utf-8").split(f"\n## {heading}\n")[1]
    return str(re.findall(r"```sh\n(.*?)\n```", section, re.DOTALL)[0])


def run_main_job(session: nox.Session, environment: Path) -> None:
    """The README's design and an example, with no checkout in sight."""
    words = shlex.split(readme_command("Install and run").split("bin/pifa-fast ")[1])
    with tempfile.TemporaryDirectory() as folder, session.chdir(folder):
        session.run(environment / "bin/pifa-fast", *words)
        session.run(
            environment / "bin/python", shutil.copy(ROOT / "examples/prototypes.py", folder)
        )
        for name in (words[words.index(flag) + 1] for flag in ("--plot", "--output")):
            if not Path(name).stat().st_size:
                session.error(f"{name} is empty")


@nox.session
def build(session: nox.Session) -> None:
    """Install the package as editable, from the kept folder build/python."""
    install(session, *FOR_BUILDING, *GROUPS["build"], *FOR_RUNNING)
    settings = [f"cmake.define.{name}={value}" for name, value in KEPT.items()]
    flags = (f"--config-settings={each}" for each in (*settings, "build-dir=build/python"))
    install(session, "--no-build-isolation", "--no-deps", *flags, "--editable", ".")


@nox.session(requires=["build"])
def tests(session: nox.Session) -> None:
    """Build what has changed, and run pytest with any arguments after --."""
    install(session, *EXTRAS["test"])
    session.run("pytest", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Check style and types: ruff, mypy and clang-format."""
    install(session, *GROUPS["lint"], *FOR_RUNNING)
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    session.run("mypy")
    session.run("clang-format", "--dry-run", "--Werror", *cpp_files(session), log=False)


@nox.session
def reformat(session: nox.Session) -> None:
    """Rewrite the Python and the C++ in the project's style."""
    install(session, *GROUPS["lint"])
    session.run("ruff", "check", "--fix-only")
    session.run("ruff", "format")
    session.run("clang-format", "-i", *cpp_files(session), log=False)


@nox.session(requires=["build"])
def stubs(session: nox.Session) -> None:
    """Check that _core.pyi describes the compiled module."""
    install(session, *GROUPS["lint"])
    allowed = "--allowlist=.ci/stubtest-allowlist"
    session.run("stubtest", "--mypy-config-file=pyproject.toml", allowed, "pifa_fast._core")


@nox.session(requires=["build"])
def bench(session: nox.Session) -> None:
    """Time the benchmarks. With `-- --benchmark-disable`, only see that the contenders agree."""
    install(session, *EXTRAS["bench"])
    session.run("pytest", "-q", "bench", *session.posargs)


@nox.session(requires=["build"])
def docs(session: nox.Session) -> None:
    """Compute the manual's tables of errors and its pictures again."""
    install(session, *EXTRAS["test"])
    session.run("python", "tests/helpers/validation.py")
    session.run("python", "docs/draw_antenna.py")
    session.run("python", "docs/draw_structure.py")
    session.run("python", "docs/draw_modes.py")
    session.run("python", "docs/draw_report.py")
    session.run("python", "docs/run_tutorial.py")


@nox.session
def cpp(session: nox.Session) -> None:
    """Run the C++ tests, and examples/cpp against the installed library."""
    cmake(session, ROOT, BUILD / "cpp", KEPT | {"PIFA_FAST_TESTS": "ON"})
    session.run("ctest", "--test-dir", BUILD / "cpp", "--verbose")
    session.run("cmake", "--install", BUILD / "cpp", "--prefix", BUILD / "prefix", silent=True)
    prefix = {"CMAKE_PREFIX_PATH": str(BUILD / "prefix")}
    cmake(session, ROOT / "examples/cpp", BUILD / "host", prefix)
    session.run(BUILD / "host/host")
    session.run(BUILD / "host/array")


@nox.session
def sanitize(session: nox.Session) -> None:
    """Run the C++ tests under AddressSanitizer and UBSan."""
    settings = {"PIFA_FAST_TESTS": "ON", "CMAKE_BUILD_TYPE": "None", "PIFA_FAST_SANITIZE": "ON"}
    cmake(session, ROOT, BUILD / "sanitize", KEPT | settings | {"PIFA_FAST_WERROR": "OFF"})
    session.run("ctest", "--test-dir", BUILD / "sanitize", "--verbose")


@nox.session
def readme(session: nox.Session) -> None:
    """Run the README's test command in an unpacked sdist, and then its main job."""
    install(session, "build")
    with tempfile.TemporaryDirectory() as folder:
        session.run("python", "-m", "build", "--sdist", "--outdir", folder, silent=True)
        (archive,) = Path(folder).iterdir()
        session.run("tar", "-xf", archive, "-C", folder, "--strip-components=1")
        with session.chdir(folder):
            session.run("bash", "-ec", readme_command("Test"))
        run_main_job(session, Path(folder) / ".venv")


@nox.session
def lowest(session: nox.Session) -> None:
    """Install the last commit by its git URL with the oldest dependencies allowed, and test it."""
    pinned = (
        re.sub("[>~]=", "==", each) for each in (*FOR_BUILDING, *FOR_RUNNING, *EXTRAS["test"])
    )
    with tempfile.TemporaryDirectory() as folder:
        session.run("python", "-m", "venv", folder)
        pip = Path(folder) / "bin/pip", "install", "-q"
        session.run(*pip, *pinned)
        session.run(*pip, "--no-build-isolation", "--no-deps", f"git+{ROOT.as_uri()}")
        # Old libraries use what their own newer dependencies have deprecated.
        pytest = Path(folder) / "bin/pytest", "-q", "-W", "ignore::DeprecationWarning"
        session.run(*pytest, "-m", "not slow")
        session.run(*pytest, "-m", "slow", *SLOW_WITH_LIBRARIES)
        run_main_job(session, Path(folder))


@nox.session
def wheels(session: nox.Session) -> None:
    """Build this platform's wheels into wheelhouse/ with cibuildwheel. Linux needs Docker."""
    install(session, *GROUPS["wheels"])
    session.run("cibuildwheel", *session.posargs)
