# krho and Snakemake, at the versions that `make` installs. In a clone:
#
#     conda env create --file envs/environment.yaml && conda activate krho
#
# The packages come from pip, as conda-forge does not have them all.
name: krho
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable ..
