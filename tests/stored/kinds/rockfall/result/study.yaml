format: 1
kind: rockfall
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
soil:
  cover: 0.5 m
  density: 1900 kg/m^3
  youngs_modulus: 200 MPa
  poissons_ratio: '0.3'
  friction_angle: 25 deg
  cohesion: 200 kPa
  dilation_angle: 0 deg
  match: compression
  interface: frictional
  interface_friction: '0.5'
  tension_limit: 0 kPa
defect:
  length: 200 mm
  width: 200 mm
  depth: 45 %
  angle: 0 deg
  side: external
corrosion:
  depth_rate: 0 mm/year
  exponent: '1'
  length_rate: 1 mm/year
  age: 0 year
capacity:
  method: dnv
  flow_stress: auto
  strength: real
  model_error: '1'
  leak_depth: 80 %
rock:
  mass: 200 kg
  size: 400 mm
  shape: cube
  velocity: 12 m/s
  axial_offset: 0 m
  lateral_offset: 0 m
  friction: '0.5'
service:
  life: 4 year
  pressure_correlation: 1 year
  impact_at: 2 year
domain:
  length: 3 m
  width: 4 m
  depth: 4 m
  boundaries: reflecting
  pipe_restraint: free
mesh:
  resolution: coarse
  symmetry: true
solver:
  averaging_length: 50 mm
  step_safety: '0.9'
  max_subcycles: 1000
  precision: single
surrogate:
  model: ensemble
  hidden_units: 2
  scoring: auto
reliability:
  target_basis: annual
  samples: 2000
output:
  fields: false
  paper_figures: false
designs:
- method: grid
  vary:
    rock.velocity:
      from: 6 m/s
      to: 17 m/s
      count: '12'
  surrogate: shared
