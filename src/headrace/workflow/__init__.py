"""All that exists because of Snakemake: the plan, jobs, folders, tables on disk and publishing."""
