def write_workbook(results, path): pass
