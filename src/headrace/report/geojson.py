def write_geojson(results, path): pass
