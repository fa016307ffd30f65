usage:
  mandatory-flags:
    desc: >-
      Snakemake must run in an environment that has krho. In a clone,
      `conda env create --file envs/environment.yaml` makes one, named `krho`.
      Choose a preset with `--config preset=NAME`. Without one, `quick` runs.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
