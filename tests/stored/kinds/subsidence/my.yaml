format: 1
kind: subsidence
pipe:
  outer_diameter: 610 mm
  wall: 9.5 mm
  yield_strength: {distribution: lognormal, mean: 495 MPa, cov: 0.05}
  tensile_strength: 590 MPa
  pressure: 6 MPa
soil: {cover: 1 m, density: 1900 kg/m^3, youngs_modulus: 200 MPa, poissons_ratio: 0.3, friction_angle: 25 deg, cohesion: 200 kPa}
trough: {settlement: 400 mm, spread: 8 m}
solver: {model: beam}
