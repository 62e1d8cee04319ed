from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.long
def test_the_notebook_goes_from_a_case_file_to_a_frame_and_a_plot():
    notebook = nbformat.read(EXAMPLES / "flange-study.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell('print(*study["Shortest life (years)"])'))
    nbclient.execute(notebook, cwd=str(EXAMPLES), timeout=600)
    study, shown, lives = (cell.outputs for cell in notebook.cells if cell.cell_type == "code")
    assert {"text/html", "image/png"} <= {kind for output in study for kind in output.get("data", ())}
    assert (
        f"× {(25 / 70) ** 0.3:.3f}" in shown[0].data["text/html"] and len(shown[0].data["text/plain"]) < 100
    )
    thin, middle, thick = map(float, lives[0].text.split())
    assert thin < middle < thick
