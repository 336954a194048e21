import os
import subprocess
import sys

import numba
import pytest

import hotfluid as hf
from hotfluid.numerics import cache
from hotfluid.numerics.helpers import HELPER, TESTED
from hotfluid.simulation.engine.md import integrate
from hotfluid.thermo.solvers import kernels


def test_the_first_run_compiles_what_it_needs_and_says_so_and_the_second_compiles_nothing(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1", "NUMBA_NUM_THREADS": "2"}
    command = [sys.executable, "-m", "hotfluid", "state", "lj", "-T", "20", "--rho", "1", "--model", "tsien"]
    first, second = (subprocess.run(command, env=environment, capture_output=True, text=True) for _ in range(2))
    assert "compiling" in first.stderr
    # The model and the ladder; and the kernel, which a second process has compiled meanwhile.
    assert (first.stdout.count("data saved"), first.stdout.count("data loaded")) == (2, 1)
    assert (second.returncode, second.stderr) == (0, "")
    assert (second.stdout.count("data saved"), second.stdout.count("data loaded")) == (0, 3)


def test_dynamics_is_compiled_ahead_for_the_types_that_it_runs_with(monkeypatch):
    seen = []
    monkeypatch.setattr(integrate, "compile_ahead", lambda *args: seen.append(tuple(map(numba.typeof, args))))
    hf.simulate("lj", T=5, rho=0.5, N=108, steps=5, equilibrate=0)
    assert set(seen) == set(integrate.compiled.signatures)


@pytest.mark.parametrize("executable", [sys.executable, "/nowhere/python"], ids=["fails", "cannot start"])
def test_a_second_process_that_gives_nothing_costs_no_result(tmp_path, executable):
    # It cannot import a script's own kernel.
    (tmp_path / "small.py").write_text(
        f"import sys\nsys.executable = {executable!r}\nfrom hotfluid.numerics.compiling import kernel\n"
        "@kernel\ndef twice(x):\n    return 2 * x\ntwice.compile_ahead(0)\nprint(twice(21))\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "small.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("42\n", "")


def test_an_untested_numba_gets_the_stock_compiler_and_the_same_state(tmp_path):
    program = (
        "import numba; numba.version_info = numba.version_info._replace(short=(9, 9))\n"
        "import hotfluid; from hotfluid.numerics.helpers import HELPER\n"
        "print(len(HELPER), hotfluid.Fluid('N2').state(T=1500, p=5e9).sound_speed)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_NUM_THREADS": "1"}
    options, speed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True).split()
    assert options == "0" and float(speed) == pytest.approx(hf.Fluid("N2").state(T=1500, p=5e9).sound_speed, rel=1e-10)
    assert bool(HELPER) == (numba.version_info.short in TESTED)


def test_an_edit_to_a_callee_changes_the_cache_folder(monkeypatch):
    before, source = cache._digest({kernels.__name__}), cache.source
    monkeypatch.setattr(cache, "source", lambda name: source(name) + "#" * name.endswith(".jet"))
    assert cache._digest({kernels.__name__}) != before


def test_damaged_code_is_compiled_again_with_a_note(tmp_path):
    (tmp_path / "small.py").write_text(
        "from hotfluid.numerics.compiling import kernel\n@kernel\ndef twice(x):\n    return 2 * x\nprint(twice(21))\n"
    )

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(
            [sys.executable, "small.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert (done.returncode, done.stdout) == (0, "42\n")
        return done.stderr

    assert run() == ""
    for suffix, damage in (
        ("nbc", lambda data: data[: len(data) // 2]),
        ("nbi", lambda data: b""),
        ("nbc", lambda data: data[:600] + bytes(512) + data[1112:]),
    ):
        (path,) = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
        assert "damaged; compiling it again" in run()
    assert run() == ""


def test_another_processor_has_another_cache_folder():
    code = "from hotfluid.numerics import cache, compiling; print(cache._digest(set()), compiling.widest_vector())"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic"}
    digest, bits = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).split()
    assert digest != cache._digest(set()) and bits == "256"
