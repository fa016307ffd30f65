usage:
  mandatory-flags:
    desc: Choose a preset with `--config preset=NAME`. Without one, `quick` runs.
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
