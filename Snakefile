# The entry point for `snakemake` at the root. The workflow is in workflow/.
include: "workflow/Snakefile"


# Snakemake forgets an included file's default target.
workflow.default_target = "all"
