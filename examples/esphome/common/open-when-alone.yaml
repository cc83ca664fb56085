# Opens a relay that has been closed for `after` with no Home Assistant. A log viewer does not count as one.
interval:
  - interval: 10s
    then:
      - if:
          condition:
            for:
              time: ${after}
              condition:
                and:
                  - switch.is_on: relay
                  - not:
                      api.connected:
                        state_subscription_only: true
          then:
            - switch.turn_off: relay
