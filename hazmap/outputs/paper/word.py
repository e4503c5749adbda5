"""The blocks of a document as a Word file, with Word's own styles so that it can be finished there."""

import re
from pathlib import Path
from typing import Any

import docx
import numpy as np
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

_TEXT_CM, _LETTER_CM, _PADDING_CM = 17.8, 0.17, 0.4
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
    document.styles["Normal"].font.size, document.styles["Normal"].font.name = Pt(10), "Calibri"
    cell_style = document.styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH)
    cell_style.base_style = document.styles["Normal"]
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


def _widths(rows: list[list[str]], headed: bool) -> list[Cm]:
    """Each column holds its longest word, if the page allows; the rest goes to those whose cells would wrap."""
    columns = list(zip(*rows, strict=True))
    words = np.array([max(map(len, " ".join(column).replace("\n", " ").split(" "))) for column in columns])
    wrapped = np.maximum([max(map(len, column[headed:])) for column in columns] - words, 1)
    least = np.minimum(words, 30) * _LETTER_CM + _PADDING_CM
    wanted = least + max(_TEXT_CM - least.sum(), 0) * wrapped / wrapped.sum()
    return [Cm(width) for width in wanted * _TEXT_CM / wanted.sum()]


def _table(document: Any, rows: list[list[str]], right: list[bool], style: str, *, headed: bool = True) -> None:
    table = document.add_table(len(rows), len(right), "Light List Accent 1" if headed else "Table Grid")
    table.autofit, widths = False, _widths(rows, headed)
    table._tbl.tblPr.find(qn("w:tblLook")).attrib.update({qn("w:firstColumn"): "0", qn("w:val"): "0420"})  # not bold
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    if headed:
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for row, texts in zip(table._tbl.tr_lst, rows, strict=True):  # the library's own cells take quadratic time
        for cell, text, is_number, width in zip(row.tc_lst, texts, right, widths, strict=True):
            cell.width, paragraph = width, cell.p_lst[0]
            paragraph.style, paragraph.alignment = style, WD_ALIGN_PARAGRAPH.RIGHT if is_number else None
            paragraph.add_r().text = _plain(text)
    document.add_paragraph()
