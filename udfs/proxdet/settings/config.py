"""The YAML config file, and its merging with flags."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from proxdet.errors import ProxdetError
from proxdet.settings.fields import as_list
from proxdet.settings.schema import Settings, SurveyFile, parse_settings


class _Loader(yaml.SafeLoader):
    """A key keeps its own spelling, where YAML would read TRUE, no or 010 as something else. A repeated one is refused,
    where PyYAML would keep the last and say nothing."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value)) in seen:
                raise yaml.MarkedYAMLError(problem=f"{name} is given twice", problem_mark=key.start_mark)
            seen.add(name)
        self.flatten_mapping(node)
        node.value = [
            (yaml.ScalarNode("tag:yaml.org,2002:str", key.value) if isinstance(key, yaml.ScalarNode) else key, value)
            for key, value in node.value
        ]
        return super().construct_mapping(node, deep)


def _read(path: Path, flags: dict[str, Any]) -> Settings:
    try:
        values = yaml.load(path.read_bytes(), _Loader) or {}
    except OSError as error:
        raise ProxdetError(f"{path}: cannot read the config file ({error.strerror}). Check the path.") from None
    except yaml.YAMLError as error:
        raise ProxdetError(
            f"{path} is not valid YAML: {' '.join(str(error).split())}. "
            "Save it as UTF-8, and put Windows paths in single quotes."
        ) from None
    if not isinstance(values, dict):
        raise ProxdetError(f"{path} must hold settings as `name: value` lines.")
    # A flag may give the rate whose range the file gives, or the other way round.
    settings = parse_settings(values | flags, str(path))
    for file in (file for entry in settings.surveys for file in (entry, entry.births) if file):
        if file.path:
            file.path = str(path.parent / Path(file.path).expanduser())
        if file.dictionary:
            file.dictionary = str(path.parent / Path(file.dictionary).expanduser())
    if settings.boundaries:
        settings.boundaries = [str(path.parent / Path(file).expanduser()) for file in settings.boundaries]
    return settings


def gather_settings(files: Sequence[Any], config: str | Path | None, flags: Mapping[str, Any]) -> Settings:
    """Flags win over the config file. A file named in both keeps the config file's entries for it."""
    rates = {name: flags[name] for name in ("abortion_rate", "abortion_range") if flags.get(name) is not None}
    base = _read(Path(config), rates) if config else Settings()
    values = base.model_dump(exclude_unset=True) | {k: v for k, v in flags.items() if v is not None}
    if files:
        named = [Path(file).resolve() if isinstance(file, str | Path) else None for file in files]
        entries: dict[Path | None, list[SurveyFile]] = {}
        for entry in base.surveys:
            if entry.path and (path := Path(entry.path).resolve()) in named:
                entries.setdefault(path, []).append(entry)
            elif entry.model_fields_set != {"path"}:
                raise ProxdetError(
                    f"{config} has settings for {entry.name}, which is not among the files named, so they "
                    "would do nothing. Name that file too, or name none and list them all under `surveys`."
                )
        surveys = [own for path, file in zip(named, files, strict=True) for own in entries.get(path, [file])]
        values["surveys"] = surveys + list(as_list(flags.get("surveys") or []))
    return parse_settings(values)
