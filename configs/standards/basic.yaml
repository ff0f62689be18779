# The least that any plan must keep: no conflicts, 3 s of yellow and 5 s of green.
# It is meant for simulated networks, and sizes no yellow from the speed.
name: basic
units: metric # m, km/h; walking speeds in m/s; times in seconds

yellow:
  reaction: 0
  deceleration: 0 # no equation, only the floor
  speed_margin: 0
  turn_speed_margin: 0
  floors:
    - {over: 0, yellow: 3}
  max: 6
  step: 1

all_red:
  vehicle_length: 5
  credit: 0
  turn_speed: 0
  min: 0
  before_pedestrians: 0
  step: 1

pedestrians:
  walking_speed: 1.2
  reaction: 0
  walk: 5
  min_walk: 4
  buffer: 0
  buffer_counts: true
  shorten_flashing: false
  slow_speed: 0
  setback: 0
  min_lpi: 0

warnings: # 0 or false turns one off
  long_all_red: 0
  walk_after_lpi: 0
  protected_over_crossing: false

min_green: 5
safety_green: 5
cycle: {min: 20, max: 120}
max_saturation: 0.85

base_saturation_flow: 1900
heavy_pcu: 2
start_loss: 2
car_length: 7.5
heavy_length: 15
assumed_speed: 50

conventions: # of a plan that an engineer would sign; 0 or false turns one off
  common_cycle_within: 800
  cycle_step: 1
  under_capacity: true
  max_wait: 55 # the end of level of service D
  pedestrians: 20 # an hour, at a crossing where none were counted
  keep_crossings: true
  least_band: 5
