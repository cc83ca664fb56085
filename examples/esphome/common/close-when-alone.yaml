# Closes a relay that has been open for `after` with no Home Assistant. A log viewer does not count as one.
interval:
  - interval: 10s
    then:
      - if:
          condition:
            for:
              time: ${after}
              condition:
                and:
                  - switch.is_off: relay
                  - not:
                      api.connected:
                        state_subscription_only: true
          then:
            - switch.turn_on: relay
