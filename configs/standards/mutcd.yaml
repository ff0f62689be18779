# Follows the MUTCD (2023, sections 4F.17 and 4I.06) and NCHRP Report 731.
name: mutcd
units: us # ft, mph; walking speeds in ft/s, deceleration in ft/s²; times in seconds

yellow: # reaction + v / (2 (deceleration + grade g))
  reaction: 1
  deceleration: 10
  speed_margin: 7 # added to the speed limit, where no 85th-percentile speed is given
  turn_speed_margin: -5 # in its place, for a lane that only turns left
  floors:
    - {over: 0, yellow: 3}
  max: 6 # what the equation asks beyond this moves into the all-red
  step: 0.1

all_red: # (clear distance + vehicle length) / v - credit
  vehicle_length: 20
  credit: 1
  turn_speed: 20
  min: 1
  before_pedestrians: 0
  step: 0.1

pedestrians: # clearance time = length / walking speed
  walking_speed: 3.5
  reaction: 0
  walk: 7
  min_walk: 4
  buffer: 2
  buffer_counts: true
  shorten_flashing: false # true lets a design count yellow and all-red toward the crossing
  slow_speed: 3
  setback: 6
  min_lpi: 3

warnings: # 0 or false turns one off
  long_all_red: 6
  walk_after_lpi: 7 # the least walk that remains when a leading interval ends
  protected_over_crossing: false # a turn on a round green gives way, however it is listed

min_green: 5
safety_green: 0 # each phase's own minimum green rules
cycle: {min: 30, max: 180}
max_saturation: 0.85

base_saturation_flow: 1900
heavy_pcu: 2
start_loss: 2
car_length: 25
heavy_length: 45
assumed_speed: 30
right_on_red: true # unless a sign forbids it; not so in New York City or Montreal

conventions: # of a plan that an engineer would sign; 0 or false turns one off
  common_cycle_within: 2625
  cycle_step: 5
  under_capacity: true
  max_wait: 55 # the end of level of service D
  pedestrians: 20 # an hour, at a crossing where none were counted
  keep_crossings: true
  least_band: 5
