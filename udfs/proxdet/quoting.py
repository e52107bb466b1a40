"""Names and text for the statements in which DuckDB takes no parameters."""


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quoted_text(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"
