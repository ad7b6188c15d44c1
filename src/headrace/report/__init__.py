"""Pages, workbook and map layer, made from the result tables alone."""
