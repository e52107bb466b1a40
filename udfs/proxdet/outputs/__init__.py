"""What a build leaves for its user: the warehouse, the report, the workbook and the exports."""
