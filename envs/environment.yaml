# conda env create -f envs/environment.yaml && conda activate krho && pip install --no-deps -e .
name: krho
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
