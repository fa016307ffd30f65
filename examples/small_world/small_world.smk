for graphs in model_jobs("small_world"):

    rule:
        name:
            graphs.name
        output:
            graphs.files,
        params:
            graphs=graphs.wanted,
        script:
            "small_world.py"
