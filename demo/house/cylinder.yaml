type: grid
cards:
  - type: heading
    heading: Your cylinder
  - type: custom:ripple-control-card
    entity: sensor.hot_water_status
  - type: tile
    entity: input_boolean.heater_relay
  - type: tile
    entity: input_button.wall_button
    hide_state: true
    tap_action: { action: toggle }
  - type: tile
    entity: number.hot_water_boost_duration
    name: Boost duration
    hide_state: true
    features_position: inline
    features: [{ type: numeric-input, style: buttons }]
    grid_options: { columns: full }
