# The soft basin of line-quick. It is made up. With no pipe of its own, it has the line's.
format: 1
kind: seismic
title: The basin that the line runs through

soil: {cover: 1.2 m, density: 1900 kg/m^3, friction_angle: 28 deg, cohesion: 10 kPa, coating_factor: 0.7}
corrosion: {soil: near-neutral, age: 15 year}
shaking: {motion: travelling, wave_speed: 1500 m/s}
records: {count: 8, duration: 15 s}
fragility: {levels: [0.1 g, 0.3 g, 0.6 g, 1.0 g]}
service: {life: 15 year}
solver: {shell_checks: 0}

hazard:
  table: |
    PGA [g], return period [year]
    0.04, 40
    0.1, 200
    0.2, 1000
    0.4, 6000
    0.6, 25000
    1.0, 200000

designs:
  - {method: grid, vary: {corrosion.age: [0 year, 15 year]}}
