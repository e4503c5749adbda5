"""Reads what a PDF says."""

from contextlib import closing

import pypdfium2


def pages_of(path):
    """The text of each page, with any run of spaces as one."""
    with closing(pypdfium2.PdfDocument(path)) as document:
        return [" ".join(page.get_textpage().get_text_bounded().split()) for page in document]


def text_of(path):
    return " ".join(pages_of(path))
