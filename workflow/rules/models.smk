# A rule for each of the paper's models. To add yours, copy one and its script: see
# docs/extending.md. Each job writes several graphs, as Python starts slower than it draws one.
for graphs in model_jobs("gilbert"):

    rule:
        name:
            graphs.name
        output:
            graphs.files,
        log:
            graphs.log,
        priority: FIRST
        resources:
            mem_mb=graphs.memory_mb,
            runtime=60,
        params:
            graphs=graphs.wanted,
        script:
            "../scripts/generate.py"


for graphs in model_jobs("hyperbolic"):

    rule:
        name:
            graphs.name
        output:
            graphs.files,
        log:
            graphs.log,
        priority: FIRST
        resources:
            mem_mb=graphs.memory_mb,
            runtime=60,
        params:
            graphs=graphs.wanted,
        script:
            "../scripts/generate.py"


for graphs in model_jobs("markov"):

    rule:
        name:
            graphs.name
        output:
            graphs.files,
        log:
            graphs.log,
        priority: FIRST
        resources:
            mem_mb=graphs.memory_mb,
            runtime=60,
        params:
            graphs=graphs.wanted,
        script:
            "../scripts/generate.py"
