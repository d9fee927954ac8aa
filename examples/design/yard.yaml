# The least that a problem needs: a plain area and one kind of sensor, which may stand anywhere on a grid.
#   picket design examples/design/yard.yaml
version: 1
duration: 120
pieceLength: 2
areas:
  - { id: yard, polygon: [[0, 0], [40, 0], [40, 18], [22, 18], [22, 30], [0, 30]] }
types:
  - { id: mote, price: 35, range: 15 }
sites: { grid: 3 }
