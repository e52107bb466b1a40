"""Writes a manuscript's parts as a Word file."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from docx.document import Document
from docx.enum.section import WD_ORIENTATION
from docx.image.image import Image
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm
from docx.text.paragraph import Paragraph as WordParagraph

from proxdet.outputs.content.printable import as_text
from proxdet.outputs.paper.parts import Equation, Heading, Paragraph, Part, Picture, Table
from proxdet.outputs.paper.word_styles import LANDSCAPE_WIDTH, TEXT_WIDTH, add_field, new_document
from proxdet.outputs.paper.word_tables import add_table, least_width

_DOTS_PER_CM, _TALLEST_PICTURE = 300 / 2.54, 20.0
_LINES_UPRIGHT, _LINES_IN_LANDSCAPE = 50, 30


def _turn_page(document: Document, to_landscape: bool) -> None:
    if to_landscape != (document.sections[-1].orientation == WD_ORIENTATION.LANDSCAPE):
        page = document.add_section()
        page.orientation = WD_ORIENTATION.LANDSCAPE if to_landscape else WD_ORIENTATION.PORTRAIT
        page.page_width, page.page_height = page.page_height, page.page_width


def _add_caption(document: Document, kind: str, number: int, title: str) -> WordParagraph:
    caption = document.add_paragraph(f"{kind} ", "Caption")
    add_field(caption, rf"SEQ {kind} \* ARABIC", str(number))
    caption.add_run(f". {as_text(title)}")
    return caption


def _add_picture(document: Document, picture: Picture) -> None:
    """At the size that it was drawn for, if the page has room."""
    image = Image.from_file(str(picture.png))
    width = min(image.px_width / _DOTS_PER_CM, TEXT_WIDTH, _TALLEST_PICTURE * image.px_width / image.px_height)
    holder = document.add_paragraph(style="Figure")
    run = holder.add_run()
    run.add_picture(str(picture.png), Cm(width))
    run.element.xpath(".//wp:docPr")[0].set("descr", as_text(picture.title))
    document.add_paragraph(as_text(picture.caption), "Figure Note")


def write_word(title: str, running_head: str, parts: Iterable[Part], path: Path) -> None:
    """Tables and figures are numbered in their order. The first of each begins a page."""
    document, numbers = new_document(title, running_head), Counter[str]()
    document.add_paragraph(as_text(title), "Title")
    for part in parts:
        is_wide = isinstance(part, Table) and least_width(part) > TEXT_WIDTH
        sections = len(document.sections)
        _turn_page(document, is_wide)
        match part:
            case Heading(text, level):
                document.add_heading(as_text(text), level)
            case Paragraph(text, style):
                document.add_paragraph(as_text(text), style)
            case Equation(markup):
                document.paragraphs[-1].paragraph_format.keep_with_next = True
                math = f"<m:oMathPara {nsdecls('m', 'w')}><m:oMath>{markup}</m:oMath></m:oMathPara>"
                document.add_paragraph(style="Equation")._p.append(parse_xml(math))
            case Table() | Picture():
                numbers[kind := "Table" if isinstance(part, Table) else "Figure"] += 1
                caption = _add_caption(document, kind, numbers[kind], part.title)
                if numbers[kind] == 1 and sections == len(document.sections):
                    caption.paragraph_format.page_break_before = True
                if isinstance(part, Picture):
                    _add_picture(document, part)
                elif is_wide:
                    add_table(document, part, LANDSCAPE_WIDTH, _LINES_IN_LANDSCAPE)
                else:
                    add_table(document, part, TEXT_WIDTH, _LINES_UPRIGHT)
    document.save(str(path))
