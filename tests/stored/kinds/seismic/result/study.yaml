format: 1
kind: seismic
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
  steel: plastic
  ultimate_strain: 4 %
  youngs_modulus: 206 GPa
  poissons_ratio: '0.3'
  density: 7800 kg/m^3
  contents_density: 0 kg/m^3
soil:
  cover: 1.2 m
  density: 1900 kg/m^3
  friction_angle: 28 deg
  cohesion: 10 kPa
  coating_factor: '0.8'
  damping: 5 %
corrosion:
  soil: alkaline
  age: 20 year
  onset_rate: 0.2 /year
records:
  stronger: across
  longest_period: 20 s
  count: 4
  duration: 8 s
  corner_period: 0.4 s
  scatter: '0.35'
shaking:
  motion: travelling
  wave_speed: 600 m/s
  record: 1
  pga: 0.4 g
solver:
  model: beam
  length: 15 m
  shell_checks: 0
mesh:
  resolution: standard
fragility:
  levels:
  - 0.2 g
  - 0.5 g
  - 1 g
  intensity: pga
  threshold: '0.8'
  capacity_dispersion: '0.25'
  model_dispersion: '0.2'
  resamples: 200
service:
  life: 40 year
output:
  paper_figures: false
designs: []
