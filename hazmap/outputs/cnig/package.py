"""Writes the standard's tables with their exact types, and its metadata."""

import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import pyarrow as pa
import pyogrio
import shapely
from pyproj import CRS

_WIDTHS = {  # of texts; any other has none
    **dict.fromkeys(("idperimetre", "idzonealea", "idzonereglementaire"), 15),
    **dict.fromkeys(("niveaualea", "intensite", "typereglement", "typereference"), 2),
    **{"codeprocedure": 18, "typeprocedure": 10, "etatprocedure": 10, "typealea": 3, "occurrence": 1},
}
_TYPES = {"dateetat": pa.date32(), "existemesuresobligatoires": pa.bool_()}
_ISO = "http://www.isotc211.org/2005"
_METADATA = """
CREATE TABLE IF NOT EXISTS gpkg_metadata (
    id INTEGER CONSTRAINT m_pk PRIMARY KEY ASC NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset',
    md_standard_uri TEXT NOT NULL, mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '');
CREATE TABLE IF NOT EXISTS gpkg_metadata_reference (
    reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER,
    timestamp DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')), md_file_id INTEGER NOT NULL,
    md_parent_id INTEGER, CONSTRAINT crmr_mfi_fk FOREIGN KEY (md_file_id) REFERENCES gpkg_metadata(id),
    CONSTRAINT crmr_mpi_fk FOREIGN KEY (md_parent_id) REFERENCES gpkg_metadata(id));
DELETE FROM gpkg_extensions WHERE extension_name = 'gpkg_metadata';
INSERT INTO gpkg_extensions
    SELECT name, NULL, 'gpkg_metadata', 'http://www.geopackage.org/spec120/#extension_metadata', 'read-write'
    FROM sqlite_master WHERE name IN ('gpkg_metadata', 'gpkg_metadata_reference');
"""


def write_table(path: Path, name: str, rows: list[dict[str, Any]], crs: CRS) -> None:
    """`geom`, if the rows have it, is in `crs`, and of one type."""
    columns = [column for column in rows[0] if column != "geom"]
    fields = [
        pa.field(c, _TYPES.get(c, pa.string()), metadata={"GDAL:OGR:width": str(_WIDTHS.get(c, 0))}) for c in columns
    ]
    table, located = pa.Table.from_pylist(rows, pa.schema(fields)), {}
    if "geom" in rows[0]:
        table = table.append_column("geom", pa.array(shapely.to_wkb([row["geom"] for row in rows]), pa.binary()))
        located = {"geometry_name": "geom", "geometry_type": rows[0]["geom"].geom_type, "crs": crs.to_wkt()}
    pyogrio.write_arrow(table, path, layer=name, driver="GPKG", dataset_options={"VERSION": "1.3"}, **located)


def write_metadata(path: Path, title: str, abstract: str, degrees: list[float]) -> None:
    """An ISO 19115 record of the whole file. `degrees` are its west, south, east and north."""
    root, today = Element("gmd:MD_Metadata", {"xmlns:gmd": f"{_ISO}/gmd", "xmlns:gco": f"{_ISO}/gco"}), date.today()

    def add(parent: Element, steps: str, kind: str = "", text: object = None) -> Element:
        for step in steps.split("/"):
            parent = SubElement(parent, f"gmd:{step}")
        if kind:
            SubElement(parent, f"gco:{kind}").text = str(text)
        return parent

    add(root, "fileIdentifier", "CharacterString", path.stem)
    add(root, "language", "CharacterString", "fre")
    add(root, "contact").set("gco:nilReason", "missing")
    add(root, "dateStamp", "Date", today)
    data = add(root, "identificationInfo/MD_DataIdentification")
    add(citation := add(data, "citation/CI_Citation"), "title", "CharacterString", title)
    add(dated := add(citation, "date/CI_Date"), "date", "Date", today)
    add(dated, "dateType/CI_DateTypeCode").attrib.update(
        codeList=f"{_ISO}/resources/Codelist/gmxCodelists.xml#CI_DateTypeCode", codeListValue="creation"
    )
    add(data, "abstract", "CharacterString", abstract)
    add(data, "language", "CharacterString", "fre")
    box = add(data, "extent/EX_Extent/geographicElement/EX_GeographicBoundingBox")
    for side, rank in {
        "westBoundLongitude": 0,
        "eastBoundLongitude": 2,
        "southBoundLatitude": 1,
        "northBoundLatitude": 3,
    }.items():
        add(box, side, "Decimal", round(degrees[rank], 6))
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(_METADATA)
        record = "INSERT INTO gpkg_metadata (md_standard_uri, metadata) VALUES (?, ?)"
        number = database.execute(record, (f"{_ISO}/gmd", tostring(root, encoding="unicode"))).lastrowid
        link = "INSERT INTO gpkg_metadata_reference (reference_scope, md_file_id) VALUES ('geopackage', ?)"
        database.execute(link, (number,))
