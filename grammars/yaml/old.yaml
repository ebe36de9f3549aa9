# The zoo.
name: café
keeper: &day
  hours: 8
  note: |
    Feed the owl
      at night.
cages:
  - size: 4.5
    animals: [owl, "bat"]
    keeper: *day
  - size: 12
    door: { locked: true }
