# A freight depot for ten minutes around a change of shift.
#   picket design examples/design/depot.yaml --out depot
#   picket sim depot/scenario.yaml
version: 1
duration: 600
interval: 60
pieceLength: 3

routes:
  - id: ring-road
    speed: 3
    points: [[0, 0], [70, 0], [80, 10], [80, 45], [10, 45], [0, 35], [0, 0]]
  - id: staff-path # used only while the shift changes
    during: [[0, 240]]
    points: [[-35, 20], [-15, 24], [0, 20], [16, 20]]
  - id: ramp # up to a loading deck, once the lorry is in
    during: [[360, 600]]
    points: [[80, 25, 0], [98, 25, 1.5], [110, 25, 1.5]]

obstacles:
  - { polygon: [[18, 12], [50, 12], [50, 33], [18, 33]], height: 8 } # warehouse
  - { polygon: [[60, 16], [66, 16], [66, 28], [60, 28]], height: 2.6 } # containers

carriers:
  - id: lorry # drives in and parks by the ramp
    path: [[270, 130, -20], [300, 98, 5], [330, 98, 16]]

types:
  - { id: mast, price: 75, range: 28, height: 4 } # on mains power
  - id: stake # ten minutes at 12 m, under five at 17 m
    price: 25
    range: [12, 17]
    height: 1
    battery: { life: 600, atRange: 12 }
  - { id: clip-on, price: 15, range: 26, height: 2.5, carriers: [lorry] }

sites:
  beside: { spacing: 6, offsets: [-9, -4, 4, 9] }

geometry: { maxDilution: 2.5 }
gateway: [52, 22, 9]
gatewayPrice: 120
simulation: { noise: 0.3 }
