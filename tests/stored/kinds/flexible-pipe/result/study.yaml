format: 1
kind: flexible-pipe
title: A corroding 1220 mm water main under a road
seed: 1
variants: {}
correlations: []
pipe:
  outer_diameter: 1220 mm
  wall:
    distribution: normal
    mean: 9.5 mm
    cov: '0.02'
  youngs_modulus:
    distribution: normal
    mean: 207 GPa
    cov: '0.02'
  tensile_strength:
    distribution: lognormal
    mean: 450 MPa
    cov: '0.05'
soil:
  cover: 2.5 m
  unit_weight:
    distribution: normal
    mean: 19 kN/m^3
    cov: '0.05'
  youngs_modulus:
    distribution: lognormal
    mean: 5 MPa
    cov: '0.2'
  bedding_constant: '0.1'
  lag_factor: '1.25'
  arching_factor: '1'
  water_height: 1 m
  support: feet
traffic:
  pressure:
    distribution: gumbel
    mean: 12 kPa
    cov: '0.2'
  distribution: '1'
corrosion:
  depth_rate:
    distribution: lognormal
    mean: 0.5 mm/year
    cov: '0.2'
  exponent:
    distribution: normal
    mean: '0.5'
    sd: '0.04'
limits:
  deflection: 5 %
  strain: 0.2 %
  shape_factor: '4'
  bending_safety_factor: '1'
  buckling_safety_factor: '1'
  thrust_factor: '1'
service:
  life: 20 year
reliability:
  target: 1e-3
  target_basis: cumulative
  samples: 1000000
  calls: 60000
output:
  paper_figures: false
designs:
- method: grid
  vary:
    pipe.wall:
    - 8 mm
    - 9.5 mm
    - 11 mm
  surrogate: shared
