# Onyshchenko, Pichugin and Vynnykov's pipeline on a random base and on loess: Tables 2, 3, 4 and 6. About 20 minutes.
# docs/subsidence-paper.md says what the paper leaves open, and how each such value was chosen.
format: 1
kind: subsidence
title: A trunk pipeline on a random base, and on collapsing loess
seed: 1

# The study's own values are the paper's object 1. Steel and loads are its Table 1.
pipe:
  outer_diameter: 1020 mm
  wall: 22 mm
  yield_strength: {distribution: normal, mean: 586 MPa, sd: 58.6 MPa}
  tensile_strength: 700 MPa   # not printed, and not used
  pressure: {distribution: normal, mean: 4.56 MPa, sd: 0.314 MPa}
  temperature_change: {distribution: normal, mean: -30.6 K, sd: 10.2 K}

soil:
  cover: 1.6 m                # Table 1's 32.1 kN/m of fill, at this density
  density: 2030 kg/m^3        # from the dry ground's 46 mm of settlement
  youngs_modulus: 13 MPa      # printed as 12 to 14
  poissons_ratio: 0.3
  friction_angle: 22 deg      # these two act only on the ALA springs
  cohesion: 30 kPa

layers:                       # Table 5. The 10.1 m that collapse are divided by the pressures of its tests.
  - thickness: 2.5 m
  - {thickness: 2.5 m, saturated_modulus: {distribution: lognormal, mean: 4.66 MPa, sd: 3.9 MPa}}
  - {thickness: 5.1 m, saturated_modulus: {distribution: lognormal, mean: 3.27 MPa, sd: 2.4 MPa}}
  - {thickness: 2.5 m, saturated_modulus: {distribution: lognormal, mean: 2.72 MPa, sd: 1.13 MPa}}

soak: {width: 10 m, angle: 40 deg}
beam: {stiffness: 1347 kN/m^2, saturated_stiffness: 274 kN/m^2}

random_base:
  length: 6036 m
  stiffness: {distribution: lognormal, mean: 1347 kN/m^2, sd: 482 kN/m^2}
  load: 34.82 kN/m
  decay: 0.046 /m             # Eq 11
  periodic_decay: 0.024 /m    # Eq 12
  wavenumber: 0.911 /m

reliability: {target: 1e-5, criterion: axial}
mesh: {resolution: coarse}    # within 1 % of the fine mesh in these cases
output: {paper_figures: true}

designs:
  - method: sobol
    count: 96
    vary:
      layers.1.saturated_modulus: {from: 0.2 MPa, to: 13 MPa, spacing: log}
      layers.2.saturated_modulus: {from: 0.2 MPa, to: 13 MPa, spacing: log}
      layers.3.saturated_modulus: {from: 0.4 MPa, to: 13 MPa, spacing: log}
      pipe.wall: {from: 8 mm, to: 100 mm, spacing: log}

  - name: object-2
    surrogate: own
    method: sobol
    count: 32
    set:
      pipe.wall: 13 mm
      soak.angle: 30 deg      # from 10 m at the top to 20 m at the base
      layers.0.thickness: 2.3 m
      layers.1.thickness: 6.2 m
      layers.1.saturated_modulus: {distribution: lognormal, mean: 2.79 MPa, sd: 1.48 MPa}
      layers.2.thickness: 0 m
      layers.2.saturated_modulus: 13 MPa
      layers.3.thickness: 0 m
      layers.3.saturated_modulus: 13 MPa
    vary:
      layers.1.saturated_modulus: {from: 0.2 MPa, to: 13 MPa, spacing: log}
      pipe.wall: {from: 8 mm, to: 100 mm, spacing: log}

  # The sweep behind Table 4 and Figure 6: an empty pipe in 9 m of loess.
  - method: grid
    surrogate: none
    set: &loess
      pipe.outer_diameter: 1 m
      pipe.pressure: 0 MPa
      pipe.temperature_change: 0 K
      layers.0.thickness: 0 m
      layers.1.thickness: 9 m
      layers.1.saturated_modulus: 1.81 MPa   # from the free subsidence of 284 mm
      layers.2.thickness: 0 m
      layers.3.thickness: 0 m
    vary:
      soak.width: &widths [1 m, 5 m, 10 m, 20 m, 50 m]
      soak.angle: &angles [20 deg, 30 deg, 40 deg]
      pipe.wall: &walls [10 mm, 15 mm, 20 mm]
      soil.interface: [bonded, frictional, detached]
  - method: grid
    surrogate: none
    set: *loess
    vary: {soak.width: *widths, soak.angle: *angles, solver.model: [ground]}
  - method: grid
    surrogate: none
    set: *loess
    vary: {soak.width: *widths, soak.angle: *angles, pipe.wall: *walls, solver.model: [beam], beam.support: [none, soft, ala]}
