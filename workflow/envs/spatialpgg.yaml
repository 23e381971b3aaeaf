channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - matplotlib-base>=3.9
  - netcdf4>=1.7
  - numba>=0.62
  - numpy>=2.0
  - pandas>=2.2
  - platformdirs>=4
  - psutil>=6
  - pydantic>=2.8
  - scipy>=1.13
  - seaborn-base>=0.13
  - xarray>=2025.1
