# A synthetic agency's standard, which study.yaml names.
extends: mutcd
name: Porto traffic department
yellow: {speed_margin: 5}
pedestrians: {walking_speed: 3.2}
