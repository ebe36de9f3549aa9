# The zoo.
name: café
keeper: &day
  hours: 6
  note: |
    Feed the owl
      at night.
cages:
  - size: 4.5
    animals: [owl, cat, "bat"]
  - size: 12
    door: { locked: true }
