# Drivers for SUMO, in metres and seconds. They hold for this step length only.
version: 1
step: 1
types:
  - {class: car, speed_factor: 1.02, speed_deviation: 0.06, tau: 1.25, min_gap: 2.5, sigma: 0.3, accel: 1.9, length: 5, on_yellow: 1}
  - {class: heavy, speed_factor: 1.02, speed_deviation: 0.06, tau: 2.6, min_gap: 2.5, sigma: 0.3, accel: 1.9, length: 12.5}
