version: 1
description: Three workstations, of which one crashes after a migration
scenario: placement
seed: 7
parameters:
  machines: 3
  processes: m0 60s; m0 60s
  timeline:
    - { at: 10s, do: migrate m0 pid=1 to=m1 }
    - { at: 30s, do: crash m1 }
    - { at: 40s, do: restart m1 }
