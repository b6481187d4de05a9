"""The annual report of point 3.1.3, as PDF, HTML or a workbook."""
