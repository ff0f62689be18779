# Follows the Manual Brasileiro de Sinalização de Trânsito, Volume V (CONTRAN).
name: contran
units: metric # m, km/h; walking speeds in m/s, deceleration in m/s²; times in seconds

yellow: # reaction + v / (2 (deceleration + grade g)), with v the speed limit
  reaction: 1
  deceleration: 3
  speed_margin: 0
  turn_speed_margin: 0
  floors: # the least yellow for speeds above `over`
    - {over: 0, yellow: 3}
    - {over: 40, yellow: 4}
    - {over: 60, yellow: 5}
  max: 5 # what the equation asks beyond this moves into the all-red
  step: 1

all_red: # (clear distance + vehicle length) / v - credit
  vehicle_length: 5
  credit: 0
  turn_speed: 0
  min: 1
  before_pedestrians: 1
  step: 1

pedestrians: # flashing red = reaction + length / walking speed
  walking_speed: 1.2
  reaction: 1
  walk: 7
  min_walk: 4
  buffer: 1
  buffer_counts: false
  shorten_flashing: false
  slow_speed: 0
  setback: 0
  min_lpi: 3

warnings: # 0 or false turns one off
  long_all_red: 0
  walk_after_lpi: 0
  protected_over_crossing: true # a turn that gives way to pedestrians must be listed as permitted

min_green: 10
safety_green: 10
cycle: {min: 30, max: 120}
max_saturation: 0.85

base_saturation_flow: 1900
heavy_pcu: 2
start_loss: 2
car_length: 6
heavy_length: 12
assumed_speed: 50

conventions: # of a plan that an engineer would sign; 0 or false turns one off
  common_cycle_within: 800
  cycle_step: 1
  under_capacity: true
  max_wait: 55 # the end of level of service D
  pedestrians: 20 # an hour, at a crossing where none were counted
  keep_crossings: true
  least_band: 5
