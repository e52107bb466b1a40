"""Reads UNICEF's Multiple Indicator Cluster Surveys, rounds 4 to 6. Their names and codes end here."""
