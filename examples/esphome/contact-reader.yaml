# Reads a voltage-free contact between the pin and ground. Never connect the mains to the pin.
substitutions:
  name: ripple-contact
  friendly_name: Ripple relay
  contact_pin: GPIO27

packages:
  device: !include common/device.yaml
  api: !include common/api.yaml

binary_sensor:
  - platform: gpio
    name: Contact
    # On while the contact is closed, so a broken wire reads as off.
    pin:
      number: ${contact_pin}
      mode: INPUT_PULLUP
      inverted: true
    filters:
      # A spike on the wire would otherwise end a boost.
      - delayed_on_off: 50ms
