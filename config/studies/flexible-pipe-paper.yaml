# The flexible-pipe paper: a corroding steel pipe under a road, with each of its findings judged. About two minutes.
# Values marked "assumed" are not printed in it. docs/flexible-pipe.md says what agrees, and what does not.
format: 1
kind: flexible-pipe
title: A corroding 1.21 m steel pipe under a road, as in the flexible-pipe paper
seed: 1

pipe:
  outer_diameter: 1.231 m
  wall: {distribution: normal, mean: 21 mm, cov: 0.01}
  youngs_modulus: {distribution: normal, mean: 213.74 GPa, cov: 0.01}
  tensile_strength: 450 MPa

soil:
  cover: {distribution: normal, mean: 3.75 m, cov: 0.01}
  unit_weight: {distribution: normal, mean: 18 kN/m^3, cov: 0.025}
  youngs_modulus: {distribution: normal, mean: 1000 kPa, cov: 0.05}   # assumed to be the soil's reaction E' too
  bedding_constant: {distribution: lognormal, mean: 0.11, cov: 0.01}
  lag_factor: 1               # assumed
  arching_factor: 1           # assumed
  water_height: 0 m           # assumed, from its buoyancy factor of 1
  support: feet               # assumed

traffic:
  pressure: {distribution: normal, mean: 80 kPa, cov: 0.03}
  distribution: 1             # assumed

corrosion:                    # loss = k T^n; k is assumed to be in millimetres
  depth_rate: {distribution: normal, mean: 2 mm/year, cov: 0.1}
  exponent: {distribution: normal, mean: 0.3, cov: 0.05}

limits:
  deflection: 5 %
  strain: 0.2 %
  shape_factor: 4
  bending_safety_factor: 1.5
  buckling_safety_factor: 2.5
  thrust_factor: 1

service: {life: 200 year}     # assumed: long enough to show buckling
reliability: {target: 0.1, target_basis: cumulative, samples: 1000000}
output: {paper_figures: true}

designs:                      # each moves a mean, and keeps its coefficient of variation
  - method: grid
    vary: {pipe.outer_diameter: [1.211 m, 1.231 m, 1.251 m]}
  - method: grid
    vary: {soil.cover: [3.25 m, 3.5 m, 3.75 m]}

variants:                     # other readings of the paper
  no safety factor on bending: {limits.bending_safety_factor: 1}
  that, and the cover in diameters: {limits.bending_safety_factor: 1, soil.support: diameters}
