"""Bytes to named columns: Stata, SPSS, SAS, text, workbooks and archives. It knows nothing of DHS."""
