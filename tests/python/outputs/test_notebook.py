"""proxdet in a notebook: a real Jupyter kernel, and an earlier build that is opened."""

import shutil

import duckdb
import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

import proxdet
from helpers.running import Build
from helpers.stand_ins import needs_shared


@pytest.fixture
def cell(tmp_path):
    """Runs code in a kernel of this Python, and gives what it printed, or else the HTML that it showed."""
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(cwd=str(tmp_path))
    client = manager.client()
    client.start_channels()

    def execute(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=600)["content"]
        assert reply["status"] == "ok", "\n".join(reply["traceback"])
        printed = "".join(message["content"]["text"] for message in messages if message["msg_type"] == "stream")
        shown = (message["content"]["data"] for message in messages if message["msg_type"] == "execute_result")
        return printed or "".join(data["text/html"] for data in shown)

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


@needs_shared
def test_an_earlier_build_shows_its_finding_and_its_charts(cell, rounds, tmp_path):
    cell("import sys; sys.modules['ipywidgets'] = None; import proxdet")
    shown = cell(f"result = proxdet.open({str(rounds.folder)!r}); result")
    tfrs = rounds.by("population_inputs", "survey_id", "tfr", area_level="national", dimension="total")
    assert f"{tfrs['KE2005']:.1f}" in shown.partition("<img")[0] and "image/svg+xml" in shown
    assert "'change'" in cell("print(result.figures)")
    assert "Region 1, 2010 to 2015" in cell("chart = result.figure('change', area='Region 1', since=2010); chart")
    cell("chart.save('change.png');")
    assert (tmp_path / "change.png").read_bytes().startswith(b"\x89PNG")


def test_open_needs_the_warehouse_alone_and_keeps_no_file(summaries, tmp_path):
    warehouse = Build(tmp_path).warehouse
    shutil.copy(summaries.warehouse, warehouse)
    # A notebook may have it open already, even for writing.
    with duckdb.connect(warehouse):
        result = proxdet.open(tmp_path)
    assert list(tmp_path.iterdir()) == [warehouse]
    warehouse.unlink()
    assert sorted(result) == sorted(summaries.marts)
    assert result.indices["population_id"].tolist() == summaries.table("indices")["population_id"].to_list()
    assert "report.html" not in result.summary()


@pytest.mark.parametrize(
    ("content", "message"), [(None, "run `proxdet build` first"), (b"text" * 5000, "cannot be read")]
)
def test_open_names_what_is_wrong(tmp_path, content, message):
    if content:
        (tmp_path / "proxdet.duckdb").write_bytes(content)
    with pytest.raises(proxdet.ProxdetError, match=message):
        proxdet.open(tmp_path)


def test_importing_everything_leaves_pythons_open():
    exec("from proxdet import *", names := {})
    assert "build" in names and "open" not in names
