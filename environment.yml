# pipehazard with the official DOLFINx. From the checkout:
#   conda env create -f environment.yml && conda activate pipehazard && pip install -e .
name: pipehazard
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.12
  - fenics-dolfinx=0.11
  - mpich
  - pip
