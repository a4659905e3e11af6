# The gully of line-quick. It is made up. The pipe's other keys are the line's.
format: 1
kind: debris-flow
title: The gully that the line crosses

pipe: {design_factor: 1}      # so failure is first yield
terrain: {slope: 35 deg, length: 50 m, width: 40 m}
release: {length: 10 m, width: 8 m, depth: 2.5 m, gap: 8 m}

flow:
  rheology: herschel-bulkley
  density: 2000 kg/m^3
  yield_stress: 1 kPa
  viscosity: 100 Pa s
  flow_index: 0.34

routes:
  - {origin: 8 m, angle: 90 deg}
