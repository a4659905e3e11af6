format: 1
kind: subsidence
title: ''
seed: 1
variants: {}
correlations: []
pipe:
  outer_diameter: 610 mm
  wall: 9.5 mm
  yield_strength:
    distribution: lognormal
    mean: 495 MPa
    cov: '0.05'
  tensile_strength: 590 MPa
  pressure: 6 MPa
  steel: elastic
  strain_limit: 2 %
  youngs_modulus: 206 GPa
  poissons_ratio: '0.3'
  density: 7800 kg/m^3
  temperature_change: 0 K
  thermal_expansion: 1.2e-5 /K
  contents_density: 0 kg/m^3
soil:
  cover: 1 m
  density: 1900 kg/m^3
  youngs_modulus: 200 MPa
  poissons_ratio: '0.3'
  friction_angle: 25 deg
  cohesion: 200 kPa
  dilation_angle: 0 deg
  match: compression
  interface: bonded
  interface_friction: '0.5'
  law: linear
layers: []
trough:
  settlement: 400 mm
  spread: 8 m
  width: 0 m
  horizontal: '0.3'
capacity:
  method: dnv
  flow_stress: auto
  strength: real
  model_error: '1'
  leak_depth: 80 %
domain: {}
mesh:
  resolution: standard
solver:
  model: beam
  steps: 2
  ranks: 1
  averaging_length: 50 mm
beam:
  support: ala
  soaked_length: base
surrogate:
  model: ensemble
  scoring: auto
reliability:
  target: 1e-5
  criterion: von-mises
output:
  fields: false
  paper_figures: false
designs: []
