boost:
  target: &load
    entity:
      integration: ripple_control
  fields:
    duration:
      example: "01:30:00"
      selector:
        duration:
          enable_second: false
    until_midnight:
      selector:
        boolean:

cancel_boost:
  target: *load

hold:
  target: *load
  fields:
    duration:
      example: "04:00:00"
      selector:
        duration:
          enable_day: true
          enable_second: false

resume:
  target: *load

receive:
  fields:
    label:
      required: true
      example: 11 A 13
      selector:
        text:
    state:
      required: true
      selector:
        select:
          translation_key: state
          options:
            - "on"
            - "off"
    config_entry_id: &site
      selector:
        config_entry:
          integration: ripple_control

get_events:
  fields:
    config_entry_id: *site
