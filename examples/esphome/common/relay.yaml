packages:
  device: !include device.yaml
  api: !include api.yaml

switch:
  - platform: gpio
    id: relay
    name: Relay
    pin: ${relay_pin}
    restore_mode: ${at_power_on}
