# A relay beside the ripple relay. Open is safe: the ripple relay still heats the water.
substitutions:
  name: hot-water
  friendly_name: Hot water
  relay_pin: GPIO16
  at_power_on: ALWAYS_OFF

packages:
  relay: !include common/relay.yaml
  dead_man: !include { file: common/open-when-alone.yaml, vars: { after: 1min } }

# For a Home Assistant that is connected while Ripple Control is not running.
# A boost to midnight can last 25 h, on the day that the clocks go back.
interval:
  - interval: 10s
    then:
      - if:
          condition:
            for:
              time: 25.1h
              condition:
                switch.is_on: relay
          then:
            - switch.turn_off: relay
