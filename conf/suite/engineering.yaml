source: Jadon et al. 2017, f21 to f24
budget: 200000
functions:
  - {name: compression_spring, target: 1e-10}
  - {name: pressure_vessel, target: 1e-5}
  - {name: fm_sound_wave, target: 1e-5}
  - {name: welded_beam, target: 1e-1}
