"""One reader for users' tables: records, vehicles and spectra in text files, workbooks and loggers' files."""

from spanlife.tables.records import Record, read_record
from spanlife.tables.spectra import read_spectrum
from spanlife.tables.table import Table, read_table
from spanlife.tables.vehicles import read_vehicle

__all__ = ["Record", "Table", "read_record", "read_spectrum", "read_table", "read_vehicle"]
