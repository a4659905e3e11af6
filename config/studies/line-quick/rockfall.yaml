# The rock slope of line-quick. It is made up. With no pipe of its own, it has the line's.
format: 1
kind: rockfall
title: The cliff above the line

soil:
  cover: 1 m
  density: 1900 kg/m^3
  youngs_modulus: 40 MPa
  poissons_ratio: 0.3
  friction_angle: 25 deg
  cohesion: 50 kPa

defect: {length: 150 mm, width: 150 mm, depth: 30 %}

rock:                         # each is taken to land right over the pipe
  mass: {distribution: lognormal, mean: 1000 kg, cov: 0.7, lower: 400 kg, upper: 3000 kg}
  density: 2600 kg/m^3
  velocity: {distribution: lognormal, mean: 14 m/s, cov: 0.3, lower: 8 m/s, upper: 22 m/s}

domain: {boundaries: absorbing, length: 5 m}
mesh: {resolution: coarse}
reliability: {samples: 2000}

designs:
  - method: sobol
    count: 40
    vary:
      rock.mass: {from: 400 kg, to: 3000 kg, spacing: log}
      rock.velocity: {from: 8 m/s, to: 22 m/s}
      soil.cover: {from: 0.9 m, to: 1.6 m}
      defect.depth: {from: 0 %, to: 70 %}
      pipe.pressure: {from: 4 MPa, to: 7.5 MPa}
