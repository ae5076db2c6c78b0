"""The calculation as a spreadsheet: readings and parameters as values, the rest as formulas."""

from reports.workbook.book import workbook

__all__ = ["workbook"]
