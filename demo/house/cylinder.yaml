type: grid
cards:
  - type: heading
    heading: Your cylinder
  - type: tile
    entity: sensor.hot_water_status
    name: Status
    grid_options: { columns: full }
  - type: tile
    entity: switch.hot_water_boost
    name: Boost
    color: deep-orange
    tap_action: { action: toggle }
  - type: tile
    entity: input_boolean.heater_relay
  - type: tile
    entity: sensor.hot_water_boost_end
    name: Boost ends
    grid_options: { columns: full }
    visibility:
      - { condition: state, entity: switch.hot_water_boost, state: "on" }
  - type: tile
    entity: number.hot_water_boost_duration
    name: Boost duration
    hide_state: true
    features_position: inline
    features: [{ type: numeric-input, style: buttons }]
    grid_options: { columns: full }
  - type: tile
    entity: water_heater.hot_water
    features: [{ type: water-heater-operation-modes }]
    grid_options: { columns: full }
  - type: tile
    entity: binary_sensor.hot_water_emergency_protection
    name: In an emergency
  - type: tile
    entity: input_button.wall_button
    hide_state: true
    tap_action: { action: toggle }
