"""The blocks of a document as a Word file, with Word's own styles so that it can be finished there."""

import re
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # which XML cannot hold


def _plain(text: str) -> str:
    return _CONTROL.sub(" ", text)


def write_word(data: dict[str, Any], pictures: Path, path: Path) -> None:
    document = docx.Document()
    section, about = document.sections[0], document.core_properties
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(1.6)
    section.footer.paragraphs[0].text = _plain(data["footer"])
    about.title, about.language, about.author, about.comments = _plain(data["title"])[:255], data["language"], "", ""
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), data["language"])
    document.styles["Normal"].font.size = Pt(10)
    cell_style = document.styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH)
    cell_style.font.size, cell_style.paragraph_format.space_after = Pt(7.5), Pt(0)
    for block in data["blocks"]:
        match block["kind"]:
            case "heading":
                document.add_heading(_plain(block["text"]), block["level"])
            case "text":
                document.add_paragraph(_plain(block["text"]))
            case "finding":
                document.add_paragraph().add_run(_plain(block["text"])).bold = True
            case "list":
                for item in block["items"]:
                    document.add_paragraph(_plain(item), "List Bullet")
            case "image":
                document.add_picture(str(pictures / block["file"]), Cm(block["width"]))
            case "table":
                _table(document, [block["headings"], *block["rows"]], block["right"], cell_style.style_id)
            case "facts":
                _table(document, block["rows"], [False, False], cell_style.style_id, headed=False)
            case "break":
                document.add_page_break()  # type: ignore[no-untyped-call]
    document.save(str(path))


def _table(document: Any, rows: list[list[str]], right: list[bool], style: str, *, headed: bool = True) -> None:
    table = document.add_table(len(rows), len(right), "Light List Accent 1" if headed else "Table Grid")
    if headed:
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for row, texts in zip(table._tbl.tr_lst, rows, strict=True):  # the library's own cells take quadratic time
        for cell, text, is_number in zip(row.tc_lst, texts, right, strict=True):
            paragraph = cell.p_lst[0]
            paragraph.style, paragraph.alignment = style, WD_ALIGN_PARAGRAPH.RIGHT if is_number else None
            paragraph.add_r().text = _plain(text)
    document.add_paragraph()
