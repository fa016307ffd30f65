rule geometric:
    input:
        script="examples/geometric/geometric.py",
    output:
        model_graph("geometric"),
    localrule: True
    params:
        degree=model_parameters("geometric")["average_degree"],
    shell:
        "python {input.script} {wildcards.n} {params.degree} {wildcards.seed} > {output}"
