"""Reads the women's files of the DHS Program. Its names and codes end here."""
