# The libraries of every job under --sdm conda. The package itself comes from the checkout.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python==3.12.15
  - jinja2==3.1.6
  - matplotlib-base==3.11.2
  - netcdf4==1.7.4
  - networkx==3.7
  - numba==0.68.0
  - numpy==2.5.4
  - pandas==3.0.6
  - pillow==12.3.0
  - platformdirs==4.13.0
  - psutil==7.2.2
  - pydantic==2.14.1
  - pyyaml==6.0.3
  - scipy==1.18.1
  - seaborn-base==0.13.2
  - tqdm==4.70.1
  - xarray==2026.9.0
