title: Hot water
views:
  - title: Hot water
    type: sections
    max_columns: 3
    sections:
      - !include ../cylinder.yaml
      - type: grid
        cards:
          - type: heading
            heading: Your smart meter
          - type: tile
            entity: binary_sensor.victoria_emergency
            name: Emergency
            color: red
          - type: tile
            entity: binary_sensor.victoria_critical_peak
            name: Critical peak
            color: red
          - type: tile
            entity: sensor.victoria_price
            name: Price
            state_content: [state, label]
            grid_options: { columns: full }
          - type: tile
            entity: sensor.victoria_next_price
            name: Next price
            state_content: [state, label]
            grid_options: { columns: full }
            visibility:
              - { condition: state, entity: sensor.victoria_next_price, state_not: unknown }
          - type: tile
            entity: sensor.smart_meter_demand
            name: Demand
          - type: tile
            entity: sensor.smart_meter_energy_from_the_grid
            name: From the grid
          - type: tile
            entity: sensor.smart_meter_health
            name: Portal
            grid_options: { columns: full }
          - type: tile
            entity: button.smart_meter_confirm_message
            name: Confirm the message under Notifications
            hide_state: true
            tap_action: { action: toggle }
            grid_options: { columns: full }
            visibility:
              - { condition: state, entity: button.smart_meter_confirm_message, state_not: unavailable }
          - type: history-graph
            hours_to_show: 0.1
            entities:
              - { entity: input_boolean.heater_relay, name: Relay }
              - { entity: switch.hot_water_boost, name: Boost }
              - { entity: binary_sensor.victoria_emergency, name: Emergency }
      - type: grid
        cards:
          - type: heading
            heading: The simulated portal
          - type: markdown
            content: "{{ state_attr('switch.play_a_day', 'story') or 'The day is paused. Send a signal yourself.' }}"
          - type: tile
            entity: sensor.last_heard_from_the_house
            grid_options: { columns: full }
          - type: entities
            show_header_toggle: false
            entities:
              - switch.play_a_day
              - button.start_an_emergency
              - button.end_the_emergency
              - button.start_a_voluntary_event
              - button.end_the_voluntary_event
              - button.announce_a_peak_price
              - button.start_a_critical_peak
              - button.end_the_critical_peak
              - button.send_a_message
              - button.withdraw_the_message
  - title: Meter rules
    path: meter-rules
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: The supply
          - type: tile
            entity: sensor.hot_water_status
            name: Hot water
            grid_options: { columns: full }
          - type: tile
            entity: sensor.meter_rules_supply_guard
            name: Supply guard
            grid_options: { columns: full }
          - type: tile
            entity: sensor.grid_power
          - type: tile
            entity: switch.meter_rules_emergency_limit
            name: 5 kW limit
          - type: tile
            entity: sensor.grid_voltage
          - type: tile
            entity: binary_sensor.meter_rules_voltage
            name: Voltage
          - type: tile
            entity: sensor.victoria_night_programme_next_change
            name: The programme next switches
            grid_options: { columns: full }
          - type: logbook
            target: { entity_id: event.victoria_log }
            hours_to_show: 1
      - type: grid
        cards:
          - type: heading
            heading: The simulated distributor
          - type: markdown
            content: "{{ state_attr('switch.play_a_day', 'story') or 'The day is paused. Send an order yourself.' }}"
          - type: entities
            show_header_toggle: false
            entities:
              - button.override_on
              - button.override_off
              - button.end_the_override
              - button.activate_the_emergency_limit
              - button.lift_the_emergency_limit
              - button.let_the_voltage_sag
              - button.restore_the_voltage
              - input_boolean.car_charger
              - input_boolean.meter_box_open
  - !include ../cylinder_view.yaml
