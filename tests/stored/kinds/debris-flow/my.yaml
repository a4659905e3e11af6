format: 1
kind: debris-flow
pipe:
  outer_diameter: 323.9 mm
  wall: 9.5 mm
  yield_strength: {distribution: lognormal, mean: 480 MPa, cov: 0.05}
  pressure: 5 MPa
terrain: {slope: 35 deg, length: 30 m, width: 20 m}
release: {length: 10 m, width: 6 m, depth: 2 m, gap: 8 m}
flow: {rheology: herschel-bulkley, density: 2000 kg/m^3, yield_stress: 1 kPa, viscosity: 100 Pa s, flow_index: 0.34}
routes:
  - {origin: 8 m, angle: 90 deg}
