import pkgutil
import subprocess
import sys
from collections import Counter

import pytest

import spanlife as sl


def python(code, folder):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=folder, capture_output=True, text=True, check=False
    )


def test_every_public_name_is_offered_once_and_hides_no_module():
    names = [*sl.__all__, *(module.name for module in pkgutil.iter_modules(sl.__path__))]
    assert [name for name, count in Counter(names).items() if count > 1] == []
    assert all(getattr(sl, name) is not None for name in sl.__all__)


@pytest.mark.parametrize("name", ["fatigue", "models"])
def test_a_users_file_that_hides_a_package_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("")
    assert f"{name}.py hides spanlife's own package '{name}'" in python("import spanlife", tmp_path).stderr


def test_the_whole_interface_loads_without_the_3d_and_cluster_libraries(tmp_path):
    heavy = {"gmsh", "pyvista", "vtkmodules", "plotly", "dask"}
    code = f"from spanlife import *; import sys; print({heavy} & set(sys.modules))"
    assert python(code, tmp_path).stdout.strip() == "set()"
