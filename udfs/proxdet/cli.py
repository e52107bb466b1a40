"""The `proxdet` command."""

import argparse
import io
import shutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from proxdet.errors import ProxdetError
from proxdet.progress import printable
from proxdet.project import PACKAGE, seed_column, use_seeds_of
from proxdet.version import __version__

_EXAMPLES = """examples:
  proxdet build --out out
      published results for India, and a simulated survey
  proxdet build IAIR7EDT.ZIP --out out
      every state, district and subgroup of NFHS-5, by every method
  proxdet build IAIR74DT.ZIP IAIR7EDT.ZIP --out out --by v130
      two rounds and the change between them, also by religion
  proxdet build IAIR7EDT.ZIP --compare Bihar Kerala --out out
      why fertility is higher in Bihar than in Kerala
  proxdet build KEIR8CDT.ZIP --abortion-rate 30 --abortion-range 15 60 --out out
      another country, with your own abortion rate in place of the shipped one
  proxdet build dhs_api_reply.csv --out out
      published indicators from the DHS API or STATcompiler, without microdata
  proxdet build "Ghana MICS6 SPSS Datasets.zip" --country Ghana --out out
      a MICS survey, as downloaded
  proxdet paper --out out
      from that build, a manuscript in Word with its tables and figures
  proxdet check --config survey_config.yml
      any other survey: what each of its values is taken to mean, before you build it
  proxdet templates
      survey files, summary tables and config files (one for IPUMS-DHS) to fill in
"""


def _add_build_arguments(build: argparse.ArgumentParser) -> None:
    build.add_argument(
        "files",
        nargs="*",
        metavar="FILE_OR_FOLDER",
        help="DHS women's files, MICS downloads, summary tables or DHS's published indicators",
    )
    build.add_argument("--out", default="out", metavar="DIR", help="folder for the results (default: out)")
    build.add_argument("--abortion-rate", type=float, metavar="N", help="abortions per 1,000 women aged 15-49 per year")
    build.add_argument("--abortion-range", type=float, nargs=2, metavar=("LOW", "HIGH"), help="that rate's 95%% range")
    build.add_argument("--by", nargs="+", action="extend", metavar="VARIABLE", help="further subgroups, such as v130")
    build.add_argument(
        "--method",
        dest="methods",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"only these of: {', '.join(seed_column('methods', 'method'))}",
    )
    build.add_argument(
        "--compare",
        nargs=2,
        action="append",
        metavar=("A", "B"),
        help="decompose the difference in the TFR between A and B: two areas, subgroups or surveys",
    )
    build.add_argument("--country", metavar="NAME", help="the country, by name or code, for files that do not name it")
    build.add_argument(
        "--force",
        action="store_const",
        const=True,
        help="build a file that seems incomplete or recoded, and flag every figure",
    )
    build.add_argument(
        "--window", type=int, metavar="MONTHS", help="months before the interview that the rates cover (default: 36)"
    )
    build.add_argument("--strata", action="store_const", const=True, help="stratified standard errors")
    build.add_argument(
        "--boundaries", nargs="+", action="extend", metavar="FILE", help="GeoJSON or zipped shapefiles, for maps"
    )
    build.add_argument("--no-errors", dest="errors", action="store_const", const=False, help="skip standard errors")
    build.add_argument("--district-subgroups", action="store_const", const=True, help="subgroups for districts too")
    build.add_argument(
        "--outputs",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="beside the warehouse, only these of: report, workbook, csv, parquet",
    )
    build.add_argument("--memory-limit", metavar="SIZE", help="DuckDB's memory limit (default: 1300MB)")
    build.add_argument("--threads", type=int, metavar="N", help="DuckDB's threads (default: the cores, up to 4)")
    build.add_argument("--config", metavar="FILE", help="YAML file of settings; flags win over it")


def _parser() -> argparse.ArgumentParser:
    layout = {"epilog": _EXAMPLES, "formatter_class": argparse.RawDescriptionHelpFormatter}
    parser = argparse.ArgumentParser(
        prog="proxdet",
        description="Explains fertility by marriage, contraception, abortion and infecundability.",
        **layout,  # type: ignore[arg-type]
    )
    parser.add_argument("--version", action="version", version=f"proxdet {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    build = commands.add_parser("build", help="build the warehouse, report and tables", **layout)  # type: ignore[arg-type]
    _add_build_arguments(build)
    check = commands.add_parser("check", help="show what would be read, and build nothing", **layout)  # type: ignore[arg-type]
    _add_build_arguments(check)
    paper = commands.add_parser("paper", help="write a manuscript in Word, and its figures, from a build")
    paper.add_argument("--out", default="out", metavar="DIR", help="the folder of that build (default: out)")
    paper.add_argument("--to", metavar="DIR", help="where to write them, or a .docx file (default: paper, in --out)")
    paper.add_argument(
        "--survey", metavar="NAME", help="a survey's id or country; its earlier rounds come too (default: the newest)"
    )
    paper.add_argument("--method", metavar="NAME", help="one of the build's methods (default: the headline method)")
    publish = commands.add_parser("publish", help="put results in place that had to wait for an open file")
    publish.add_argument("--out", default="out", metavar="DIR", help="the folder of that build (default: out)")
    templates = commands.add_parser("templates", help="copy example surveys, summary tables and config files")
    templates.add_argument("--out", default="templates", metavar="DIR", help="where to put them (default: templates)")
    return parser


def _copy_templates(folder: Path) -> str:
    templates = sorted((PACKAGE / "templates").iterdir())
    if taken := [template.name for template in templates if (folder / template.name).exists()]:
        raise ProxdetError(f"{folder / taken[0]} exists already. Choose another folder with --out.")
    folder.mkdir(parents=True, exist_ok=True)
    return "\n".join(str(shutil.copyfile(template, folder / template.name)) for template in templates)


def _run(command: str, out: str, **options: object) -> str:
    # The imports are here so that --help answers at once.
    if command == "templates":
        return _copy_templates(Path(out))
    if command == "paper":
        # A warehouse that dbt built in this folder was built from its seeds, which the text has to quote.
        use_seeds_of(Path(out).expanduser() if Path(out).expanduser().is_dir() else Path(out).expanduser().parent)
        from proxdet.outputs.result import paper_command

        return paper_command(out, **options)  # type: ignore[arg-type]
    if command == "publish":
        from proxdet.outputs.publishing import publish_waiting

        publish_waiting(Path(out).expanduser().absolute())
        return f"The results are in {out}."
    from proxdet.pipeline import build, check

    return (check if command == "check" else build)(out=out, progress=True, **options).summary()  # type: ignore[arg-type]


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page cannot show every label.
            stream.reconfigure(errors="replace")
    parser = _parser()
    if not (sys.argv[1:] if arguments is None else arguments):
        parser.print_help()
        return 2
    options, rest = parser.parse_known_args(arguments)
    # argparse takes files only in one run, and people put them on both sides of a flag.
    if rest and (options.command not in ("build", "check") or any(word.startswith("-") for word in rest)):
        parser.error(f"unknown arguments: {' '.join(rest)}")
    if rest:
        options.files += rest
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        print(printable(_run(**vars(options))))
    except (ProxdetError, OSError) as error:
        for note in getattr(error, "__notes__", ()):
            print(printable(note), end="\n\n", flush=True)
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. Earlier results are unchanged.", file=sys.stderr)
        return 130
    return 0
