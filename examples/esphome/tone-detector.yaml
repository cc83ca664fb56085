# Times the edges of an isolated tone detector, which pulls the pin to ground while the ripple tone sounds,
# and publishes them over MQTT. Never connect the mains to the pin.
substitutions:
  name: ripple-tone
  friendly_name: Ripple tone
  tone_pin: GPIO27
  topic: ripple/lines

packages:
  device: !include common/device.yaml

mqtt:
  broker: !secret mqtt_broker
  username: !secret mqtt_username
  password: !secret mqtt_password
  discovery: false
  topic_prefix: null
  clean_session: true
  # Waiting for the network would make the next edge's time late.
  idf_send_async: true
  birth_message: { topic: "${topic}", payload: online 60, qos: 1, retain: true }
  will_message: { topic: "${topic}", payload: offline, qos: 1, retain: true }
  shutdown_message: { topic: "${topic}", payload: offline, qos: 1, retain: true }

binary_sensor:
  - platform: gpio
    id: tone
    pin:
      number: ${tone_pin}
      mode: INPUT_PULLUP
      inverted: true
    filters:
      # Both edges wait alike, so a pulse keeps its length.
      - delayed_on_off: 20ms
    on_state:
      - mqtt.publish:
          topic: ${topic}
          payload: !lambda 'return "edge " + std::to_string(millis()) + (x ? " 1" : " 0");'
          qos: 1
          # A broker would replay a retained edge as if it were news.
          retain: false

interval:
  - interval: 20s
    then:
      - if:
          # No pulse is this long, so the detector is stuck or the wrong way round.
          condition:
            for:
              time: 30s
              condition:
                binary_sensor.is_on: tone
          then:
            - mqtt.publish: { topic: "${topic}", payload: offline, qos: 1, retain: false }
          else:
            - mqtt.publish: { topic: "${topic}", payload: online 60, qos: 1, retain: false }
