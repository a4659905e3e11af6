# What pipehazard needs, with the official DOLFINx. From the checkout:
#   conda env create -f environment.yml && conda activate pipehazard && pip install ".[slurm]"
name: pipehazard
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - mpich
  - c-compiler  # DOLFINx compiles its forms, and a compute node may have no compiler.
  # Compiled packages come from one source, so that a process loads one copy of each library. This gmsh also brings
  # the graphics libraries that it needs, which only root could add to the system.
  - python-gmsh>=4.13
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openturns>=1.24
  - rasterio>=1.4
  - scikit-learn>=1.5
  - scipy>=1.15
  - pip
  - pip:  # conda-forge has no Snakemake.
      - snakemake>=9.20
      - snakemake-executor-plugin-slurm>=2.8
