format: 1
kind: rockfall
pipe:
  outer_diameter: 610 mm
  wall: 9.5 mm
  yield_strength: {distribution: lognormal, mean: 495 MPa, cov: 0.05}
  tensile_strength: 590 MPa
  pressure: 6 MPa
soil: {cover: 0.5 m, density: 1900 kg/m^3, youngs_modulus: 200 MPa, poissons_ratio: 0.3, friction_angle: 25 deg, cohesion: 200 kPa}
defect: {length: 200 mm, width: 200 mm, depth: 45 %}
corrosion: {depth_rate: 0 mm/year}
rock: {mass: 200 kg, size: 400 mm, velocity: 12 m/s}
service: {life: 4 year, impact_at: 2 year}
domain: {length: 3 m}
mesh: {resolution: coarse}
surrogate: {hidden_units: 2}
reliability: {samples: 2000}
designs:
  - {method: grid, vary: {rock.velocity: {from: 6 m/s, to: 17 m/s, count: 12}}}
