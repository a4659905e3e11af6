format: 1
kind: flexible-pipe
title: A corroding 1220 mm water main under a road
seed: 1
pipe:
  outer_diameter: 1220 mm
  wall: {distribution: normal, mean: 9.5 mm, cov: 0.02}
  youngs_modulus: {distribution: normal, mean: 207 GPa, cov: 0.02}
  tensile_strength: {distribution: lognormal, mean: 450 MPa, cov: 0.05}
soil:
  cover: 2.5 m
  unit_weight: {distribution: normal, mean: 19 kN/m^3, cov: 0.05}
  youngs_modulus: {distribution: lognormal, mean: 5 MPa, cov: 0.2}
  bedding_constant: 0.1
  lag_factor: 1.25
  water_height: 1 m
traffic:
  pressure: {distribution: gumbel, mean: 12 kPa, cov: 0.2}
corrosion:
  depth_rate: {distribution: lognormal, mean: 0.5 mm/year, cov: 0.2}
  exponent: {distribution: normal, mean: 0.5, sd: 0.04}
service: {life: 20 year}
reliability: {target: 1e-3, target_basis: cumulative}
designs:
  - method: grid
    vary: {pipe.wall: [8 mm, 9.5 mm, 11 mm]}
