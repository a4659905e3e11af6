format: 1
kind: limit-state
title: A corroding tie bar
seed: 1
variables:
  strength: {distribution: lognormal, mean: 300 MPa, sd: 30 MPa}
  load: {distribution: gumbel, mean: 45 kN, cov: 0.1}
  diameter: {distribution: normal, mean: 20 mm, sd: 0.2 mm}
  first_year_loss: {distribution: lognormal, mean: 0.08 mm, cov: 0.3}
  exponent: {distribution: normal, mean: 0.6, sd: 0.05, lower: 0.4, upper: 0.8}
  thinnest: 14 mm
correlations:
  - {between: [first_year_loss, exponent], coefficient: -0.3}
limit_state:
  yield: strength * pi / 4 * max(diameter - 2 * first_year_loss * t^exponent, 0)^2 - load
  thinning: diameter - 2 * first_year_loss * t^exponent - thinnest
method: auto
service: {life: 20 year}
reliability: {target: 1e-4, target_basis: annual}
