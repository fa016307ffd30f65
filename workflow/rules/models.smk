# The rules gilbert, hyperbolic and markov. To add your model, see docs/extending.md.
# Each job writes several graphs, as Python starts slower than it draws one.
for graphs in model_jobs("gilbert") + model_jobs("hyperbolic") + model_jobs("markov"):

    rule:
        name:
            graphs.name
        output:
            graphs.files,
        log:
            graphs.log,
        priority: FIRST
        retries: RETRIES
        resources:
            mem_mb=growing(graphs.memory_mb),
            runtime=60,
        params:
            graphs=graphs.wanted,
        script:
            "../scripts/generate.py"
