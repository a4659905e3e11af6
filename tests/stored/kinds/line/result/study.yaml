format: 1
kind: line
title: ''
seed: 1
variants: {}
correlations: []
pipe:
  pressure: 5 MPa
  outer_diameter: 323.9 mm
  smys: 450 MPa
  smts: 535 MPa
inspection:
  file: ../list.csv
  columns: {}
  types: {}
  position: start
  year: 2024.0
  depth_tolerance: 10 %
  length_tolerance: 10 mm
  certainty: 80 %
corrosion:
  depth_rate:
    distribution: lognormal
    mean: 0.12 mm/year
    cov: '0.4'
  length_rate: 1 mm/year
  exponent: '1'
  age: 0 year
interaction:
  rule: dnv
capacity:
  method: dnv
  flow_stress: auto
  strength: real
  model_error: '1'
  leak_depth: 80 %
service:
  life: 5 year
  pressure_correlation: 1 year
zones:
- name: gully
  from: 1180 m
  to: 1220 m
  study:
    format: 1
    kind: debris-flow
    title: ''
    seed: 1
    variants: {}
    correlations: []
    engine: fast
    pipe:
      outer_diameter: 323.9 mm
      wall: 9.5 mm
      wall_loss: 0 mm
      yield_strength:
        distribution: lognormal
        mean: 480 MPa
        cov: '0.05'
      design_factor: '0.6'
      pressure: 5 MPa
      temperature_change: 0 K
      thermal_expansion: 1.2e-5 /K
      youngs_modulus: 206 GPa
      poissons_ratio: '0.3'
      density: 7800 kg/m^3
      contents_density: 0 kg/m^3
    terrain:
      slope: 35 deg
      length: 30 m
      width: 20 m
    release:
      depth: 2 m
      length: 10 m
      width: 6 m
      gap: 8 m
    flow:
      rheology: herschel-bulkley
      density: 2000 kg/m^3
      yield_stress: 1 kPa
      viscosity: 100 Pa s
      flow_index: '0.34'
      friction: '0.1'
      turbulence: 500 m/s^2
    loads:
      drag_coefficient: '1.2'
      lift_coefficient: '0.9'
      yield_factor: '9'
    routes:
    - origin:
      - 8 m
      angle:
      - 90 deg
    map:
      origins: 21
      angles: 17
    spans:
      longest: 30 m
    mesh:
      around_pipe: 4
    solver:
      duration: 60 s
      ranks: 1
      route: 1
    reliability:
      target: 1e-4
      flows: 64
    output:
      paper_figures: false
    designs: []
  set: {}
  rate: 0.01 /year
  span: 4 m
reliability:
  target: 1e-3
options:
  repairs:
  - 5
  - 20
  pressure:
  - 80 %
  added_cover:
  - 0.5 m
designs: []
