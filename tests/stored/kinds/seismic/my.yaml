format: 1
kind: seismic
pipe:
  outer_diameter: 610 mm
  wall: 9.5 mm
  yield_strength: {distribution: lognormal, mean: 495 MPa, cov: 0.05}
  tensile_strength: 590 MPa
  pressure: 6 MPa
soil: {cover: 1.2 m, density: 1900 kg/m^3, friction_angle: 28 deg, cohesion: 10 kPa}
corrosion: {soil: alkaline, age: 20 year}
shaking: {wave_speed: 600 m/s}
records: {count: 4, duration: 8 s}
fragility: {levels: [0.2 g, 0.5 g, 1 g], resamples: 200}
solver: {shell_checks: 0}
