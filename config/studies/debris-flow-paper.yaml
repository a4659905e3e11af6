# The debris-flow paper's nine routes against its Tables 2, 3 and 4, and how much the rheology matters. A minute or two.
# For the flow in 3-D, at half an hour or more for each route: --set engine=openfoam --set mesh.cell="0.5 m" --set variants=null
format: 1
kind: debris-flow
title: Pipeline failure under a debris flow in the near field, after Song, Hua, Luo and Cruz
seed: 1

pipe:                         # its Table 1, with the misprinted modulus and Poisson's ratio put right
  outer_diameter: 327.84 mm   # its bore and two walls; its radius of 175 mm does not agree with them
  wall: 7.92 mm
  yield_strength: 500 MPa
  design_factor: 0.6
  pressure: {distribution: lognormal, mean: 5 MPa, cov: 0.1}
  temperature_change: {distribution: lognormal, mean: 10 K, cov: 0.15}
  thermal_expansion: 11.7e-6 /K
  youngs_modulus: 201 GPa
  contents_density: 850 kg/m^3

terrain: {slope: 45 deg, length: 25 m, width: 25 m}
release: {length: 5 m, width: 5 m, depth: 4 m, gap: 0 m}

flow:                         # all assumed: the paper prints none of it
  rheology: herschel-bulkley
  density: 2000 kg/m^3
  yield_stress: 500 Pa
  viscosity: 100 Pa s
  flow_index: 0.34

routes:
  - {origin: [5 m, 10 m, 15 m], angle: [30 deg, 60 deg, 90 deg]}

mesh: {cell: 0.25 m}
solver: {duration: 5 s}
reliability: {target: 1e-4}   # the paper's "safe" is no failure in 10,000 samples
output: {paper_figures: true}

variants:
  "yield stress 50 Pa": {flow.yield_stress: 50 Pa}
  "yield stress 2 kPa": {flow.yield_stress: 2 kPa}
  "viscosity 10 Pa s": {flow.viscosity: 10 Pa s}
  "viscosity 1000 Pa s": {flow.viscosity: 1000 Pa s}
  "density 1600 kg/m3": {flow.density: 1600 kg/m^3}
  "Voellmy, 0.1 and 500 m/s2": {flow.rheology: voellmy}
  "Voellmy, 0.2 and 200 m/s2": {flow.rheology: voellmy, flow.friction: 0.2, flow.turbulence: 200 m/s^2}
  "released 3 m higher up": {release.gap: 3 m}
  "cells half as large": {mesh.cell: 0.125 m}
