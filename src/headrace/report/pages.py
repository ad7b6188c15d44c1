def write_pages(results, folder):
    folder.mkdir(parents=True); (folder/"index.html").write_text(results["ranking"].head(50).to_html())
