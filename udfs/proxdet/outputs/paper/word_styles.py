"""An empty Word document with the manuscript's page and styles, so that an author restyles it in one place."""

from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from proxdet.outputs.content.printable import as_text

# In centimetres: A4.
PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 21.0, 29.7, 2.0
TEXT_WIDTH, LANDSCAPE_WIDTH = PAGE_WIDTH - 2 * MARGIN, PAGE_HEIGHT - 2 * MARGIN
# Each style's size, and the space before and after it, in points.
_STYLES = {
    "Normal": (11, 0, 0),
    "Title": (18, 0, 6),
    "Subtitle": (11, 0, 12),
    "Heading 1": (14, 18, 6),
    "Heading 2": (11.5, 12, 4),
    "Body Text": (11, 0, 8),
    "List Bullet": (11, 0, 4),
    "Equation": (11, 2, 10),
    "Bibliography": (11, 0, 4),
    "Caption": (10, 14, 5),
    "Table Text": (9, 1.5, 1.5),
    "Table Number": (9, 1.5, 1.5),
    "Table Spanner": (9, 1.5, 0),
    "Table Note": (8.5, 4, 0),
    "Figure": (11, 4, 0),
    "Figure Note": (9, 4, 14),
    "Header": (9, 0, 0),
    "Footer": (9, 0, 0),
}


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """A number that Word keeps up to date."""
    for content in (
        '<w:fldChar {} w:fldCharType="begin"/>',
        f'<w:instrText {{}} xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar {} w:fldCharType="separate"/>',
        f"<w:t {{}}>{shown}</w:t>",
        '<w:fldChar {} w:fldCharType="end"/>',
    ):
        paragraph.add_run().element.append(parse_xml(content.format(nsdecls("w"))))


def _set_styles(document: Document) -> None:
    styles = document.styles
    for name, (size, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        # The template's theme fonts would win over a named one.
        for element in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:contextualSpacing | w:rPr/w:spacing"):
            element.getparent().remove(element)
        style.font.name, style.font.size, style.font.color.rgb = "Times New Roman", Pt(size), RGBColor(0, 0, 0)
        layout = style.paragraph_format
        layout.space_before, layout.space_after = Pt(before), Pt(after)
        layout.line_spacing = 1.2 if name in ("Body Text", "List Bullet") else 1
    styles["Title"].font.bold = True
    styles["Normal"].paragraph_format.widow_control = True
    for name in ("Caption", "Figure"):
        styles[name].paragraph_format.keep_with_next = True
    styles["Figure Note"].paragraph_format.keep_together = True
    for name in ("Equation", "Table Number", "Table Spanner", "Figure", "Footer"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    # Its own rule, which stops short of its neighbour's.
    spanner = styles["Table Spanner"]
    spanner.paragraph_format.left_indent = spanner.paragraph_format.right_indent = Cm(0.1)
    rule = f'<w:pBdr {nsdecls("w")}><w:bottom w:val="single" w:sz="4" w:space="1"/></w:pBdr>'
    spanner.element.pPr.insert(0, parse_xml(rule))
    hanging = styles["Bibliography"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Cm(0.75), Cm(-0.75)
    styles.add_style("Table Interval", WD_STYLE_TYPE.CHARACTER).font.size = Pt(8)


def new_document(title: str, running_head: str) -> Document:
    document = docx.Document()
    _set_styles(document)
    page = document.sections[0]
    page.page_width, page.page_height = Cm(PAGE_WIDTH), Cm(PAGE_HEIGHT)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(MARGIN)
    page.header_distance = page.footer_distance = Cm(1)
    page.header.paragraphs[0].text = as_text(running_head)
    add_field(page.footer.paragraphs[0], "PAGE", "1")
    # Otherwise Word opens it in compatibility mode.
    for setting in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    properties = document.core_properties
    properties.title, properties.author, properties.comments = as_text(title)[:255], "", ""
    properties.created = properties.modified = datetime.now(UTC)
    return document
