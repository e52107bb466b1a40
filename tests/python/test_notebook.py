"""proxdet in a real Jupyter kernel."""

import shutil

import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

from helpers.running import Build


@pytest.fixture
def cell(tmp_path):
    """Runs code in a kernel of this Python, and gives what it printed."""
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(cwd=str(tmp_path))
    client = manager.client()
    client.start_channels()

    def execute(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=600)["content"]
        assert reply["status"] == "ok", "\n".join(reply["traceback"])
        return "".join(message["content"]["text"] for message in messages if message["msg_type"] == "stream")

    try:
        client.wait_for_ready(120)
        yield execute
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_rebuild_in_a_kernel_without_ipywidgets(cell, summaries, tmp_path):
    shutil.copytree(summaries.folder, tmp_path / "out")
    (tmp_path / "table.csv").write_text("tfr,cm,cc,ca,ci\n2,0.6,0.5,0.8,0.8\n")
    cell("import sys; sys.modules['ipywidgets'] = None; import duckdb, proxdet")
    assert "table" in cell("print(proxdet.check('table.csv').summary())")
    assert "dropped 7 surveys" in cell("result = proxdet.build('table.csv', methods='bongaarts_classic')")
    assert cell("print(result.indices['cm'].item())") == "0.6\n"
    assert Build(tmp_path / "out").one("indices")["cm"] == 0.6
    call = "proxdet.register(db := duckdb.connect()); print(db.sql('select index_infecundability(21.5)').fetchall())"
    assert cell(call) == "[(0.5,)]\n"
