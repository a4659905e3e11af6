format: 1
kind: line
pipe: {outer_diameter: 323.9 mm, smys: 450 MPa, smts: 535 MPa, pressure: 5 MPa}
inspection: {file: list.csv, year: 2024}
corrosion:
  depth_rate: {distribution: lognormal, mean: 0.12 mm/year, cov: 0.4}
service: {life: 5 year}
zones:
  - {name: gully, from: 1180 m, to: 1220 m, study: ../debris-flow/my.yaml, rate: 0.01 /year, span: 4 m}
