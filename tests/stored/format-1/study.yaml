format: 1
kind: rockfall
title: Rockfall on a corroded 813 mm pipe
seed: 1
variants: {}
pipe:
  outer_diameter:
    distribution: normal
    mean: 813 mm
    sd: 18 mm
  wall:
    distribution: normal
    mean: 8 mm
    sd: 0.07 mm
  yield_strength:
    distribution: normal
    mean: 448.5 MPa
    sd: 28 MPa
  tensile_strength:
    distribution: normal
    mean: 535 MPa
    sd: 36 MPa
  pressure:
    distribution: normal
    mean: 2 MPa
    sd: 0.8 MPa
  steel: elastic
  strain_limit: 2 %
  youngs_modulus: 206 GPa
  poissons_ratio: '0.3'
  density: 7800 kg/m^3
soil:
  cover: 0.5 m
  density: 1840 kg/m^3
  youngs_modulus: 200 MPa
  poissons_ratio: '0.3'
  friction_angle: 15 deg
  cohesion: 200 kPa
  dilation_angle: 0 deg
  tension_limit: 0 kPa
  match: compression
  interface: frictional
  interface_friction: '2.5'
defect:
  length:
    distribution: lognormal
    mean: 400 mm
    sd: 2 mm
  width: 200 mm
  depth:
    distribution: lognormal
    mean: 4 mm
    sd: 0.15 mm
  angle: 0 deg
  side: external
corrosion:
  depth_rate: 0.02 mm/year
  length_rate: 1 mm/year
rock:
  mass: 160.7 kg
  size: 320 mm
  shape: cube
  velocity: 20 m/s
  axial_offset: 0 m
  lateral_offset: 0 m
  friction: '2.5'
service:
  life: 12 year
  pressure_correlation: 1 year
  impact_at: 10 year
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
  hidden_units: 10
  scoring: auto
reliability:
  samples: 2000
output:
  fields: false
  paper_figures: false
designs:
- method: sobol
  count: 12
  vary:
    rock.velocity:
      from: 10 m/s
      to: 30 m/s
  surrogate: shared
